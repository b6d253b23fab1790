"""Explicit automata on infinite words, with marks on edges and any Boolean acceptance condition."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, all_of, any_of, atom, fold, names_in, substitute

Cube: TypeAlias = tuple[tuple[str, bool], ...]
Label: TypeAlias = tuple[Cube, ...]  # a sum of products
ANY_LETTER: Label = ((),)


def infinitely_often(mark: int) -> Formula:
    """An acceptance condition is built from these and from `finitely_often` with `&` and `|`."""
    return atom(str(mark))


def finitely_often(mark: int) -> Formula:
    return ~infinitely_often(mark)


def mark_of(literal: Formula) -> int:
    return int((literal.args[0] if literal.op is Op.NOT else literal).name)


def opposite(acceptance: Formula) -> Formula:
    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node.op is Op.AND or node.op is Op.OR:
            return any_of(args) if node.op is Op.AND else all_of(args)
        return ~node

    return fold(acceptance, combine)


class Transition(NamedTuple):
    source: int
    label: Label
    target: int
    marks: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Component:
    """A strongly connected component, and the acceptance condition as it reads for runs that stay in it."""

    states: frozenset[int]
    inner: tuple[Transition, ...]
    acceptance: Formula


@dataclass(frozen=True)
class Automaton:
    """Whether some run or every run must be accepting is up to the user. A run that blocks is no run."""

    states: int
    start: int
    transitions: tuple[Transition, ...]
    acceptance: Formula

    @cached_property
    def leaving(self) -> list[list[Transition]]:
        found: list[list[Transition]] = [[] for _ in range(self.states)]
        for transition in self.transitions:
            found[transition.source].append(transition)
        return found

    @cached_property
    def components(self) -> list[Component]:
        found = []
        for states in strongly_connected([[each.target for each in row] for row in self.leaving]):
            inner = tuple(each for state in sorted(states) for each in self.leaving[state] if each.target in states)
            found.append(Component(states, inner, _restricted(self.acceptance, inner)))
        return found

    def sinks(self, accepting: bool) -> frozenset[int]:
        """The states that loop on every letter, with a run that is accepting, or with one that is not."""
        return frozenset(
            each.source
            for each in self.transitions
            if each.source == each.target
            and each.label == ANY_LETTER
            and (_restricted(self.acceptance, (each,)) is TRUE) == accepting
        )


def _restricted(acceptance: Formula, transitions: Sequence[Transition]) -> Formula:
    known = {}
    for name in names_in(acceptance):
        marked = sum(int(name) in each.marks for each in transitions)
        if marked in (0, len(transitions)):
            known[atom(name)] = TRUE if marked else FALSE
    return substitute(acceptance, known)


def strongly_connected(successors: Sequence[Iterable[int]]) -> list[frozenset[int]]:
    """The components of a graph, each after those it leads to (Gabow's path-based search)."""
    place: dict[int, int | None] = {}  # a node's position in `open_nodes`, until its component is complete
    open_nodes: list[int] = []
    roots: list[int] = []
    found = []
    stack = [(-1, iter(range(len(successors))))]
    while stack:
        node, targets = stack[-1]
        for target in targets:
            if target not in place:
                place[target] = len(open_nodes)
                roots.append(len(open_nodes))
                open_nodes.append(target)
                stack.append((target, iter(successors[target])))
                break
            while (position := place[target]) is not None and roots[-1] > position:
                roots.pop()
        else:
            stack.pop()
            if roots and roots[-1] == place[node]:
                first = roots.pop()
                found.append(frozenset(open_nodes[first:]))
                place.update(dict.fromkeys(open_nodes[first:]))
                del open_nodes[first:]
    return found
