"""Pulls each `forall` of a formula out in front, through the operators that distribute over a conjunction.

Workers are interchangeable, so `forall i, j: h` then needs one instance for each way in which i and j may coincide.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from parasynth_hdl.model.formula import FALSE, INDEX_QUANTIFIERS, TRUE, Formula, Op, always, any_of, build, postorder
from parasynth_hdl.model.grounding import ground

from .inlining import indices_in

_MAX_TRACKED = 4
_MAX_INSTANCES = 1024


class NoCutoff(Exception):
    """The condition that a formula misses."""


class Instance(NamedTuple):
    formula: Formula  # ground
    tracked: int


def instances(formula: Formula) -> list[Instance]:
    """Together they mean the same as the formula, at every size."""
    for node in postorder(formula):
        if node.op in (Op.POINTS_AT, Op.LOWER_INDEX) or any(not i.var or i.offset for i in indices_in(node)):
            raise NoCutoff(f"'{node!r}' tells the workers apart, and the cutoffs need them interchangeable")
    found = []
    try:
        for count, (part, tracked) in enumerate(_parts(formula, {}, 0)):
            if tracked > _MAX_TRACKED or count > _MAX_INSTANCES:
                raise NoCutoff(f"it relates more than {_MAX_TRACKED} workers, or has too many cases")
            if part is not TRUE:
                found.append(Instance(part, max(1, tracked)))
    except RecursionError:
        raise NoCutoff("its quantifiers are nested too deep") from None
    return found


@lru_cache(maxsize=1024)
def _is_quantified(formula: Formula) -> bool:
    return any(node.op in INDEX_QUANTIFIERS for node in postorder(formula))


def _parts(node: Formula, binding: Mapping[str, int], tracked: int) -> Iterator[Instance]:
    """Its conjuncts, given that the quantifiers around it have taken the first `tracked` workers."""
    node = _negation_inwards(node) if _is_quantified(node) else node
    op, args = node.op, node.args
    if not _is_quantified(node):
        yield Instance(ground(node, max(1, tracked), binding), tracked)
    elif op is Op.AND:
        for arg in args:
            yield from _parts(arg, binding, tracked)
    elif op is Op.OR:
        yield from _disjunctions(args, binding, tracked)
    elif op is Op.FORALL:
        for worker in range(tracked + 1):
            yield from _parts(args[0], {**binding, node.data: worker}, max(tracked, worker + 1))
    elif op in (Op.ALWAYS, Op.ALL_PATHS, Op.UNTIL, Op.WEAK_UNTIL) and not any(map(_is_quantified, args[1:])):
        rest = [ground(arg, max(1, tracked), binding) for arg in args[1:]]
        yield from (Instance(build(op, [part, *rest]), count) for part, count in _parts(args[0], binding, tracked))
    else:
        raise NoCutoff("its quantifiers do not all come out in front as 'forall', as the cutoffs need")


def _disjunctions(options: Sequence[Formula], binding: Mapping[str, int], tracked: int) -> Iterator[Instance]:
    if not options:
        yield Instance(FALSE, tracked)
        return
    for first, count in _parts(options[0], binding, tracked):
        yield from (Instance(first | rest, total) for rest, total in _disjunctions(options[1:], binding, count))


def _negation_inwards(node: Formula) -> Formula:
    """One step towards negation normal form, where that can uncover a `forall`."""
    if node.op is Op.IMPLIES:
        return ~node.args[0] | node.args[1]
    if node.op is not Op.NOT:
        return node
    inner = node.args[0]
    match inner.op:
        case Op.IMPLIES:
            return inner.args[0] & ~inner.args[1]
        case Op.AND:
            return any_of(~arg for arg in inner.args)
        case Op.OR | Op.EXISTS:
            return build(Op.AND if inner.op is Op.OR else Op.FORALL, [~arg for arg in inner.args], inner.data)
        case Op.EVENTUALLY:
            return always(~inner.args[0])
    return node
