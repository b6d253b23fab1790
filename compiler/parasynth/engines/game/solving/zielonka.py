"""The Zielonka tree of a condition (Dziembowski, Jurdziński and Walukiewicz, 1997), built as far as it is visited.

A node is a set of colours. Its children are the largest subsets on which the other player wins.
"""

from __future__ import annotations

from dataclasses import dataclass

from ...bdds import Bdd, Manager, conjoin, disjoin, is_empty, new_manager
from ..construction.conditions import Condition, Kind, Leaf, leaves

Colours = frozenset[int]


@dataclass(frozen=True)
class Branch:
    child: Colours
    exits: Bdd  # the moves with a colour that the parent has and the child lacks


class ZielonkaTree:
    def __init__(self, manager: Manager, condition: Condition) -> None:
        self._manager = manager
        self._moves = list(dict.fromkeys(leaf.moves for leaf in leaves(condition)))
        self.root: Colours = frozenset(range(len(self._moves)))
        self._sets = new_manager(map(str, range(len(self._moves))))
        self._accepted = self._accepted_sets(condition)
        self._branches: dict[Colours, list[Branch]] = {}

    def _accepted_sets(self, condition: Condition) -> Bdd:
        if isinstance(condition, Leaf):
            recurs = self._sets.var(str(self._moves.index(condition.moves)))
            return recurs if condition.kind is Kind.RECURS else ~recurs
        return (conjoin if condition.conjunctive else disjoin)(self._sets, map(self._accepted_sets, condition.parts))

    def wins(self, node: Colours) -> bool:
        """Whether we win a play in which exactly these colours recur."""
        return not is_empty(self._accepted & self._sets.cube({str(colour): colour in node for colour in self.root}))

    def branches(self, node: Colours) -> list[Branch]:
        if node not in self._branches:
            self._branches[node] = [
                Branch(child, disjoin(self._manager, (self._moves[colour] for colour in sorted(node - child))))
                for child in reversed(self._children(node))
            ]
        return self._branches[node]

    def _children(self, node: Colours) -> list[Colours]:
        candidates = (~self._accepted if self.wins(node) else self._accepted) & self._subsets(node)
        children = []
        while not is_empty(candidates):
            # The last set in lexicographic order is in no other.
            narrowed, child = candidates, set()
            for colour in sorted(node):
                if not is_empty(larger := narrowed & self._sets.var(str(colour))):
                    narrowed = larger
                    child.add(colour)
            children.append(frozenset(child))
            candidates &= ~self._subsets(children[-1])
        return children

    def _subsets(self, node: Colours) -> Bdd:
        return self._sets.cube({str(colour): False for colour in self.root - node})
