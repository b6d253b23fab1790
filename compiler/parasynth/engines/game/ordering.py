"""A first order of the signals' BDD variables, which CUDD's sifting then improves."""

from __future__ import annotations

from collections import Counter

from parasynth_hdl.model.formula import conjuncts, names_in

from .pieces import Decomposition


def signal_order(decomposition: Decomposition) -> list[str]:
    """Each signal comes beside the least shared of those that it meets in a small conjunct."""
    pasts = {name: names_in(past.formula) for name, past in decomposition.pasts.items()}
    supports = [
        list(dict.fromkeys(signal for name in names_in(conjunct) for signal in pasts.get(name, (name,))))
        for root in decomposition.roots
        for piece in root.pieces()
        for conjunct in conjuncts(piece)
    ]
    uses = Counter(name for support in supports for name in support)
    followers: dict[str | None, list[str]] = {None: []}
    for support in sorted((each for each in supports if len(each) > 1), key=len):
        anchor = min((name for name in support if name in followers), key=uses.__getitem__, default=None)
        for name in sorted(support, key=uses.__getitem__, reverse=True):
            if name not in followers:
                followers[anchor].append(name)
                followers[name] = []
    order: list[str] = []
    stack = followers[None][::-1]
    while stack:
        order.append(stack.pop())
        stack += followers[order[-1]][::-1]
    return order
