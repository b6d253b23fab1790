"""Sorts the requests of ordinary processes into classes, by which of them the spec lets win over which."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.design import Order
from parasynth_hdl.model.formula import TRUE, Formula, all_of, any_of, atom, constant, names_in, substitute

from ....logic.proof.propositional import for_all
from .probing import Probe

# Each pair of requests is looked at, under each value of the shared inputs.
_MOST_BITS = 12
_ORDERS = (Order.ROTATING, Order.LOWEST, Order.HIGHEST)

_Values = tuple[bool, ...]


@dataclass(frozen=True)
class Rank:
    order: Order
    members: Formula  # over a template's inputs; each value of them is in one rank


def ranks(probe: Probe, need: Formula) -> list[Rank]:
    """The most urgent first. Where the spec leaves the order open, requests take turns."""
    low, high = probe.ordinary
    wins = {(a, b): probe.may_win(a, b) for a, b in ((low, high), (high, low))}
    owners = probe.inputs_of(low, high)
    read = [owners[name] for name in names_in(*wins.values(), probe.at(low, need))]
    own = sorted({name for owner, name in read if owner is not None})
    shared = sorted({name for owner, name in read if owner is None})
    if 2 * len(own) + len(shared) > _MOST_BITS:
        return [Rank(Order.ROTATING, TRUE)]
    groups: dict[tuple[int, int], list[Formula]] = {}
    for mode in _valuations(shared):

        def holds(formula: Formula, requests: Mapping[int, _Values], mode: _Values = mode) -> bool:
            values = {probe.at(low, atom(name)): constant(value) for name, value in zip(shared, mode, strict=True)}
            for process, request in requests.items():
                values |= {probe.at(process, atom(x)): constant(value) for x, value in zip(own, request, strict=True)}
            return substitute(formula, values) is TRUE

        needy = [request for request in _valuations(own) if holds(probe.at(low, need), {low: request})]
        pairs = list(itertools.product(needy, repeat=2))
        upward = {(x, y) for x, y in pairs if holds(wins[low, high], {low: x, high: y})}
        downward = {(x, y) for x, y in pairs if holds(wins[high, low], {high: x, low: y})}
        for level, requests in enumerate(_levels(needy, upward | downward)):
            rivals = set(itertools.product(requests, repeat=2))
            order = 0 if rivals <= upward & downward else 1 if rivals <= upward else 2
            groups.setdefault((level, order), []).extend(_cube(shared, mode) & _cube(own, x) for x in requests)
    found = [Rank(_ORDERS[order], for_all((), any_of(groups[level, order]))) for level, order in sorted(groups)]
    rest = for_all((), ~any_of(each.members for each in found[:-1]))
    return [*found[:-1], Rank(found[-1].order if found else Order.ROTATING, rest)]


def _levels(requests: Sequence[_Values], may_win: set[tuple[_Values, _Values]]) -> list[list[_Values]]:
    """Each level has the requests that may win over all that are left. Those that never may are in none."""
    levels, left = [], [x for x in requests if (x, x) in may_win]
    while top := [x for x in left if all((x, y) in may_win for y in left)]:
        levels.append(top)
        left = [x for x in left if x not in top]
    return levels


def _valuations(names: Sequence[str]) -> list[_Values]:
    return list(itertools.product((False, True), repeat=len(names)))


def _cube(names: Sequence[str], values: _Values) -> Formula:
    return all_of(atom(name) if value else ~atom(name) for name, value in zip(names, values, strict=True))
