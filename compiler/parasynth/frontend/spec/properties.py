"""Assumptions, guarantees and `prove` lines, with the rules on where a path quantifier may stand."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, PATH_QUANTIFIERS, TEMPORAL, Formula, Op, names_in, postorder
from parasynth_hdl.model.spec import Kind, Property, Role

from ..labels import Labels
from ..source import quoted
from ..syntax import repeated, report_twice
from .evaluation import Evaluator, Scope
from .parsing.statements import Requirement, Statements

_SUPPORTED = (
    "A and E may be nested freely in the guarantees and 'prove' lines of a machine or a network; "
    "in a guarded system, such a line may start with one A or E, after any 'forall' or 'exists'"
)
_INFIX = frozenset({Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE})


def read_properties(statements: Statements, evaluator: Evaluator) -> tuple[Property, ...]:
    source = evaluator.source
    written = [each.label for each in statements.requirements if each.label]
    for label, first in repeated(written):
        report_twice(source, f"the label {quoted(label.text)} is used", label, first)
    labels = Labels(label.text for label in written)
    properties = []
    for requirement in statements.requirements:
        name = requirement.label.text if requirement.label else labels.numbered(requirement.role.value)
        with source.reporting():
            evaluator.values.overflows.clear()
            formula = evaluator.formula(requirement.formula, Scope())
            hint = next(iter(evaluator.values.overflows), "")
            _check_path_quantifiers(formula, requirement, statements.kind, evaluator)
            if evaluator.automata.any_read:
                _check_automata(formula, requirement, evaluator)
            found = Property(requirement.role, name, formula, source.position(requirement.at), hint=hint)
            as_written = found.under_assumptions and _starts_with_path_quantifier(formula)
            properties.append(replace(found, unconditional=as_written))
    return tuple(properties)


def _under_index_quantifiers(formula: Formula) -> Formula:
    """What follows the leading `forall ... where ...:` and `exists ... where ...:`."""
    while True:
        if formula.op in INDEX_QUANTIFIERS:
            formula = formula.args[0]
        elif formula.op in (Op.IMPLIES, Op.AND) and not names_in(*formula.args[:-1]):
            formula = formula.args[-1]
        else:
            return formula


def _starts_with_path_quantifier(formula: Formula) -> bool:
    while formula.branching and (formula := _under_index_quantifiers(formula)).op in _INFIX:
        formula = next((arg for arg in formula.args if names_in(arg)), formula.args[0])
    return formula.op in PATH_QUANTIFIERS


def _check_path_quantifiers(formula: Formula, requirement: Requirement, kind: Kind, evaluator: Evaluator) -> None:
    if not formula.branching:
        return
    written = [node for node in requirement.formula.walk() if node.kind in ("A", "E")]
    if requirement.role is Role.ASSUME:
        place = "in an assumption"
    elif kind is Kind.RING:
        place = "in a ring"
    elif kind is Kind.GUARDED:
        start = _under_index_quantifiers(formula)
        if start.op in PATH_QUANTIFIERS:
            if not start.args[0].branching:
                return
            written = written[1:]
        place = "inside a formula of a guarded system"
    else:
        return
    at = written[0].at if written else requirement.at
    raise evaluator.source.error(f"a path quantifier is not supported {place}: {_SUPPORTED}", at)


def _check_automata(formula: Formula, requirement: Requirement, evaluator: Evaluator) -> None:
    """An automaton reads a whole path, so it stands at the start of one."""
    exposed: set[Formula] = set()
    for node in postorder(formula):
        holds_one = not exposed.isdisjoint(node.args)
        if holds_one and node.op in TEMPORAL:
            at = next((each.at for each in requirement.formula.walk() if each.kind == "automaton"), requirement.at)
            cause = f"an automaton cannot stand under {node.op.value}, only under Boolean operators and quantifiers"
            raise evaluator.source.error(cause, at)
        if node.op is Op.AUTOMATON or (holds_one and node.op not in PATH_QUANTIFIERS):
            exposed.add(node)
