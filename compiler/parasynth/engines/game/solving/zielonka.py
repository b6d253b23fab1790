"""The Zielonka tree of a condition (Dziembowski, Jurdziński and Walukiewicz, 1997), built as far as it is visited.

A node is a set of colours. Its children are the largest subsets on which the other player wins.
"""

from __future__ import annotations

from dataclasses import dataclass

from ...bdds import Bdd, Manager, assign, cofactors, conjoin, disjoin, is_empty, new_manager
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
        sets = self._accepted
        while (name := sets.var) is not None:
            sets = cofactors(sets, name)[int(name) not in node]
        return not is_empty(sets)

    def colours_of(self, moves: Bdd, among: Colours) -> Colours:
        return frozenset(colour for colour in among if not moves <= ~self._moves[colour])

    def has_depth(self, levels: int) -> bool:
        """Whether the first or the last path from the root has that many nodes."""
        nodes = {self.root}
        for _ in range(levels - 1):
            nodes = {branch.child for node in nodes for branch in self.branches(node)[:1] + self.branches(node)[-1:]}
        return bool(nodes)

    def branches(self, node: Colours) -> list[Branch]:
        if node not in self._branches:
            self._branches[node] = [
                Branch(child, disjoin(self._manager, (self._moves[colour] for colour in sorted(node - child))))
                for child in reversed(self._children(node))
            ]
        return self._branches[node]

    def _children(self, node: Colours) -> list[Colours]:
        absent = {str(colour): False for colour in self.root - node}
        candidates = assign(~self._accepted if self.wins(node) else self._accepted, absent)
        children = []
        while not is_empty(candidates):
            # The last set in lexicographic order is in no other.
            sets, lacking = candidates, []
            while (name := sets.var) is not None:
                high, low = cofactors(sets, name)
                sets = low if is_empty(high) else high
                lacking += [name] * is_empty(high)
            children.append(node.difference(map(int, lacking)))
            candidates &= ~self._sets.cube(dict.fromkeys(lacking, False))
        return children
