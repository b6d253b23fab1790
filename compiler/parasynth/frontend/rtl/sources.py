"""From the files on the command line to a model: which module is the design, and which is a checker beside it."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pyslang

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.wording import SpecWarning
from parasynth_hdl.text import read_text

from ...rtl_model import Model, Module, Role, Sources, Statement
from ...suggestions import did_you_mean
from ..expansion import check_overrides
from ..labels import Labels
from ..sva.checker_file import checker_in, has_outputs, size_in, size_parameter
from ..sva.interface import spans
from ..verilog.parsing import Parsed, Texts, bound_module
from ..verilog.syntax import Node, found_in, identity
from .structure import Structure

_SYNTAX = pyslang.syntax.SyntaxKind
_ROLES = {
    **dict.fromkeys((_SYNTAX.AssertPropertyStatement, _SYNTAX.ImmediateAssertStatement), Role.ASSERT),
    **dict.fromkeys((_SYNTAX.AssumePropertyStatement, _SYNTAX.ImmediateAssumeStatement), Role.ASSUME),
    **dict.fromkeys((_SYNTAX.CoverPropertyStatement, _SYNTAX.ImmediateCoverStatement), Role.COVER),
    _SYNTAX.CoverSequenceStatement: Role.COVER,
    _SYNTAX.RestrictPropertyStatement: Role.ASSUME,
}
_TRANSLATE_OFF = re.compile(r"(//|/\*)\s*(synopsys|synthesis|pragma|cadence)\s+(translate|synthesis)[_ ]off")
_RENAMED = re.compile(r"^// The spec's (\S+) is the port (\w+) here\.", re.MULTILINE)  # in our own header
_NAMES_LISTED = 8
SCOREBOARD = Path(__file__).with_name("parasynth_scoreboard.sv")


class SourceReader:
    """`first` is a file that stood before the others, and may hold a checker that nothing instantiates.

    If the user gives ports or parameters for it, it is joined by name even if it has a `bind`.
    """

    def __init__(
        self, sources: Sources, first: Path | None = None, *, has_ports: bool = False, has_parameters: bool = False
    ) -> None:
        for path in (each for each in sources.include_dirs if not each.is_dir()):
            raise InputError("-I needs a folder, and this is none", Position(str(path)))
        self._sources, self._has_ports, self._by_name = sources, has_ports, has_ports or has_parameters
        paths = {os.path.realpath(each): os.fspath(each) for each in reversed([*filter(None, [first]), *sources.files])}
        texts = {name: _text_of(name) for name in reversed(paths.values())}
        self._first = None if first is None else os.fspath(first)
        self.checker: str | None = None
        self._read: set[str] = set()
        fault = None
        if self._first is not None and len(texts) > 1:
            # A checker may use the design's macros and packages.
            try:
                self._parsed = self._parse({name: texts[name] for name in (*list(texts)[1:], self._first)})
                self.checker = self._checker_in(self._first)
            except InputError as error:
                fault = error
        if self.checker is None:
            try:
                self._parsed = self._parse(texts)
            except InputError as error:
                raise (fault or error) from None
        self._with_checker = self._parsed
        if self._is_twin(self.checker):
            self._parsed = self._parse(dict(list(texts.items())[1:]))
            self._with_checker = Parsed(replace(self._with_checker.sources, replacing=True))
        self._top = self._parsed.with_top(self._top_name())

    def _parse(self, texts: Mapping[str, str]) -> Parsed:
        name = SCOREBOARD.stem
        if any(name in each for each in texts.values()) and not any(
            re.search(rf"module\s+{name}\b", each) for each in texts.values()
        ):
            texts = {str(SCOREBOARD): read_text(SCOREBOARD), **texts}
        sources = Texts(texts, self._sources.include_dirs, self._sources.defines)
        try:
            return Parsed(sources)
        except InputError:
            with contextlib.suppress(InputError):
                return Parsed(replace(sources, old_keywords=[name for name in texts if name.endswith(".v")]))
            raise

    def _is_twin(self, name: str | None) -> bool:
        """A spec has the name of the design that is built from it, so the two cannot be compiled together."""
        return name is not None and sum(_name_of(each) == name for each in self._parsed.declarations) > 1

    def _roots(self) -> list[str]:
        parsed = self._parsed
        used = {name for each in parsed.declarations for name in parsed.instantiated_in(each) - {_name_of(each)}}
        return [name for name in parsed.modules if name not in used]

    def _checker_in(self, file: str) -> str | None:
        parsed, top = self._parsed, self._sources.top
        own = [name for name, each in parsed.modules.items() if parsed.file_of(each) == file]
        free = [name for name in own if name in self._roots() or name in map(bound_module, parsed.binds)]
        if twins := [name for name in free if self._is_twin(name)]:
            return twins[0]
        if not free or top in own or not (top or set(self._roots()) - set(own)):
            return None
        if len(free) > 1 and all(name in map(bound_module, parsed.binds) for name in free):
            return free[0]
        name = checker_in(parsed, file)
        return name if name in free and self._makes_statements(name) else None

    def _makes_statements(self, name: str) -> bool:
        """Or could, with other macros."""
        module = self._parsed.modules[name]
        return self._sources.top is not None or not has_outputs(module) or bool(found_in(module, *_ROLES))

    def _top_name(self) -> str:
        parsed, wanted = self._parsed, self._sources.top
        if not parsed.modules:
            raise InputError("the Verilog declares no module")
        if wanted is not None:
            if wanted not in parsed.modules:
                names = sorted(parsed.modules)
                few = ", ".join([*names[:_NAMES_LISTED], *["..."] * (len(names) > _NAMES_LISTED)])
                raise InputError(
                    f"--top {wanted}: there is no such module{did_you_mean(wanted, names) or f' among {few}'}"
                )
            return wanted
        tops = sorted(name for name in self._roots() if name != self.checker or self._parsed is not self._with_checker)
        targets = {str(each.target).strip().partition(".")[0] for each in parsed.binds}
        tops = [name for name in tops if name in targets] if len(targets.intersection(tops)) == 1 else tops
        if len(tops) > 1:
            order = "; a checker that is joined by its ports' names stands first" * (self._first is not None)
            raise InputError(
                f"the Verilog has {len(tops)} top modules; choose one with --top: {', '.join(tops)}{order}"
            )
        if not tops:
            raise InputError("no module can be the top: name one with --top")
        return tops[0]

    def design(self, model: Model, parameters: Mapping[str, str]) -> Module:
        """Afterwards `checker` is None if a `bind` has put it into the design."""
        top, settable = self._top, self._top.parameter_names()
        for given in (name for name in parameters if name not in settable):
            advice = did_you_mean(given, settable) or f"; it has {', '.join(settable) or 'none'}"
            raise InputError(f"-P {given}: `{top.name}` has no such parameter{advice}")
        own = [each for each in top.binds if bound_module(each) == self.checker]
        is_there = any(re.split(r"[.\[\s]", str(each.target).strip())[0] in top.modules for each in own)
        by_name = self._by_name or not is_there
        for bind in (each for each in own if is_there and by_name and not self._has_ports and top.renames(each)):
            cause = "-n and -p join a checker by its ports' names, and this 'bind' connects others"
            raise top.error(f"{cause}; set the design's parameters with -P, or name the signals with --port", bind)
        elaborated = top.elaborate(parameters, own if by_name else (), flag="-P")
        reader = Structure(top, elaborated, model, [self.checker] if self.checker and by_name and own else ())
        module = reader.module()
        module.renamed = dict(_RENAMED.findall(top.sources.texts.get(top.file, "")))
        self._read = reader.modules_read
        if self.checker in self._read and self._parsed is self._with_checker:
            self.checker = None
            model.statements = [
                replace(each, in_checker=each.position.file == self._first) for each in model.statements
            ]
        return module

    def checker_module(
        self, model: Model, parameters: Mapping[str, int], inherited: Mapping[str, int], size: int | None
    ) -> Module:
        """Of `inherited`, it takes the parameters that it has."""
        assert self.checker is not None
        parsed, known = self._with_checker.with_top(self.checker), len(model.statements)
        declared, sized_by = parsed.parameter_names(), size_parameter(parsed)
        check_overrides(parameters, declared, parsed.file)
        given = {name: value for name, value in inherited.items() if name in declared}
        given |= {sized_by: size} if size is not None and sized_by is not None else {}
        elaborated = parsed.elaborate(given | dict(parameters), parsed.binds)
        reader = Structure(parsed, elaborated, model)
        reader.prefix = f"{parsed.name}."
        module = reader.module()
        self._read |= reader.modules_read
        model.statements[known:] = (replace(each, in_checker=True) for each in model.statements[known:])
        if sized_by is not None:
            module.size = size_in(parsed, elaborated, sized_by)
            module.per_process = [
                each.name for each in elaborated.body.portList if spans(each.internalSymbol, sized_by)
            ]
        for bind in (each for each in parsed.binds if bound_module(each) == parsed.name and parsed.renames(each)):
            why = "--port or -p is given" if self._by_name else "its target is not in the design"
            cause = f"this 'bind' is not followed, since {why}: ports and parameters are matched by name"
            model.warnings.append(SpecWarning(cause, parsed.position(bind)))
        return module

    def finish(self, model: Model) -> None:
        """Names what the sources hold beside the design, and gives each statement a label of its own."""
        parsed = self._parsed
        for name in (*self._roots(), *map(bound_module, parsed.binds)):
            module = parsed.modules.get(name)
            if module is not None and name not in self._read and not has_outputs(module):
                self._read.add(name)
                why = f"nothing instantiates or binds `{name}` in `{self._top.name}`"
                model.statements += [_skipped(parsed, each, why) for each in found_in(module, *_ROLES)]
        for file, text in parsed.sources.texts.items():
            if found := _TRANSLATE_OFF.search(text):
                cause = "the code after 'translate_off' is read, as a simulator does; synthesis leaves it out"
                model.warnings.append(SpecWarning(cause, Position(file, text.count("\n", 0, found.start()) + 1)))
        model.statements = _labelled(sorted(model.statements, key=lambda each: not each.in_checker))


def _name_of(declaration: Node) -> str | None:
    return getattr(getattr(getattr(declaration, "header", None), "name", None), "valueText", None)


def _text_of(name: str) -> str:
    if not os.path.isfile(name):
        raise InputError(f"cannot read it: {'not a file' if os.path.exists(name) else 'no such file'}", Position(name))
    return read_text(name)


def _skipped(parsed: Parsed, syntax: Node, why: str) -> Statement:
    label = "" if syntax.label is None else syntax.label.name.valueText
    return Statement(_ROLES[syntax.kind], label, parsed.position(syntax), identity(syntax), skipped=why)


def _labelled(statements: list[Statement]) -> list[Statement]:
    numbers, labels, taken = Labels(each.label for each in statements), {}, set()
    for each in statements:
        if (text := (each.in_checker, each.text)) not in labels:
            stem = re.sub(r"[^\w ]", "_", each.label, flags=re.ASCII)
            labels[text] = stem if stem and stem not in taken else numbers.numbered(stem or each.role.value)
            taken.add(labels[text])
    return [replace(each, label=labels[each.in_checker, each.text]) for each in statements]
