"""The syntax of guarded templates. Its words mean something only here, so they stay legal as names."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...syntax import Node
from .expressions import FormulaParser

TEMPLATE_STATEMENTS = ("template", "state", "move")
NO_OTHER, SOME_OTHER = "none", "some"


@dataclass(frozen=True)
class StateLine:
    name: Node
    high: list[Node]


@dataclass(frozen=True)
class MoveLine:
    source: Node
    target: Node
    when: Node | None
    guard: Node | None  # its text is `none` or `some`, and its operands are the states


@dataclass(frozen=True)
class TemplateLines:
    name: Node
    worker: bool
    states: list[StateLine] = field(default_factory=list)
    moves: list[MoveLine] = field(default_factory=list)


def parse_template_statement(parser: FormulaParser, templates: list[TemplateLines]) -> None:
    """One statement, up to its semicolon. States and moves belong to the last template."""
    at, keyword = parser.at, parser.one_of(TEMPLATE_STATEMENTS)
    if keyword == "template":
        name = _name(parser, "the name of the template")
        templates.append(TemplateLines(name, worker=parser.accept("[")))
        if templates[-1].worker:
            parser.expect("n", "since there are n workers")
            parser.expect("]")
    elif not templates:
        raise parser.source.error(f"a '{keyword}' belongs to a template: put 'template NAME[n];' before it", at)
    elif keyword == "state":
        templates[-1].states.append(_state(parser))
    else:
        templates[-1].moves.append(_move(parser))


def _state(parser: FormulaParser) -> StateLine:
    state = StateLine(_name(parser, "the name of the state"), [])
    while parser.accept("," if state.high else ":"):
        state.high.append(parser.expression())
    return state


def _move(parser: FormulaParser) -> MoveLine:
    source = _name(parser, "the state that the move leaves")
    parser.expect("->")
    target = _name(parser, "the state that the move enters")
    when = parser.expression() if parser.accept("when") else None
    if not parser.accept("if"):
        return MoveLine(source, target, when, None)
    at, kind = parser.at, parser.one_of((NO_OTHER, SOME_OTHER))
    parser.expect("in")
    states = [_name(parser, "a state")]
    while parser.accept(","):
        states.append(_name(parser, "a state"))
    return MoveLine(source, target, when, Node("guard", at, states, kind))


def _name(parser: FormulaParser, wanted: str) -> Node:
    return Node("name", parser.at, text=parser.name(wanted))
