"""Conjuncts that share no output can be synthesized apart (Finkbeiner, Geier and Passing, 2021).

The whole is realizable exactly if every part is. Each part keeps all the assumptions of its guarantees.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from parasynth_hdl.model.formula import TRUE, Formula, Op, conjuncts, names_in, postorder

from ..problem import Obligation, Problem

# Each part costs a race of its own, so beyond this many they are bundled.
_MAX_PARTS = 6
# Parts that need no latch are cheap, so they share a race, but its time grows with the square of their number.
_MAX_STATELESS = 64


class _Line(NamedTuple):
    assumptions: tuple[Formula, ...]
    guarantee: Formula


def independent_parts(problem: Problem) -> list[Problem]:
    """The smallest first. Their ports are the signals that they mention."""
    groups = _connected(list(_lines(problem)), set(problem.interface.outputs))
    stateless = [group for group in groups if all(map(_is_invariant, group))]
    others = sorted((group for group in groups if not all(map(_is_invariant, group))), key=_size)
    bundles = [stateless[first : first + _MAX_STATELESS] for first in range(0, len(stateless), _MAX_STATELESS)]
    bundles += (others[first::_MAX_PARTS] for first in range(_MAX_PARTS))
    return [_problem_of([line for group in bundle for line in group], problem) for bundle in bundles if bundle]


def _lines(problem: Problem) -> Iterator[_Line]:
    # Assumptions about outputs matter even with no guarantee: the circuit should let them hold.
    yield from (
        _Line(each.assumptions, TRUE) for each in problem.obligations if each.assumptions and not each.guarantees
    )
    stack = [_Line(each.assumptions, guarantee) for each in problem.obligations for guarantee in each.guarantees][::-1]
    while stack:
        assumptions, guarantee = stack.pop()
        if guarantee.op is Op.IMPLIES and guarantee.args[0].temporal:
            stack.append(_Line((*assumptions, *conjuncts(guarantee.args[0])), guarantee.args[1]))
        elif guarantee.op is Op.AND:
            stack += (_Line(assumptions, arg) for arg in reversed(guarantee.args))
        else:
            yield from (_Line(assumptions, part) for part in conjuncts(guarantee))


def _connected(lines: Sequence[_Line], outputs: set[str]) -> list[list[_Line]]:
    assumed = {each: outputs.intersection(names_in(*each)) for each in {line.assumptions for line in lines}}
    groups: dict[int, list[int]] = {}
    leaders = list(range(len(lines)))
    users: dict[str, int] = {}
    for number, line in enumerate(lines):
        groups[number] = [number]
        for name in assumed[line.assumptions] | outputs.intersection(names_in(line.guarantee)):
            small, large = sorted(
                (leaders[users.setdefault(name, number)], leaders[number]), key=lambda k: len(groups[k])
            )
            if small != large:
                for member in groups[small]:
                    leaders[member] = large
                groups[large] += groups.pop(small)
    return [[lines[number] for number in group] for group in sorted(map(sorted, groups.values()))]


def _is_invariant(line: _Line) -> bool:
    return not line.assumptions and line.guarantee.op is Op.ALWAYS and not line.guarantee.args[0].temporal


def _size(lines: list[_Line]) -> int:
    return len(postorder(*(line.guarantee for line in lines)))


def _problem_of(lines: list[_Line], whole: Problem) -> Problem:
    guarantees: dict[tuple[Formula, ...], list[Formula]] = {}
    for line in lines:
        guarantees.setdefault(line.assumptions, []).append(line.guarantee)
    obligations = tuple(Obligation(assumptions, tuple(each)) for assumptions, each in guarantees.items())
    mentioned = set(names_in(*(formula for each in obligations for formula in (*each.assumptions, *each.guarantees))))
    interface = replace(
        whole.interface,
        inputs=tuple(name for name in whole.interface.inputs if name in mentioned),
        outputs=tuple(name for name in whole.interface.outputs if name in mentioned),
        moore=whole.interface.moore & mentioned,
    )
    return Problem(interface, obligations)
