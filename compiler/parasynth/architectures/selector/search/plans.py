"""The selectors worth trying for a spec, the simplest first, each with what its classes are for."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum

from parasynth_hdl.model.design import Order, Selector
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Index, Op, atom
from parasynth_hdl.model.spec import Role, Spec

from ....logic.proof.propositional import for_all
from ....logic.proof.satisfiability import entails
from ...proof.indices import all_terms, has_operator
from ...proof.wired_bits import wiring_formulas
from .grants import grants
from .instances import wires_about_others
from .probing import Probe
from .ranking import Rank, ranks

_LONGEST_DELAY = 2


class Purpose(Enum):
    KEEP = "the holder may keep"
    PRIVILEGE = "the privileged process"
    REQUEST = "requests"
    BACKGROUND = "the process that comes last"
    STAY = "by default the last owner"
    HOME = "by default the special process"


@dataclass(frozen=True)
class Tier:
    purpose: Purpose
    order: Order = Order.SOLE
    members: Formula = TRUE  # the inputs under which it is meant to be used


@dataclass(frozen=True)
class Plan:
    probe: Probe
    need: Formula  # the inputs under which a process should ask
    tiers: tuple[Tier, ...]
    has_special: bool

    @property
    def selector(self) -> Selector:
        last = self.has_special and self.probe.last_is_special
        return Selector(tuple(tier.order for tier in self.tiers), self.probe.grant.winners, last)

    @property
    def description(self) -> str:
        special = f"process {'n - 1' if self.probe.last_is_special else 0}"
        orders = {Order.ROTATING: "in turn", Order.LOWEST: "lowest first", Order.HIGHEST: "highest first"}
        several = sum(tier.purpose is Purpose.REQUEST for tier in self.tiers) > 1

        def text(tier: Tier) -> str:
            if tier.purpose is Purpose.REQUEST:
                return f"requests{f' with {for_all((), self.need & tier.members)!r}' * several} {orders[tier.order]}"
            named = {Purpose.PRIVILEGE: special, Purpose.BACKGROUND: special, Purpose.HOME: f"by default {special}"}
            return named.get(tier.purpose, tier.purpose.value)

        winners = self.probe.grant.winners
        return f"a selector{f' of {winners} winners' * (winners > 1)}: {', then '.join(map(text, self.tiers))}"


def plans(spec: Spec) -> Iterator[Plan]:
    """Where a wire speaks of other processes, plans that go by its definition alternate with plans that read it."""
    readings = dict.fromkeys((frozenset(), wires_about_others(spec)))
    rows = itertools.zip_longest(*(_plans_reading(spec, read) for read in readings))
    return (plan for row in rows for plan in row if plan)


def _plans_reading(spec: Spec, read: frozenset[str]) -> Iterator[Plan]:
    stated = [*(each.formula for each in spec.properties if each.role is not Role.PROVE), *wiring_formulas(spec)]
    named = {term for formula in stated for term in all_terms(formula) if term.var is None}
    ends = [last for last in (False, True) if Index(None, -last) in named]
    compares = any(has_operator(formula, Op.LOWER_INDEX) for formula in stated)
    for grant, last in itertools.product(grants(spec), ends or [False]):
        probes = [Probe(spec, grant, delay, last, read) for delay in range(int(spec.moore), _LONGEST_DELAY + 1)]
        # The grant answers the inputs of the cycle that the guarantees tie it to.
        for probe in sorted(probes, key=lambda each: (each.forced is FALSE) * (1 + (each.permitted is FALSE))):
            for need in dict.fromkeys(each for each in (probe.awaited, probe.permitted) if each is not FALSE):
                yield from _plans_for(probe, need, bool(ends), compares)


def _plans_for(probe: Probe, need: Formula, names_special: bool, compares: bool) -> Iterator[Plan]:
    requests = ranks(probe, need)
    single = probe.grant.winners == 1
    keep = Tier(Purpose.KEEP, Order.SOLE if single else Order.LOWEST)
    tops: list[tuple[Tier, ...]] = [(), (keep,)]
    if probe.must_keep(atom("keeps"), need) is not TRUE:
        tops.reverse()
    comes_last = names_special and probe.special_comes_last(need)
    trails = [each.order for each in requests] == [Order.LOWEST if probe.last_is_special else Order.HIGHEST]
    background = [Tier(Purpose.BACKGROUND, keep.order, need)] * (comes_last and not trails)
    if names_special and not comes_last:
        privilege = Tier(Purpose.PRIVILEGE, keep.order, probe.privilege(need))
        with_it = [order for top in tops for order in itertools.permutations((*top, privilege))]
        tops = [*tops, *with_it] if _comes_first_anyway(probe, privilege.members, need, requests) else with_it
    defaults = {None: [], True: [Tier(Purpose.STAY)], False: [Tier(Purpose.HOME)]}
    bottoms = [defaults[each] for each in probe.default_owners(need)] if single else [[]]
    middles = [[Tier(Purpose.REQUEST, each.order, each.members) for each in requests]]
    # The probe sees one decision, and an order may bind only after certain cycles.
    if compares and all(each.order is Order.ROTATING for each in requests):
        middles += [[replace(each, order=order) for each in middles[0]] for order in (Order.LOWEST, Order.HIGHEST)]
    for middle, bottom, top in itertools.product(middles, bottoms, tops):
        has_special = names_special or probe.starts_owned or any(each.purpose is Purpose.HOME for each in bottom)
        yield Plan(probe, need, (*top, *middle, *background, *bottom), has_special)


def _comes_first_anyway(probe: Probe, privileged: Formula, need: Formula, requests: Sequence[Rank]) -> bool:
    leads = requests[0].order is (Order.HIGHEST if probe.last_is_special else Order.LOWEST)
    return entails(privileged, need & requests[0].members if leads else FALSE)
