"""A first order of the signals' BDD variables, which CUDD's sifting then improves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from parasynth_hdl.model.formula import Formula, conjuncts, names_in

from .pieces import Decomposition

# A signal in this many times more conjuncts than another, such as a select line, is no neighbour of it.
_SHARED = 4


def signal_order(decomposition: Decomposition, steps: Mapping[str, Formula]) -> list[str]:
    """Each signal comes beside the least shared of those that it meets in a small conjunct."""
    pasts = {name: names_in(past.formula) for name, past in decomposition.pasts.items()}
    pasts |= dict.fromkeys(steps, [])
    pieces = [*(piece for root in decomposition.roots for piece in root.pieces()), *steps.values()]
    supports = [
        list(dict.fromkeys(signal for name in names_in(conjunct) for signal in pasts.get(name, (name,))))
        for piece in pieces
        for conjunct in conjuncts(piece)
    ]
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
