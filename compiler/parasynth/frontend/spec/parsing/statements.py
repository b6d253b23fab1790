"""The syntax of `.spec` statements. After an error the parser goes on at the next statement."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from parasynth_hdl.model.spec import Direction, Guards, Kind, Role, Timing

from ...source import Source
from ...steps import run
from ...syntax import Node
from ...tokens import is_name
from .expressions import HEADERS, STATEMENTS, FormulaParser, is_operator_word
from .habits import declaration_spelling, statement_spelling
from .templates import TEMPLATE_STATEMENTS, TemplateLines, parse_template_statement

_SEMANTICS = ("moore", "mealy")
# They start a statement, and stay legal as names.
_SOFT_STATEMENTS = ("reg", "width")


@dataclass(frozen=True)
class Constant:
    name: Node
    value: Node
    is_parameter: bool
    is_width: bool = False


@dataclass(frozen=True)
class Declaration:
    direction: Direction
    name: Node
    dimensions: list[Node]
    definition: Node | None  # of a register, its reset value
    next: Node | None = None  # set for a register


@dataclass(frozen=True)
class Macro:
    name: Node
    parameters: list[Node]
    body: Node


@dataclass(frozen=True)
class Requirement:
    role: Role
    label: Node | None
    formula: Node
    at: int


@dataclass(frozen=True)
class ProcessLine:
    name: Node
    moore: bool
    reads: list[Node]
    drives: list[Node]


@dataclass
class Statements:
    at: int = 0
    name: str = ""
    kind: Kind = Kind.MACHINE
    guards: Guards | None = None
    settings: dict[str, Node] = field(default_factory=dict)  # the word after `semantics` and after `timing`
    constants: list[Constant] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    macros: list[Macro] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    processes: list[ProcessLine] = field(default_factory=list)
    templates: list[TemplateLines] = field(default_factory=list)


def parse_statements(source: Source) -> Statements:
    statements = _StatementParser(source).parse()
    source.raise_reported()
    return statements


class _StatementParser(FormulaParser):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._found = Statements(at=self.at)

    def parse(self) -> Statements:
        self._ended(self._header)
        while self.token:
            self._ended(self._statement)
        return self._found

    def _ended(self, statement: Callable[[], None]) -> None:
        with self.recovering(*STATEMENTS, *_SOFT_STATEMENTS):
            statement()
            self.expect(";", "at the end of the statement")

    def advice(self) -> str:
        return (statement_spelling(self.token) if self.passed in ("", ";") else "") or super().advice()

    def _header(self) -> None:
        if self.token not in HEADERS:
            raise self.unexpected("'ring', 'guarded', 'machine' or 'network' and a name to start the spec", HEADERS)
        self._found.kind = Kind(self.advance())
        if self._found.kind is Kind.GUARDED:
            self._found.guards = Guards(self.one_of(tuple(Guards)))
        self._found.name = self.name("the name of the design")

    def _statement(self) -> None:
        if self.token in HEADERS:
            raise self.source.error(f"'{self.token}' can only be the first statement", self.at)
        if self.token in TEMPLATE_STATEMENTS:
            parse_template_statement(self, self._found.templates)
            return
        if self.token not in (*STATEMENTS, *_SOFT_STATEMENTS):
            raise self.unexpected("a statement such as 'input' or 'guarantee'", STATEMENTS)
        at, keyword = self.at, self.advance()
        if keyword in ("param", "const", "width"):
            self._constants(keyword)
        elif keyword in (*Direction, "reg"):
            self._declarations(keyword)
        elif keyword in tuple(Role):
            self._requirement(Role(keyword), at)
        elif keyword == "define":
            self._macro()
        elif keyword == "process":
            self._process()
        else:
            self._setting(keyword, at)

    def _constants(self, keyword: str) -> None:
        while True:
            name = (
                self._lone_letter() if keyword == "width" and is_operator_word(self.token) else self.new_name("a name")
            )
            self.expect("=", "and a value")
            self._found.constants.append(Constant(name, self.expression(), keyword != "const", keyword == "width"))
            if not self.accept(","):
                return

    def _declarations(self, keyword: str) -> None:
        direction = Direction.LOCAL if keyword == "reg" else Direction(keyword)
        is_register = keyword == "reg" or (self.token == "reg" and is_name(self.peek()) and self.accept("reg"))
        while True:
            if ours := declaration_spelling(self.source.text, self.at):
                cause = f"a declaration has no type and no range of bits: write '{keyword} {ours}'"
                raise self.source.error(cause, self.at)
            name = self.new_name("a signal name")
            dimensions = []
            while self.token == "[":
                dimensions.append(self._dimension())
            definition = self.expression() if self.accept("=") else None
            following = None
            if is_register:
                self.expect("next", f"and the register's next value, as in 'reg {name.text} = 0 next !{name.text};'")
                following = self.expression()
            self._found.declarations.append(Declaration(direction, name, dimensions, definition, following))
            if not self.accept(","):
                return

    def _dimension(self) -> Node:
        if not is_operator_word(self.peek()) or self.peek(2) != "]":
            return run(self.enclosed("]"))
        _, name, _ = self.advance(), self._lone_letter(), self.advance()
        return name

    def _lone_letter(self) -> Node:
        """A width stands only between brackets, so it may be called `W`."""
        return Node("name", self.at, text=self.advance())

    def _requirement(self, role: Role, at: int) -> None:
        label = None
        if is_name(self.token) and self.peek() == ":":
            label = Node("name", self.at, text=self.advance())
            self.advance()
        self._found.requirements.append(Requirement(role, label, self.expression(), at))

    def _macro(self) -> None:
        name = self.new_name("the name of the macro")
        parameters = []
        if self.accept("("):
            parameters = [] if self.token == ")" else self.new_names("a parameter name")
            self.expect(")")
        self.expect("=", "and the macro's formula")
        self._found.macros.append(Macro(name, parameters, self.expression()))

    def _process(self) -> None:
        name = Node("name", self.at, text=self.name("the name of the process"))
        self.expect(":")
        moore = self.one_of(_SEMANTICS) == "moore"
        reads = []
        if self.accept("reads") and (self.token != "drives" or self.peek() in (",", "drives")):
            reads = self.new_names("a signal name")
        self.expect("drives")
        self._found.processes.append(ProcessLine(name, moore, reads, self.new_names("a signal name")))

    def _setting(self, keyword: str, at: int) -> None:
        word = self.one_of(_SEMANTICS if keyword == "semantics" else tuple(Timing))
        if keyword in self._found.settings:
            line = self.source.position(self._found.settings[keyword].at).line
            raise self.source.error(f"the {keyword} is already given on line {line}", at)
        self._found.settings[keyword] = Node("name", at, text=str(word))
