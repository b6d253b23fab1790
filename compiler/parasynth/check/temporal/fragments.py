"""Safety, co-safety and the other kinds of formula, told from a negation normal form with Boolean leaves."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Sequence

from parasynth_hdl.model.formula import (
    SHORT_COUNT,
    TRUE,
    WINDOWS,
    Formula,
    Op,
    any_of,
    build,
    fold,
    next_step,
    postorder,
)

_DUAL = {
    Op.AND: Op.OR,
    Op.OR: Op.AND,
    Op.NEXT: Op.NEXT,
    Op.EVENTUALLY: Op.ALWAYS,
    Op.ALWAYS: Op.EVENTUALLY,
    Op.UNTIL: Op.RELEASE,
    Op.RELEASE: Op.UNTIL,
    Op.DELAY: Op.DELAY,
    Op.WITHIN: Op.THROUGHOUT,
    Op.THROUGHOUT: Op.WITHIN,
    Op.COUNTED_WAIT: Op.COUNTED_BREAK,
    Op.COUNTED_BREAK: Op.COUNTED_WAIT,
    Op.ALL_PATHS: Op.SOME_PATH,
    Op.SOME_PATH: Op.ALL_PATHS,
    Op.FORALL: Op.EXISTS,
    Op.EXISTS: Op.FORALL,
}

Pair = tuple[Formula, Formula]  # a formula and its negation

_MAY_WAIT = (Op.ALWAYS, Op.WEAK_UNTIL, Op.RELEASE, Op.COUNTED_WAIT, Op.AUTOMATON)
_MUST_END = (Op.EVENTUALLY, Op.UNTIL, Op.COUNTED_BREAK, Op.AUTOMATON)
_Kind = tuple[bool, bool]  # whether a formula is co-safety, and whether it is safety
_kinds: weakref.WeakKeyDictionary[Formula, _Kind] = weakref.WeakKeyDictionary()


def is_boolean(formula: Formula) -> bool:
    return not (formula.temporal or formula.branching)


def waits_long(node: Formula) -> bool:
    return node.op in WINDOWS and node.data.low.constant > SHORT_COUNT


def waiting_long(nodes: Sequence[Formula]) -> set[Formula]:
    """Of some nodes in postorder, those with a long wait inside."""
    found: set[Formula] = set()
    for node in nodes:
        if waits_long(node) or not found.isdisjoint(node.args):
            found.add(node)
    return found


def normal_form(root: Formula) -> Formula:
    """The result has `!` only in its leaves and on automata, and `->`, `<->` and `^` only in its leaves."""
    return rewrite_leaves(root, lambda node: (node, ~node) if is_boolean(node) or node.op is Op.AUTOMATON else None)


def rewrite_leaves(root: Formula, leaf: Callable[[Formula], Pair | None], clausal: bool = False) -> Formula:
    """Push negations down to the nodes for which `leaf` gives what to put for the node and for its negation.

    If `clausal`, an equivalence becomes a conjunction, and no `X` is moved. Else the shape suits a tableau.
    """
    pairs: dict[Formula, Pair] = {}
    for node in postorder(root):
        pairs[node] = leaf(node) or _pair(node, [pairs[arg] for arg in node.args], clausal)
    return pairs[root][0]


def _pair(node: Formula, args: list[Pair], clausal: bool) -> Pair:
    op = node.op
    if op in _DUAL:
        yes, no = map(list, zip(*args, strict=True))
        if clausal or node.data is not None:
            return build(op, yes, node.data), build(_DUAL[op], no, node.data)
        return _built(op, yes), _built(_DUAL[op], no)
    if op is Op.NOT:
        return args[0][1], args[0][0]
    (a, not_a), (b, not_b) = args
    if op is Op.IMPLIES:
        return not_a | b if clausal else _built(Op.OR, [not_a, b]), a & not_b
    if op is Op.WEAK_UNTIL:
        return build(op, (a, b)), build(Op.UNTIL, (not_b, not_a & not_b))
    if clausal:
        same, different = (not_a | b) & (a | not_b), (a | b) & (not_a | not_b)
    else:
        same, different = a & b | not_a & not_b, a & not_b | not_a & b
    return (same, different) if op is Op.IFF else (different, same)


def _built(op: Op, args: list[Formula]) -> Formula:
    """`X a | X b` becomes `X (a | b)`, so that a tableau need not guess which it will be."""
    formula = build(op, args)
    outer = []
    while formula.op is Op.OR and len(later := [arg.args[0] for arg in formula.args if arg.op is Op.NEXT]) > 1:
        outer.append(any_of(arg for arg in formula.args if arg.op is not Op.NEXT))
        formula = any_of(later)
    for now in reversed(outer):
        formula = now | next_step(formula)
    return formula


def is_cosafety(formula: Formula) -> bool:
    """True if, by its syntax, every path that has the formula shows it after finitely many cycles."""
    return _kind(formula)[0]


def is_safety(formula: Formula) -> bool:
    return _kind(formula)[1]


def _kind(root: Formula) -> _Kind:
    """It is remembered, since many goals may share a large subformula."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node in _kinds:
            continue
        operands = [arg for arg in node.args if arg.temporal]
        if unknown := [arg for arg in operands if arg not in _kinds]:
            pending += node, *unknown
            continue
        kinds = [_kinds.get(arg, (True, True)) for arg in node.args]
        if node.op in (Op.NOT, Op.IMPLIES):
            kinds[0] = kinds[0][1], kinds[0][0]
        elif node.op in (Op.IFF, Op.XOR):
            kinds += [(safety, cosafety) for cosafety, safety in kinds]
        cosafety, safety = (all(kind[side] for kind in kinds) for side in (0, 1))
        _kinds[node] = cosafety and node.op not in _MAY_WAIT, safety and node.op not in _MUST_END
    return _kinds[root]


def safety_part(formula: Formula) -> Formula:
    """What remains of an LTL formula when every eventuality may be put off forever. The formula implies it."""

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if is_boolean(node):
            return node
        if node.op in (Op.EVENTUALLY, Op.COUNTED_BREAK, Op.AUTOMATON, Op.NOT):
            return TRUE
        return build(Op.WEAK_UNTIL if node.op is Op.UNTIL else node.op, args, node.data)

    return fold(normal_form(formula), combine)
