"""Runs slang, which preprocesses, parses, binds names and settles every width. Its tree is never rewritten."""

from __future__ import annotations

import atexit
import copy
import gc
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyslang

from parasynth_hdl.errors import Diagnostic, InputError, Position
from parasynth_hdl.limits import MAX_ERRORS, MAX_SIZE

from .syntax import Node, descendants, found_in, kind, location_of, tokens

_ERRORS = (pyslang.DiagnosticSeverity.Error, pyslang.DiagnosticSeverity.Fatal)
_ADVICE = {
    "CouldNotOpenIncludeFile": "; name its folder with -I",
    "UnknownClassOrPackage": "; give the file that declares it too",
    "UnknownModule": "; give the file that declares it too",
    "UnknownSystemName": "; for a free variable, declare one with (* anyconst *) or (* anyseq *)",
    "UnknownPackage": "; give the file that declares it too",
}
# slang only warns of these, and then goes on with a meaning that the user did not write.
_FATAL_WARNINGS = ("DuplicateDefinition", "Redefinition", "RedefinitionDifferentType", "UnknownSystemName")
# slang refuses these. Simulators and Yosys take them, in one meaning.
_ACCEPTED = ("IndexOOB", "RangeOOB", "RangeWidthOOB", "MissingTimeScale")
_LENIENT = ("AllowUseBeforeDeclare", "RelaxEnumConversions", "AllowHierarchicalConst", "DisableInstanceCaching")
_SYNTAX = pyslang.syntax.SyntaxKind


@atexit.register
def _free_nodes() -> None:
    """pyslang prints every node that is still alive at exit, and the command freezes the collector."""
    gc.unfreeze()
    gc.collect()


@dataclass(frozen=True)
class Texts:
    texts: Mapping[str, str]  # by file name, in the order of compilation
    include_dirs: Sequence[str | os.PathLike[str]] = ()
    defines: Sequence[str] = ()
    replacing: bool = False  # a module of the last file takes the place of another of its name
    old_keywords: Sequence[str] = ()  # the files in which `bit` and `logic` are names, as in Verilog-2005


class Parsed:
    """One compilation unit. `with_top` makes it ready to be elaborated with any parameters."""

    module: Node
    name: str

    def __init__(self, sources: Texts) -> None:
        self.sources = sources
        self.file = list(sources.texts)[-1]
        self._manager = pyslang.SourceManager()
        self._manager.setDisableProximatePaths(True)
        self._names: dict[int, str] = {}
        self._texts: dict[int, bytes | None] = {}
        buffers = []
        for name, text in sources.texts.items():
            own = [self._buffer(name, text)]
            if name in sources.old_keywords:
                own = [*map(self._manager.assignText, ['`begin_keywords "1364-2005"\n']), *own]
                own.append(self._manager.assignText("`end_keywords\n"))
            buffers += own
        options = pyslang.parsing.PreprocessorOptions()
        options.predefines = list(sources.defines)
        options.additionalIncludePaths = [os.path.abspath(each) for each in sources.include_dirs]
        self.tree: Node = pyslang.syntax.SyntaxTree.fromBuffers(buffers, self._manager, pyslang.Bag([options]))
        self.raise_errors(self.tree.diagnostics)
        root: Node = self.tree.root
        self.declarations = list(root.members)
        self.modules = {
            each.header.name.valueText: each for each in self.declarations if kind(each) == "ModuleDeclaration"
        }
        self.binds = found_in(self.tree.root, _SYNTAX.BindDirective)

    def _buffer(self, name: str, text: str) -> Node:
        path = os.path.abspath(name).encode(errors="backslashreplace").decode()
        buffer = self._manager.assignText(path, text.replace("\xa0", " "))
        self._names[buffer.id.id] = name
        return buffer

    def with_top(self, name: str) -> Parsed:
        chosen = copy.copy(self)
        chosen.module, chosen.name = self.modules[name], name
        chosen.file = self.file_of(chosen.module)
        return chosen

    def file_of(self, syntax: Node) -> str:
        location = self._manager.getFullyExpandedLoc(location_of(syntax))
        return self._names.get(location.buffer.id) or str(self._manager.getFileName(location))

    def instantiated_in(self, module: Node) -> set[str]:
        return {each.type.valueText for each in found_in(module, _SYNTAX.HierarchyInstantiation)}

    def renames(self, bind: Node) -> bool:
        """Whether it connects a port or a parameter to anything but its own name."""

        def is_other(node: Node) -> bool:
            if kind(node) in ("NamedPortConnection", "NamedParamAssignment"):
                return [each.valueText for each in tokens(node.expr)] not in ([], [node.name.valueText])
            return kind(node) in ("OrderedPortConnection", "OrderedParamAssignment")

        return any(map(is_other, descendants(bind)))

    def elaborate(
        self, parameters: Mapping[str, int | str], idle_binds: Iterable[Node] = (), flag: str = "-p"
    ) -> Elaborated:
        """What is wrong inside `idle_binds` is no error. Nor is it in a `bind` of the top module itself."""
        for each in descendants(self.module.header.parameters):
            if kind(each) == "Declarator" and each.initializer is None and each.name.valueText not in parameters:
                raise self.error(f"this parameter has no default; set it with {flag} {each.name.valueText}=VALUE", each)
        options = pyslang.ast.CompilationOptions()
        options.topModules = {self.name}
        options.paramOverrides = [f"{name}={_literal(value)}" for name, value in parameters.items()]
        for flag in _LENIENT:
            options.flags |= getattr(pyslang.ast.CompilationFlags, flag)
        options.defaultTimeScale = pyslang.TimeScale.fromString("1ns/1ps")
        options.maxGenerateSteps = 2 * MAX_SIZE
        options.errorLimit = 0
        compilation = pyslang.ast.Compilation(pyslang.Bag([options]))
        first_cycle = pyslang.ast.NonConstantFunction("$initstate", compilation.bitType)
        compilation.addSystemSubroutine(first_cycle)
        compilation.addSyntaxTree(self.tree)
        idle = [*idle_binds, *(each for each in self.binds if bound_module(each) == self.name)]
        self.raise_errors(
            each for each in compilation.getAllDiagnostics() if not any(self._is_in(each.location, b) for b in idle)
        )
        return Elaborated(compilation, compilation.getRoot().topInstances[0].body, [options, first_cycle, self])

    def _is_in(self, location: Node, syntax: Node) -> bool:
        span = syntax.sourceRange
        at, start, end = map(self._manager.getFullyExpandedLoc, (location, span.start, span.end))
        return bool(at.buffer.id == start.buffer.id and start.offset <= at.offset <= end.offset)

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

    def raise_errors(self, diagnostics: Iterable[Node]) -> None:
        engine = pyslang.DiagnosticEngine(self._manager)
        for names, severity in ((_FATAL_WARNINGS, _ERRORS[0]), (_ACCEPTED, pyslang.DiagnosticSeverity.Ignored)):
            for name in names:
                engine.setSeverity(getattr(pyslang.Diags, name), severity)
        if self.sources.replacing:
            engine.setSeverity(pyslang.Diags.DuplicateDefinition, pyslang.DiagnosticSeverity.Ignored)
        found = []
        for each in diagnostics:
            if engine.getSeverity(each.code, each.location) in _ERRORS:
                advice = next((text for code, text in _ADVICE.items() if each.code == getattr(pyslang.Diags, code)), "")
                found.append(Diagnostic(engine.formatMessage(each) + advice, self.position_at(each.location)))
        if found:
            first, *more = list(dict.fromkeys(found))[:MAX_ERRORS]
            raise InputError(first.cause, first.position, more)

    def error(self, cause: str, node: Node) -> InputError:
        return InputError(cause, self.position(node))

    def position(self, node: Node) -> Position:
        return self.position_at(location_of(node))

    def position_at(self, location: Node) -> Position:
        """Where the user wrote it: in a macro's argument, or else at the macro's use."""
        manager = self._manager
        if not location or location == pyslang.SourceLocation.NoLocation:
            return Position(self.file)
        while manager.isMacroLoc(location):
            location = (manager.getOriginalLoc if manager.isMacroArgLoc(location) else manager.getExpansionLoc)(
                location
            )
        name = self._names.get(location.buffer.id) or manager.getFileName(location)
        text = self._text_of(location.buffer)
        if text is None:
            return Position(name, manager.getLineNumber(location), manager.getColumnNumber(location))
        start, end = text.rfind(b"\n", 0, location.offset) + 1, text.find(b"\n", location.offset)
        line = text[start : end if end >= 0 else None].decode().rstrip("\0\r")
        column = len(text[start : location.offset].decode(errors="ignore")) + 1
        return Position(name, text.count(b"\n", 0, start) + 1, column, line)

    def _text_of(self, buffer: Node) -> bytes | None:
        if buffer.id not in self._texts:
            try:
                self._texts[buffer.id] = self._manager.getSourceText(buffer).encode()
            except UnicodeDecodeError:
                self._texts[buffer.id] = None
        return self._texts[buffer.id]


@dataclass(frozen=True)
class Elaborated:
    compilation: Node
    body: Node
    owners: list[Any] = field(repr=False)  # slang's objects point into these

    def attribute(self, symbol: Node, name: str) -> Node | None:
        return next((each for each in self.compilation.getAttributes(symbol) if each.name == name), None)

    def bound(self, syntax: Node, member: Node) -> Node:
        """An expression that slang checks and does not hand out, in the scope that holds `member`."""
        context = pyslang.ast.ASTContext(member.parentScope, pyslang.ast.LookupLocation.max)
        return self.compilation.getSystemSubroutine("$sampled").bindArgument(0, context, syntax, [])


def bound_module(bind: Node) -> str:
    name = bind.instantiation.type
    return str(name.valueText) if hasattr(name, "valueText") else str(name).strip()


def _literal(value: int | str) -> str:
    if isinstance(value, str) or abs(value) < 1 << 31:
        return str(value)
    return f"{'-' * (value < 0)}{value.bit_length() + 1}'sd{abs(value)}"
