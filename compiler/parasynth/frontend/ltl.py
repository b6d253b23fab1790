"""Formulas in Spot's syntax, as ltlsynt takes them. Each specifies a Mealy machine."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.model.formula import Formula, Op, atom, constant, until
from parasynth_hdl.model.spec import Direction, Kind, Property, Role, Signal, Spec
from parasynth_hdl.model.wording import SpecText, SpecWarning
from parasynth_hdl.text import read_text

from .expansion import Expansion
from .labels import Labels
from .source import Source, did_you_mean, quoted
from .steps import Step, run
from .syntax import ExpressionParser, Infix, Node, prefix_run
from .tokens import STRING, Lexicon, is_name, is_number, is_string

_PREFIX_POWER = 6
_CONSTANTS = {"true": "true", "1": "true", "false": "false", "0": "false"}
# The operator letters at the start of a word. Before a digit, as in `X1`, the letter belongs to the name.
_LEADING_OPERATORS = re.compile(r"(?:[FGX](?![0-9]))*")


def read(text: str, ins: Sequence[str] | None, outs: Sequence[str] | None) -> Spec:
    """Either list may be None, and is then every other proposition. An entry `/regex/` stands for its matches."""
    return _read(Source(text, "<formula>"), ins, outs)


def read_lines(path: Path, ins: Sequence[str] | None, outs: Sequence[str] | None) -> list[Spec]:
    """One spec for each line that is not blank or a `#` comment."""
    lines = enumerate(read_text(path, MAX_SPEC_BYTES).split("\n"), 1)
    sources = [_Line(text, str(path), number) for number, text in lines if text.strip()[:1] not in ("", "#")]
    if not sources:
        raise InputError("the file holds no formula", Position(str(path)))
    return [_read(source, ins, outs) for source in sources]


class _Line(Source):
    def __init__(self, text: str, file: str, number: int) -> None:
        super().__init__(text, file)
        self._number = number

    def position(self, at: int) -> Position:
        return Position(self.file, self._number, at + 1, self.text)


def _read(source: Source, ins: Sequence[str] | None, outs: Sequence[str] | None) -> Spec:
    if ins is None and outs is None:
        raise InputError("a formula needs --ins or --outs; the other list is then inferred")
    listed = {Direction.INPUT: _Listing(ins), Direction.OUTPUT: _Listing(outs)}
    parser = _Parser(source, {name for listing in listed.values() for name in listing.names})
    root = parser.expression()
    if parser.token:
        raise parser.unexpected("an operator or the end of the formula")
    signals = _signals(source, root, listed)
    formula = run(_formula(root, Expansion(source)))
    position = source.position(0)
    labels = Labels()
    properties = [Property(role, labels.numbered(role.value), part, position) for role, part in _parts(formula)]
    return Spec(
        "formula",
        Kind.MACHINE,
        signals,
        tuple(properties),
        moore=False,
        size=1,
        position=position,
        text=SpecText("", source.text),
        warnings=tuple(parser.doubts.values()),
    )


def _parts(formula: Formula) -> list[tuple[Role, Formula]]:
    sides = [(Role.GUARANTEE, formula)]
    if formula.op is Op.IMPLIES:
        sides = [(Role.ASSUME, formula.args[0]), (Role.GUARANTEE, formula.args[1])]
    return [(role, part) for role, side in sides for part in (side.args if side.op is Op.AND else (side,))]


class _Listing:
    def __init__(self, entries: Sequence[str] | None) -> None:
        self.inferred = entries is None
        self.names: dict[str, None] = {}
        self._patterns: list[Callable[[str], object]] = []
        for entry in filter(None, map(str.strip, entries or ())):
            if len(entry) > 1 and entry[0] == entry[-1] == "/":
                try:
                    self._patterns.append(re.compile(entry[1:-1]).search)
                except (re.error, OverflowError, RecursionError) as error:
                    cause = error.msg if isinstance(error, re.error) else "it is too large"
                    raise InputError(f"{quoted(entry)} is no regular expression: {cause}") from None
            else:
                self.names[entry[1:-1] if is_string(entry) else entry] = None

    def has(self, name: str) -> bool:
        return name in self.names or any(matches(name) for matches in self._patterns)


def _signals(source: Source, root: Node, listed: dict[Direction, _Listing]) -> tuple[Signal, ...]:
    places = {name: 0 for listing in listed.values() for name in listing.names}
    for node in root.walk():
        if node.kind == "name":
            places[node.text] = places.get(node.text) or node.at
    signals = []
    for name, at in places.items():
        sides = [side for side, listing in listed.items() if listing.has(name)]
        sides = sides or [side for side, listing in listed.items() if listing.inferred]
        if not name or not name.isprintable() or name != name.strip():
            source.report(source.error(f"{quoted(name)} cannot be the name of a port", at))
        elif len(sides) == 1:
            signals.append(Signal(name, sides[0], position=source.position(at)))
        else:
            known = (each for listing in listed.values() for each in listing.names)
            fault = "in both --ins and --outs" if sides else f"in neither --ins nor --outs{did_you_mean(name, known)}"
            source.report(source.error(f"{quoted(name)} is {fault}", at))
    source.raise_reported()
    return tuple(sorted(signals, key=lambda signal: signal.direction is Direction.OUTPUT))


def _formula(node: Node, expansion: Expansion) -> Step[Formula]:
    kind = node.kind
    if kind == "name":
        return atom(node.text)
    if kind in ("true", "false"):
        return constant(kind == "true")
    operands = []
    for operand in node.chain() if kind in ("&&", "||") else node.args:
        if operand.kind != "number":
            operands.append((yield _formula(operand, expansion)))
    if bounds := [each.number for each in node.args if each.kind == "number"]:
        return expansion.bounded(kind, bounds if kind == "X" else [bounds[0], bounds[-1]], operands[0], node.at)
    if kind == "M":
        return expansion.checked(until(operands[1], operands[0] & operands[1]), node.at)
    return expansion.connect(kind, operands, node.at)


class _Parser(ExpressionParser):
    LEXICON = Lexicon(
        token=rf"(?![FGX]+\[)[A-Za-z_][A-Za-z0-9_.]*(?:\[[0-9]+\])*|[FGX]+|[0-9]+|{STRING}"
        r"|<--?>|<==?>|--?>|==?>|&&|\|\||/\\|\\/|\[\]|<>|\(\)|\.\.",
        spellings={
            **dict.fromkeys(("&", "*", "/\\"), "&&"),
            **dict.fromkeys(("|", "+", "\\/"), "||"),
            **dict.fromkeys(("=>", "-->", "==>"), "->"),
            **dict.fromkeys(("<=>", "<-->", "<==>"), "<->"),
            "~": "!",
            "xor": "^",
            "V": "R",
            "[]": "G",
            "<>": "F",
            "()": "X",
            "..": ":",
        },
    )
    INFIX = {
        **dict.fromkeys(("->", "<->"), Infix(1, to_the_right=True)),
        "||": Infix(2),
        "^": Infix(3),
        "&&": Infix(4),
        **dict.fromkeys(("U", "W", "R", "M"), Infix(5, to_the_right=True)),
    }

    def __init__(self, source: Source, declared: set[str]) -> None:
        super().__init__(source)
        self._declared = declared
        # Someone who lists `Go` also means `Fin` as a name, where Spot would read `F in`.
        self._whole_words = any(len(name) > 1 and name[0] in "FGX" and not name[1].isdigit() for name in declared)
        self.doubts: dict[str, SpecWarning] = {}

    def operand(self) -> Step[Node]:
        token, at = self.token, self.at
        if token == "(":
            return (yield from self.enclosed(")"))
        if token == "!" or (token and not token.strip("FGX") and token not in self._declared):
            self.advance()
            bounds = self._bounds() if self.token == "[" and token != "!" else []
            return prefix_run(token, at, (yield self.climb(_PREFIX_POWER)), bounds)
        if token.lower() in _CONSTANTS:
            return Node(_CONSTANTS[self.advance().lower()], at)
        if is_string(token):
            return self._compared(Node("name", at, text=re.sub(r"\\(.)", r"\1", self.advance()[1:-1])))
        if self.written not in self._declared and (not is_name(token) or token in self.INFIX):
            raise self.unexpected("a formula")
        return self._word()

    def _word(self) -> Node:
        """A proposition, perhaps with operator letters glued to it, as in `GFa`."""
        at, word = self.at, self.written
        self.advance()
        leading = _LEADING_OPERATORS.match(word)
        assert leading is not None
        declared = (size for size in range(leading.end() + 1) if word[size:] in self._declared)
        split = next(declared, None) if leading.end() < 64 else None
        if split is None:
            split = 0 if self._whole_words and leading.end() < 2 else leading.end()
            if split and len(word) - split > 1 and word not in self.doubts:
                reading = quoted(f"{' '.join(word[:split])} {word[split:]}")
                cause = f"{quoted(word)} is read as {reading}; if it is a signal, list it or put it in double quotes"
                self.doubts[word] = SpecWarning(cause, self.source.position(at))
        name = word[split:]
        if name.lower() in _CONSTANTS:
            return prefix_run(word[:split], at, Node(name.lower(), at))
        return prefix_run(word[:split], at, self._compared(Node("name", at + split, text=name)))

    def _compared(self, node: Node) -> Node:
        return Node("!", node.at, [node]) if self.accept("=") and self.one_of(("0", "1")) == "0" else node

    def _bounds(self) -> list[Node]:
        self.advance()
        bounds: list[Node] = []
        while is_number(self.token) and len(bounds) < 2:
            bounds.append(Node("number", self.at, number=self.number()))
            if self.token in (":", ",") and is_number(self.peek()):
                self.advance()
        # On infinite words the strong next, `X[!]`, is the plain one.
        if not self.accept("!") and not bounds:
            raise self.unexpected("a bound")
        self.expect("]")
        return bounds
