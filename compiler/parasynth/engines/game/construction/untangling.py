"""Moves what a formula says about the end of time, `G F a` and `F G a`, out from under its other operators.

No prefix of a word changes such a *limit*, so it is a constant along the word (Babiak et al., 2013). What is left
often needs no determinisation: `G (a -> F (b R c))` is `G (a -> F (b & c)) | F G c`.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    build,
    eventually,
    fold,
    next_step,
    postorder,
    substitute,
    until,
)

from .shaping import normal_form

# Each limit can double the formula.
_MOST_LIMITS = 6
_MOST_NODES = 100


def untangled(formula: Formula) -> Formula:
    """An equivalent of a formula in negation normal form."""
    nodes = [node for node in postorder(formula) if node.temporal]
    if len(nodes) > _MOST_NODES or any(node.op is Op.AUTOMATON for node in nodes):
        return formula
    exposed = _exposed(formula)
    limits = [node for node in postorder(exposed) if _is_limit(node)]
    return _by_cases(exposed, limits) if len(limits) <= _MOST_LIMITS else formula


def _is_unbounded(formula: Formula) -> bool:
    loops = (Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE)
    return formula.temporal and any(node.op in loops for node in postorder(formula))


def _is_limit(node: Formula) -> bool:
    return node.temporal and {node.op, node.args[0].op} == {Op.ALWAYS, Op.EVENTUALLY}


def _by_cases(formula: Formula, limits: Sequence[Formula]) -> Formula:
    """The formula is monotone in each limit."""
    nested = set(postorder(*(arg for node in _top(formula) if not _is_limit(node) for arg in node.args)))
    limit = next((each for each in reversed(limits) if each in nested), None)
    if limit is None:
        return formula
    rest = [each for each in limits if each is not limit]
    without, given = (_by_cases(_exposed(substitute(formula, {limit: value})), rest) for value in (FALSE, TRUE))
    return without | limit & given


def _top(formula: Formula) -> list[Formula]:
    """The operands of its outermost conjunctions and disjunctions."""
    return [node for arg in formula.args for node in _top(arg)] if formula.op in (Op.AND, Op.OR) else [formula]


@functools.lru_cache(maxsize=1024)
def _exposed(f: Formula) -> Formula:
    """With its limits as subformulas, and no negation above them."""
    if not _is_unbounded(f):
        return f
    if f.op is Op.NOT:  # of a W
        broken, unmet = (_exposed(normal_form(~arg)) for arg in f.args[0].args)
        return until(unmet, broken & unmet)
    args = list(map(_exposed, f.args))
    if f.op is Op.EVENTUALLY or f.op is Op.ALWAYS:
        return (_sometime if f.op is Op.EVENTUALLY else _forever)(args[0])
    return build(f.op, args)


def _sometime(f: Formula) -> Formula:
    match f.op:
        case Op.EVENTUALLY | Op.UNTIL:
            return _sometime(f.args[-1])
        case Op.WEAK_UNTIL:
            return _sometime(f.args[1]) | _persists(f.args[0])
        case Op.RELEASE:
            return _sometime(all_of(f.args)) | _persists(f.args[1])
        case Op.ALWAYS:
            return _persists(f.args[0])
        case Op.NEXT:
            return next_step(_sometime(f.args[0]))
        case Op.OR if _is_unbounded(f):
            return any_of(map(_sometime, f.args))
    return eventually(f)


def _forever(f: Formula) -> Formula:
    match f.op:
        case Op.ALWAYS | Op.RELEASE:
            return _forever(f.args[-1])
        case Op.WEAK_UNTIL:
            return _forever(any_of(f.args))
        case Op.UNTIL:
            return _forever(any_of(f.args)) & _recurs(f.args[1])
        case Op.EVENTUALLY:
            return _recurs(f.args[0])
        case Op.AND if _is_unbounded(f):
            return all_of(map(_forever, f.args))
    return always(f)


def _recurs(f: Formula) -> Formula:
    match f.op:
        case Op.EVENTUALLY | Op.NEXT | Op.UNTIL:
            return _recurs(f.args[-1])
        case Op.WEAK_UNTIL:
            return _recurs(f.args[1]) | _persists(f.args[0])
        case Op.RELEASE:
            return _recurs(all_of(f.args)) | _persists(f.args[1])
        case Op.ALWAYS:
            return _persists(f.args[0])
        case Op.OR if _is_unbounded(f):
            return any_of(map(_recurs, f.args))
        case Op.AND if settling := _settling(f):
            return all_of(map(_recurs, (*settling, all_of(arg for arg in f.args if arg not in settling))))
        case Op.AND if choice := _only_unbounded(f, Op.OR):
            return any_of(_recurs(all_of(case if arg is choice else arg for arg in f.args)) for case in choice.args)
    return always(eventually(f))


def _persists(f: Formula) -> Formula:
    match f.op:
        case Op.ALWAYS | Op.NEXT | Op.RELEASE:
            return _persists(f.args[-1])
        case Op.WEAK_UNTIL:
            return _persists(any_of(f.args))
        case Op.UNTIL:
            return _persists(any_of(f.args)) & _recurs(f.args[1])
        case Op.EVENTUALLY:
            return _recurs(f.args[0])
        case Op.AND if _is_unbounded(f):
            return all_of(map(_persists, f.args))
        case Op.OR if settling := _settling(f):
            return any_of(map(_persists, (*settling, any_of(arg for arg in f.args if arg not in settling))))
        case Op.OR if both := _only_unbounded(f, Op.AND):
            return all_of(_persists(any_of(part if arg is both else arg for arg in f.args)) for part in both.args)
    return eventually(always(f))


def _only_unbounded(junction: Formula, op: Op) -> Formula | None:
    """With one such operand, distributing over it does not multiply the cases."""
    unbounded = list(filter(_is_unbounded, junction.args))
    return unbounded[0] if len(unbounded) == 1 and unbounded[0].op is op else None


def _settling(junction: Formula) -> list[Formula]:
    """The operands whose truth changes at most once along a word."""
    return [arg for arg in junction.args if fold(arg, _settles)]


def _settles(node: Formula, args: list[bool]) -> bool:
    return node.op in (Op.EVENTUALLY, Op.ALWAYS) or node.op in (Op.AND, Op.OR, Op.NEXT) and all(args)
