"""Runs slang, which preprocesses, parses, binds names and settles every width."""

from __future__ import annotations

import atexit
import gc
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyslang

from parasynth_hdl.errors import Diagnostic, InputError, Position
from parasynth_hdl.limits import MAX_ERRORS, MAX_SIZE, MAX_SPEC_BYTES
from parasynth_hdl.text import read_text

from ..source import did_you_mean, quoted

Node = Any  # of slang's syntax tree or AST

# slang does not hand out the condition of `default disable iff`, so it is declared once more, as this wire.
DEFAULT_DISABLE = "default$disable"
_ERRORS = (pyslang.DiagnosticSeverity.Error, pyslang.DiagnosticSeverity.Fatal)
_ADVICE = {
    "CouldNotOpenIncludeFile": "; name its folder with -I",
    "UnknownClassOrPackage": "; give the file that declares it too",
    "UnknownModule": "; give the file that declares it too",
    "UnknownPackage": "; give the file that declares it too",
}


@atexit.register
def _free_nodes() -> None:
    """pyslang prints every node that is still alive at exit, and the command freezes the collector."""
    gc.unfreeze()
    gc.collect()


@dataclass(frozen=True)
class Sources:
    text: str
    file: str
    libraries: Sequence[str | os.PathLike[str]] = ()
    include_dirs: Sequence[str | os.PathLike[str]] = ()
    defines: Sequence[str] = ()
    top: str | None = None


def kind(node: Node) -> str:
    return str(node.kind.name)


def spelled(name: str) -> str:
    """slang's name for a construct, in plain words."""
    return re.sub(r"(?<!^)(?=[A-Z])", " ", name).lower()


def descendants(syntax: Node) -> Iterator[Node]:
    """The syntax node, and all nodes and tokens under it, in reading order."""
    stack = [syntax]
    while stack:
        node = stack.pop()
        if node is not None:
            yield node
            if isinstance(node, pyslang.syntax.SyntaxNode):
                stack.extend(reversed(list(node)))


def tokens(syntax: Node) -> list[Node]:
    return [each for each in descendants(syntax) if isinstance(each, pyslang.parsing.Token)]


def location_of(node: Node) -> Node:
    if hasattr(node, "location"):
        return node.location
    return (node if hasattr(node, "sourceRange") else node.syntax).sourceRange.start


def identity(syntax: Node) -> tuple[int, int]:
    """The same for all that one piece of text elaborates to."""
    start = location_of(syntax)
    return start.buffer.id, start.offset


class Parsed:
    """The text of a checker, ready to be elaborated with any parameters."""

    def __init__(self, sources: Sources) -> None:
        self.file = sources.file
        self._manager = pyslang.SourceManager()
        self._manager.setDisableProximatePaths(True)
        self._names: dict[int, str] = {}
        self._stand_ins: dict[int, Node] = {}
        self._kept: list[Node] = []
        others = {os.path.realpath(path): os.fspath(path) for path in sources.libraries}
        others.pop(os.path.realpath(sources.file), None)
        buffers = [self._buffer(name, read_text(name, MAX_SPEC_BYTES)) for name in others.values()]
        buffers.append(self._buffer(sources.file, sources.text))
        options = pyslang.parsing.PreprocessorOptions()
        options.predefines = list(sources.defines)
        options.additionalIncludePaths = [os.path.abspath(each) for each in sources.include_dirs]
        tree: Node = pyslang.syntax.SyntaxTree.fromBuffers(buffers, self._manager, pyslang.Bag([options]))
        self.raise_errors(tree.diagnostics)
        self._kept.append(tree)
        self.module = self._top(tree, buffers[-1].id.id, sources.top)
        self.name: str = self.module.header.name.valueText
        self.binds = [each for each in tree.root.members if _bound_module(each) == self.name]
        self._tree = pyslang.syntax.rewrite(tree, self._prepare)

    def _buffer(self, name: str, text: str) -> Node:
        path = os.path.abspath(name).encode(errors="replace").decode()
        buffer = self._manager.assignText(path, text.replace("\xa0", " "))
        self._names[buffer.id.id] = name
        return buffer

    def _top(self, tree: Node, buffer: int, wanted: str | None) -> Node:
        declared = [each for each in tree.root.members if kind(each) in ("ModuleDeclaration", "CheckerDeclaration")]
        own = [each for each in declared if self._manager.getFullyExpandedLoc(location_of(each)).buffer.id == buffer]
        modules = {each.header.name.valueText: each for each in own if kind(each) == "ModuleDeclaration"}
        if not modules:
            if own:
                raise self.error("a 'checker' is not supported; declare it as a module", own[0])
            raise InputError("the file declares no module", Position(self.file))
        if wanted is not None and wanted not in modules:
            cause = f"the file has no module {quoted(wanted)}{did_you_mean(wanted, modules)}"
            raise InputError(cause, Position(self.file))
        if wanted is None and len(modules) > 1:
            used = {each.type.valueText for module in modules.values() for each in _instances(module)}
            tops = [name for name in modules if name not in used] or list(modules)
            bound = [name for name in tops if name in map(_bound_module, tree.root.members)]
            wanted, *others = bound or tops
            if others:
                cause = f"a second top module, after {quoted(wanted)}; keep the properties in a file of their own"
                raise self.error(cause, modules[others[0]])
        return modules[wanted or next(iter(modules))]

    def _prepare(self, node: Node, rewriter: Node) -> None:
        if kind(node) == "BindDirective" and _bound_module(node) == self.name:
            rewriter.remove(node)
        elif kind(node) == "DefaultDisableDeclaration":
            condition = " ".join(token.rawText for token in tokens(node.expr))
            wire = pyslang.syntax.SyntaxTree.fromText(
                f"wire {DEFAULT_DISABLE} = !(!({condition} ));", self._manager, f"default disable {len(self._kept)}"
            )
            self._kept.append(wire)
            self._stand_ins[identity(wire.root)[0]] = location_of(node)
            rewriter.insertAfter(node, wire.root)

    def elaborate(self, parameters: Mapping[str, int | str]) -> Elaborated:
        for each in descendants(self.module.header.parameters):
            if kind(each) == "Declarator" and each.initializer is None and each.name.valueText not in parameters:
                raise self.error(f"this parameter has no default; set it with -p {each.name.valueText}=VALUE", each)
        options = pyslang.ast.CompilationOptions()
        options.topModules = {self.name}
        options.paramOverrides = [f"{name}={_literal(value)}" for name, value in parameters.items()]
        options.flags = pyslang.ast.CompilationFlags.AllowUseBeforeDeclare
        options.defaultTimeScale = pyslang.TimeScale.fromString("1ns/1ps")
        options.maxGenerateSteps = 2 * MAX_SIZE
        compilation = pyslang.ast.Compilation(pyslang.Bag([options]))
        compilation.addSyntaxTree(self._tree)
        self.raise_errors(compilation.getAllDiagnostics())
        return Elaborated(compilation, compilation.getRoot().topInstances[0].body, [options, self])

    def parameter_names(self) -> list[str]:
        """Those that can be given a value from outside."""
        header = self.module.header.parameters
        members = (each.parameter for each in self.module.members if kind(each) == "ParameterDeclarationStatement")
        names, local = [], False
        for declaration in members if header is None else header.declarations:
            if kind(declaration) == "ParameterDeclaration":
                local = declaration.keyword.valueText == "localparam" or (local and not declaration.keyword.valueText)
                declarators = (each for each in declaration.declarators if kind(each) == "Declarator")
                names += [] if local else [each.name.valueText for each in declarators]
        return names

    def raise_errors(self, diagnostics: Node) -> None:
        engine = pyslang.DiagnosticEngine(self._manager)
        found = []
        for each in diagnostics:
            if engine.getSeverity(each.code, each.location) in _ERRORS:
                advice = next((text for code, text in _ADVICE.items() if each.code == getattr(pyslang.Diags, code)), "")
                found.append(Diagnostic(engine.formatMessage(each) + advice, self._position(each.location)))
        if found:
            first, *more = list(dict.fromkeys(found))[:MAX_ERRORS]
            raise InputError(first.cause, first.position, more)

    def error(self, cause: str, node: Node) -> InputError:
        return InputError(cause, self.position(node))

    def position(self, node: Node) -> Position:
        return self._position(location_of(node))

    def _position(self, location: Node) -> Position:
        """Where the user wrote it: in a macro's argument, or else at the macro's use."""
        manager = self._manager
        if not location or location == pyslang.SourceLocation.NoLocation:
            return Position(self.file)
        location = self._stand_ins.get(location.buffer.id, location)
        while manager.isMacroLoc(location):
            location = (manager.getOriginalLoc if manager.isMacroArgLoc(location) else manager.getExpansionLoc)(
                location
            )
        buffer = location.buffer.id
        name = self._names.get(buffer) or manager.getFileName(location)
        try:
            text = manager.getSourceText(location.buffer).encode()
        except UnicodeDecodeError:
            return Position(name, manager.getLineNumber(location), manager.getColumnNumber(location))
        start = text.rfind(b"\n", 0, location.offset) + 1
        line = text[start:].partition(b"\n")[0].decode().rstrip("\0\r")
        column = len(text[start : location.offset].decode(errors="ignore")) + 1
        return Position(name, text.count(b"\n", 0, start) + 1, column, line)


@dataclass(frozen=True)
class Elaborated:
    compilation: Node
    body: Node
    owners: list[Any] = field(repr=False)  # slang's objects point into these

    def attribute(self, symbol: Node, name: str) -> Node | None:
        return next((each for each in self.compilation.getAttributes(symbol) if each.name == name), None)


def _bound_module(member: Node) -> str | None:
    return member.instantiation.type.valueText if kind(member) == "BindDirective" else None


def _instances(module: Node) -> list[Node]:
    return [each for each in descendants(module) if kind(each) == "HierarchyInstantiation"]


def _literal(value: int | str) -> str:
    if isinstance(value, str) or abs(value) < 1 << 31:
        return str(value)
    return f"{'-' * (value < 0)}{value.bit_length() + 1}'sd{abs(value)}"
