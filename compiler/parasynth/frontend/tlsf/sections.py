"""The syntax of a TLSF file: INFO, GLOBAL and MAIN."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from parasynth_hdl.model.spec import Direction

from ..source import Source, counted, quoted
from ..steps import run
from ..syntax import Node
from ..tokens import is_name, is_number, is_string
from .expressions import FINITE_REFUSAL, RESERVED, TlsfExpressionParser

_FORMULA_SECTIONS = {
    "INITIALLY": "initially",
    "PRESET": "preset",
    **dict.fromkeys(("REQUIRE", "REQUIREMENTS"), "require"),
    **dict.fromkeys(("ASSERT", "INVARIANTS"), "assert"),
    **dict.fromkeys(("ASSUME", "ASSUMPTIONS"), "assume"),
    **dict.fromkeys(("GUARANTEE", "GUARANTEES"), "guarantee"),
}
_SIGNAL_SECTIONS = {"INPUTS": Direction.INPUT, "OUTPUTS": Direction.OUTPUT}
_INFO_FIELDS = ("TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS")
SECTION_WORDS = frozenset({*_FORMULA_SECTIONS, *_SIGNAL_SECTIONS, "MAIN", "GLOBAL", "INFO"})


@dataclass(frozen=True)
class Definition:
    """A parameter, a constant or a function. The first case whose guard holds gives its value."""

    name: Node
    parameters: list[Node]
    cases: list[tuple[Node | None, Node]]


@dataclass(frozen=True)
class Enumeration:
    name: Node
    values: list[tuple[Node, list[str]]]  # each with its patterns over 0, 1 and *, bit 0 first

    @property
    def width(self) -> int:
        return len(self.values[0][1][0])


@dataclass(frozen=True)
class SignalLine:
    direction: Direction
    name: Node
    width: Node | None = None
    enumeration: Enumeration | None = None


@dataclass(frozen=True)
class FormulaLine:
    section: str
    formula: Node
    at: int


@dataclass
class Sections:
    at: int = 0
    moore_semantics: bool = False
    moore_target: bool = False
    strict: bool = False
    parameters: list[Definition] = field(default_factory=list)
    definitions: list[Definition] = field(default_factory=list)
    enumerations: list[Enumeration] = field(default_factory=list)
    signals: list[SignalLine] = field(default_factory=list)
    formulas: list[FormulaLine] = field(default_factory=list)


def parse_sections(source: Source) -> Sections:
    parser = _SectionParser(source)
    with source.reporting():
        parser.parse()
    source.raise_reported()
    return parser.found


class _SectionParser(TlsfExpressionParser):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.found = Sections(self.at)
        self._enumerations: dict[str, Enumeration] = {}

    def parse(self) -> None:
        if not self.accept("INFO"):
            raise self.unexpected("'INFO' to start a TLSF file", ["INFO"])
        self._info()
        if self.token != "MAIN":
            self.one_of(("GLOBAL", "MAIN"))
            self._block(self._global_section)
        self.expect("MAIN")
        self._block(self._main_section)
        if self.token:
            raise self.unexpected("the end of the file")

    def _block(self, entry: Callable[[], None]) -> None:
        at = self.at
        self.expect("{")
        while self.token and self.token != "}":
            entry()
        self.close("{", at, "}")

    def _entries(self, entry: Callable[[], None]) -> None:
        """Entries between `;`. The last needs none, and an entry may be empty."""

        def separated() -> None:
            if self.token in SECTION_WORDS and self.peek() == "{":
                raise self.unexpected("'}' to end the section", missing=True)
            with self.recovering("}"):
                if not self.accept(";"):
                    entry()
                    if self.token != "}":
                        self.expect(";")

        self._block(separated)

    def _info(self) -> None:
        at, given = self.at, set()

        def entry() -> None:
            start, key = self.at, self.one_of(_INFO_FIELDS)
            if key in given:
                raise self.source.error(f"{key} is given twice", start)
            given.add(key)
            self.expect(":")
            self._info_value(key)

        self._block(entry)
        if "SEMANTICS" not in given:
            raise self.source.error("INFO needs a line such as 'SEMANTICS: Mealy'", at)
        if "TARGET" not in given:
            self.found.moore_target = self.found.moore_semantics

    def _info_value(self, key: str) -> None:
        if key == "SEMANTICS":
            self._semantics()
        elif key == "TARGET":
            self.found.moore_target = self.one_of(("Mealy", "Moore")) == "Moore"
        elif key == "TAGS":
            while self.token not in ("", "}") and not (self.token in _INFO_FIELDS and self.peek() == ":"):
                self.advance()
        elif is_string(self.token):
            self.advance()
        else:
            raise self.unexpected("a text in double quotes")

    def _semantics(self) -> None:
        at, words = self.at, list[str]()
        while not words or self.accept(","):
            if self.token == "Finite":
                raise self.source.error(FINITE_REFUSAL, self.at)
            words.append(self.one_of(("Mealy", "Moore", "Strict")))
        if ("Mealy" in words) == ("Moore" in words):
            raise self.source.error("SEMANTICS is either Mealy or Moore, perhaps with ',Strict'", at)
        self.found.moore_semantics, self.found.strict = "Moore" in words, "Strict" in words

    def _global_section(self) -> None:
        if self.one_of(("PARAMETERS", "DEFINITIONS")) == "PARAMETERS":
            self._entries(lambda: self.found.parameters.append(self._definition()))
        else:
            self._entries(self._definition_or_enumeration)

    def _definition_or_enumeration(self) -> None:
        if self.token == "enum" and is_name(self.peek()):
            self.found.enumerations.append(self._enumeration())
        else:
            self.found.definitions.append(self._definition())

    def _new_name(self, wanted: str) -> Node:
        node = Node("name", self.at, text=self.written)
        if node.text in RESERVED:
            raise self.source.error(f"expected {wanted}, but {quoted(node.text)} is a word of TLSF", self.at)
        if not is_name(node.text):
            raise self.unexpected(wanted)
        self.declared.add(node.text)
        self.advance()
        return node

    def _definition(self) -> Definition:
        name = self._new_name("a name to define")
        parameters: list[Node] = []
        if self.accept("("):
            while self.token != ")" and (not parameters or self.accept(",")):
                parameters.append(self._new_name("a parameter name"))
            self.expect(")")
        self.expect("=")
        first = self.expression()
        if self.token != ":":
            return Definition(name, parameters, [(None, first)])
        return Definition(name, parameters, self._cases(first))

    def _cases(self, guard: Node) -> list[tuple[Node | None, Node]]:
        cases: list[tuple[Node | None, Node]] = []
        while True:
            self.expect(":", "after the guard")
            cases.append((None if guard.kind == "otherwise" else guard, self.expression()))
            if self.token in (";", "}", ""):
                return sorted(cases, key=lambda case: case[0] is None)
            guard = self.expression()

    def _enumeration(self) -> Enumeration:
        self.advance()
        found = Enumeration(self._new_name("the name of the enumeration"), [])
        self._enumerations[found.name.text] = found
        self.expect("=")
        while not found.values or self.token not in (";", "}", ""):
            name, patterns = self._new_name("the name of a value"), list[str]()
            found.values.append((name, patterns))
            self.expect(":")
            while not patterns or self.accept(","):
                at = self.at
                patterns.append(self._bit_pattern())
                if len(patterns[-1]) != found.width:
                    raise self.source.error(f"the values of this enumeration have {counted(found.width, 'bit')}", at)
        return found

    def _bit_pattern(self) -> str:
        at, parts = self.at, []
        while is_number(self.token) or self.written == "*":
            parts.append(self.advance())
        if not parts or "".join(parts).strip("01*"):
            raise self.source.error("expected a pattern of 0, 1 and *", at)
        return "".join(parts)

    def _main_section(self) -> None:
        title = self.one_of((*_SIGNAL_SECTIONS, *_FORMULA_SECTIONS))
        if title in _SIGNAL_SECTIONS:
            self._entries(lambda: self.found.signals.append(self._signal(_SIGNAL_SECTIONS[title])))
        else:
            self._entries(lambda: self._formula(_FORMULA_SECTIONS[title]))

    def _signal(self, direction: Direction) -> SignalLine:
        name = self._new_name("a signal name")
        if self.token == "[":
            return SignalLine(direction, name, width=run(self.enclosed("]")))
        if is_name(self.written) and name.text in self._enumerations:
            return SignalLine(direction, self._new_name("a signal name"), enumeration=self._enumerations[name.text])
        if is_name(self.written) and not self.starts_line:
            raise self.source.error(f"{quoted(name.text)} is no enumeration; a signal ends with ';'", name.at)
        return SignalLine(direction, name)

    def _formula(self, section: str) -> None:
        at = self.at
        self.found.formulas.append(FormulaLine(section, self.expression(), at))
