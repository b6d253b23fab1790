"""PARTY's `.ltl` files (Khalimov, Jacobs and Bloem, "PARTY: Parameterized Synthesis of Token Rings", 2013).

They are read as synchronous rings of Moore processes, in which `active_i` is always true.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

from parasynth_hdl.model.formula import TRUE, Formula, Index, all_of, atom, constant, forall, implies, same_index
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Kind, Property, Role, Signal, Spec

from .expansion import Expansion, check_overrides
from .labels import Labels, design_name
from .source import Source, did_you_mean, quoted
from .steps import Step, run
from .syntax import ExpressionParser, Infix, Node, prefix_run, repeated, report_twice
from .tokens import NAME, Lexicon, is_name

_SIGNAL_SECTIONS = {"INPUT_VARIABLES": Direction.INPUT, "OUTPUT_VARIABLES": Direction.OUTPUT}
_FORMULA_SECTIONS = {"ASSUMPTIONS": Role.ASSUME, "GUARANTEES": Role.GUARANTEE}
_ACTIVE = "active"
_BUILT_IN = {"tok": TOKEN, "sends": SEND, "prev": RECEIVE}
_PREFIX_POWER = 5
_MOST_INDICES = 8


def read(source: Source, overrides: Mapping[str, int]) -> Spec:
    check_overrides({name: value for name, value in overrides.items() if name != "n"}, [], source.file)
    parser = _Parser(source)
    start = parser.at
    with source.reporting():
        parser.parse()
    _check_names(source, [name for _, name in parser.signals])
    source.raise_reported()

    signals = tuple(Signal(name.text, way, True, position=source.position(name.at)) for way, name in parser.signals)
    evaluator = _Evaluator(source, {signal.name: signal.name for signal in signals} | _BUILT_IN)
    labels, properties = Labels(), []
    for role, node, at in parser.formulas:
        with source.reporting():
            formula = run(evaluator.formula(node, frozenset()))
            properties.append(Property(role, labels.numbered(role.value), formula, source.position(at)))
    source.raise_reported()
    return Spec(design_name(source.file), Kind.RING, signals, tuple(properties), position=source.position(start))


def _check_names(source: Source, names: list[Node]) -> None:
    for name, first in repeated(names):
        report_twice(source, f"{quoted(name.text)} is declared", name, first)
    for name in names:
        if name.text in (_ACTIVE, *_BUILT_IN, *_BUILT_IN.values()):
            source.report(source.error(f"{quoted(name.text)} is a built-in signal of every ring", name.at))


class _Parser(ExpressionParser):
    LEXICON = Lexicon(
        token=rf"{NAME}|[0-9]+|<->|->|&&|\|\|",
        comment=r"#[^\n]*",
        spellings={"*": "&&", "&": "&&", "+": "||", "|": "||", "TRUE": "true", "FALSE": "false", "∀": "Forall"},
    )
    # In PARTY, `+` binds more loosely than `->`.
    INFIX = {
        "||": Infix(1),
        **dict.fromkeys(("->", "<->"), Infix(2, to_the_right=True)),
        "&&": Infix(3),
        **dict.fromkeys(("U", "W", "R"), Infix(4)),
    }

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.signals: list[tuple[Direction, Node]] = []
        self.formulas: list[tuple[Role, Node, int]] = []

    def parse(self) -> None:
        if self.token != "[":
            raise self.unexpected("a section such as [INPUT_VARIABLES] to start a PARTY file")
        while self.accept("["):
            title = self.one_of((*_SIGNAL_SECTIONS, *_FORMULA_SECTIONS))
            self.expect("]")
            while self.token not in ("[", ""):
                with self.recovering("["):
                    self._entry(title)

    def _entry(self, title: str) -> None:
        at = self.at
        if title in _SIGNAL_SECTIONS:
            self.signals.append((_SIGNAL_SECTIONS[title], Node("name", at, text=self.name("a signal name"))))
        else:
            self.formulas.append((_FORMULA_SECTIONS[title], self.expression(), at))
        if self.token not in ("[", ""):
            self.expect(";")

    def operand(self) -> Step[Node]:
        token, at = self.token, self.at
        if token == "(":
            return (yield from self.enclosed(")"))
        if token == "!" or (token and not token.strip("XFG")):
            return prefix_run(self.advance(), at, (yield self.climb(_PREFIX_POWER)))
        if token in ("true", "false"):
            return Node(self.advance(), at)
        if self.accept("Forall"):
            variables = self._variables()
            return Node("forall", at, [(yield self.climb(0)), *variables])
        if not is_name(token):
            raise self.unexpected("a formula")
        node = Node("name", at, text=self.advance())
        return Node("!", at, [node]) if self.accept("=") and self.one_of(("0", "1")) == "0" else node

    def _variables(self) -> list[Node]:
        self.expect("(", "and the indices of 'Forall'")
        variables: list[Node] = []
        while not variables or self.accept(","):
            if len(variables) == _MOST_INDICES:
                raise self.source.error(f"'Forall' takes at most {_MOST_INDICES} indices", self.at)
            variables.append(Node("name", self.at, text=self.name("an index variable")))
        self.expect(")")
        for name, _ in repeated(variables):
            raise self.source.error(f"the index {quoted(name.text)} is listed twice", name.at)
        return variables


class _Evaluator:
    def __init__(self, source: Source, signals: Mapping[str, str]) -> None:
        self._source = source
        self._signals = signals
        self._expansion = Expansion(source)

    def formula(self, node: Node, bound: frozenset[str]) -> Step[Formula]:
        if node.kind in ("true", "false"):
            return constant(node.kind == "true")
        if node.kind == "name":
            return self._bit(node, bound)
        if node.kind == "forall":
            return (yield from self._for_distinct(node, bound))
        operands = []
        for operand in node.chain() if node.kind in ("&&", "||") else node.args:
            operands.append((yield self.formula(operand, bound)))
        return self._expansion.connect(node.kind, operands, node.at)

    def _for_distinct(self, node: Node, bound: frozenset[str]) -> Step[Formula]:
        variables = [each.text for each in node.args[1:]]
        self._expansion.spend(len(bound), node.at)
        distinct = all_of(~same_index(Index(a), Index(b)) for a, b in combinations(variables, 2))
        formula = implies(distinct, (yield self.formula(node.args[0], bound.union(variables))))
        for variable in reversed(variables):
            formula = forall(variable, formula)
        return self._expansion.checked(formula, node.at)

    def _bit(self, node: Node, bound: frozenset[str]) -> Formula:
        name, _, index = node.text.rpartition("_")
        if name != _ACTIVE and name not in self._signals:
            if node.text == _ACTIVE or node.text in self._signals:
                raise self._source.error(f"{quoted(node.text)} needs an index, as in '{node.text}_i'", node.at)
            name = name or node.text
            raise self._source.error(f"unknown signal {quoted(name)}{did_you_mean(name, self._signals)}", node.at)
        if index not in bound and not (index.isdigit() and len(index) < 6):
            raise self._source.error(f"no 'Forall' binds the index {quoted(index)}", node.at + len(name) + 1)
        process = Index(index) if index in bound else Index(None, int(index))
        return TRUE if name == _ACTIVE else atom(self._signals[name], process)
