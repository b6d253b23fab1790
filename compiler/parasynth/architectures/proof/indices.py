"""The processes that an indexed formula speaks of, and how to make it speak of others."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from parasynth_hdl.model.formula import (
    INDEX_QUANTIFIERS,
    Formula,
    Index,
    Op,
    atom,
    build,
    fold,
    lower_index,
    points_at,
    postorder,
    same_index,
)

COMPARISONS = frozenset({Op.SAME_INDEX, Op.LOWER_INDEX})
FIRST_PROCESS = Index(None, 0)


def signal_terms(formula: Formula) -> list[Index]:
    """The processes whose signals it reads, in order of first use."""
    terms = (node.data.process for node in postorder(formula) if node.op is Op.ATOM)
    return list(dict.fromkeys(term for term in terms if term is not None))


def all_terms(formula: Formula) -> list[Index]:
    """As `signal_terms`, with the processes that it only compares."""
    return list(dict.fromkeys(term for node in postorder(formula) for term in _own_terms(node)))


def _own_terms(node: Formula) -> tuple[Index, ...]:
    if node.op in COMPARISONS:
        return tuple(node.data)
    if node.op in (Op.ATOM, Op.POINTS_AT) and node.data.process is not None:
        return (node.data.process,)
    return ()


def has_operator(formula: Formula, *operators: Op) -> bool:
    return any(node.op in operators for node in postorder(formula))


def bind(formula: Formula, var: str, value: Index) -> Formula:
    """Put `value` for the free variable `var`. No quantifier inside may bind the variable of `value`."""

    def moved(term: Index) -> Index:
        return Index(value.var, value.offset + term.offset) if term.var == var else term

    return fold(formula, lambda node, args: _rebuilt(node, args, moved) if var in node.free else node)


def replace_terms(formula: Formula, moved: Callable[[Index], Index]) -> Formula:
    """Put `moved(term)` for every term, bound or free."""
    return fold(formula, lambda node, args: _rebuilt(node, args, moved))


def _rebuilt(node: Formula, args: list[Formula], moved: Callable[[Index], Index]) -> Formula:
    terms = [moved(term) for term in _own_terms(node)]
    if not terms:
        return build(node.op, args, node.data)
    if node.op is Op.ATOM:
        return atom(node.name, terms[0], node.data.bit)
    if node.op is Op.POINTS_AT:
        return points_at(node.name, terms[0])
    return (same_index if node.op is Op.SAME_INDEX else lower_index)(*terms)


def universal_prefix(formula: Formula) -> tuple[list[Formula], Formula] | None:
    """The outer nodes and the body of a formula whose only quantifiers are leading `forall`s; else None.

    `G` and conditions on the indices may stand among them, since `forall` commutes with both.
    """
    prefix: list[Formula] = []
    while has_operator(formula, *INDEX_QUANTIFIERS):
        if formula.op not in (Op.FORALL, Op.ALWAYS) and not _is_guarded(formula):
            return None
        prefix.append(formula)
        formula = formula.args[-1]
    return prefix, formula


def inside(prefix: Sequence[Formula], body: Formula) -> Formula:
    """The outer nodes again, each around its new last operand."""
    for outer in reversed(prefix):
        body = build(outer.op, (*outer.args[:-1], body), outer.data)
    return body


def _is_guarded(formula: Formula) -> bool:
    return formula.op is Op.IMPLIES and not has_operator(formula.args[0], Op.ATOM, Op.POINTS_AT, *INDEX_QUANTIFIERS)


def sole_process(formula: Formula) -> Index | None:
    """The one process that a universal formula is about, if there is just one."""
    terms = signal_terms(formula)
    return terms[0] if len(terms) == 1 and universal_prefix(formula) else None
