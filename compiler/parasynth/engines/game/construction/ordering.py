"""A first order of the signals' BDD variables, which CUDD's sifting then improves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from parasynth_hdl.model.formula import Formula, Op, conjuncts, names_in

from .pieces import Decomposition

# A signal in this many times more conjuncts than another, such as a select line, is no neighbour of it.
_SHARED = 4
_SHORT_END = 4  # signals

Supports = list[list[str]]


def supports_of(decomposition: Decomposition, steps: Mapping[str, Formula]) -> Supports:
    """The signals of each conjunct."""
    pasts = {name: names_in(past.formula) for name, past in decomposition.pasts.items()}
    pasts |= dict.fromkeys(steps, [])
    pieces = [*(piece for root in decomposition.roots for piece in root.pieces()), *steps.values()]

    def support(formula: Formula) -> list[str]:
        return list(dict.fromkeys(signal for name in names_in(formula) for signal in pasts.get(name, (name,))))

    def lines(formula: Formula) -> list[Formula]:
        """The lines of a strict spec all end with the same long `W`, which does not make them neighbours."""
        loop = formula
        while loop.op in (Op.NEXT, Op.OR, Op.IMPLIES) and sum(arg.temporal for arg in loop.args) == 1:
            loop = next(arg for arg in loop.args if arg.temporal)
        if loop.op is Op.WEAK_UNTIL and len(support(loop.args[1])) > _SHORT_END:
            return [*conjuncts(loop.args[0]), *(line for arg in loop.args[1].args for line in conjuncts(arg))]
        return [formula]

    found = (line for piece in pieces for conjunct in conjuncts(piece) for line in lines(conjunct))
    return list(map(support, dict.fromkeys(found)))


def neighbourly_order(supports: Supports) -> list[str]:
    """Each signal comes beside the least shared of those that it meets in a small conjunct."""
    uses = Counter(name for support in supports for name in support)
    followers: dict[str | None, list[str]] = {None: []}
    for support in sorted((each for each in supports if len(each) > 1), key=len):
        for name in sorted(support, key=uses.__getitem__, reverse=True):
            if name not in followers:
                peers = [each for each in support if each in followers and uses[each] <= _SHARED * uses[name]]
                followers[min(peers, key=uses.__getitem__, default=None)].append(name)
                followers[name] = []
    order: list[str] = []
    stack = followers[None][::-1]
    while stack:
        order.append(stack.pop())
        stack += followers[order[-1]][::-1]
    return order
