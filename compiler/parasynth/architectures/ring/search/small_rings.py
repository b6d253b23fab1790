"""Bounded synthesis on small rings, for the guarantees that no single process can keep.

Each guarantee goes on the rings up to its own cutoff, starting with the smallest; a size is added only when the
checker finds a fault there (Khalimov, Jacobs and Bloem, VMCAI 2013).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.formula import Formula, Op, fold, names_in
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import RECEIVE, Role, Spec, Timing

from ....engines.portfolio import solve_distributed
from ....engines.problem import DistributedProblem, Interface, Obligation, Outcome
from ....options import Options
from ....policy import Effort, Rings
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ....switches import INCREMENTAL_RINGS, MODULAR
from ....verdict import Obstacle, Verdict, limit_reason
from ...proof.ring_signals import RingSignals
from ...proof.sizes import check_sizes
from ..proof.cutoffs import LARGEST_CUTOFF, as_properties, cutoff, missed_condition, scheduled_twin
from ..proof.demands import Demand
from ..proof.seats import Seat
from ..proof.timing import plain_spec
from .compositions import Ring, solo_composition
from .hub_problem import Choice, Hub, token_rules

DEFAULT_MAX_STATES = 8

_FIRST_RINGS = 2
# The size for a guarantee whose shape has no cutoff.
_UNSHAPED = 3
_LARGEST_PROBE = 40

_Sizes = Mapping[Demand, frozenset[int]]


def design_of(spec: Spec, controllers: Sequence[Controller], options: Options) -> Design:
    names = ("process",) if len(controllers) == 1 else ("first", "other")
    templates = tuple(Template(f"{spec.name}_{name}", each) for name, each in zip(names, controllers, strict=True))
    return Design(spec, templates, token=options.token)


@dataclass(frozen=True)
class RingSearch:
    """The hub keeps `choice`, and the rings keep `demands`."""

    hub: Hub
    seats: Sequence[Seat]
    choice: Choice
    demands: Sequence[Demand]
    localised: bool
    with_proof: bool = False  # on the scheduled twin of the spec, where the cutoffs hold

    @property
    def can_prove(self) -> bool:
        spec, inputs = self.hub.spec, [bit for each in self._interfaces() for bit in each.inputs]
        return not any(missed_condition(demand, spec, self.hub.token, inputs) for demand in self.demands)

    @property
    def description(self) -> str:
        labels = ", ".join(dict.fromkeys(demand.label for demand in self.demands))
        timing = self._spec(self.demands).timing
        return f"{labels} on {timing} rings, with {'local' if self.localised else 'all'} assumptions"

    def run(self, guess: Outcome | None, options: Options, deadline: Deadline) -> Outcome:
        """`guess` has templates that keep the hub's part, and may happen to keep the rest."""
        if guess is not None and not options.minimal and self._faults(guess, options, deadline) == {}:
            return guess
        largest = max((each.states or 0 for each in guess.controllers), default=0) if guess else 0
        bounded = replace(options, max_states=options.max_states or max(DEFAULT_MAX_STATES, largest + 4))
        sizes = self._first_sizes(options)
        while True:
            progress(f"solving rings of up to {max(map(max, sizes.values()))} processes")
            limit = deadline.share(0.5) if options.minimal else deadline
            outcome = solve_distributed(self._problem(sizes), bounded, limit)
            if outcome.verdict is not Verdict.REALIZABLE:
                exhausted = options.max_states is None and outcome.obstacle is Obstacle.STATE_BOUND
                too_small = f"the search ends at {bounded.max_states} states for each process; raise --max-states"
                reason = too_small if exhausted else outcome.reason
                return replace(outcome, verdict=Verdict.UNKNOWN, counter_strategy=None, reason=reason)
            faults = self._faults(outcome, options, deadline)
            if faults is None:
                return Outcome(Verdict.UNKNOWN, outcome.engine, reason=limit_reason(deadline))
            if not faults:
                return outcome
            wider = self._widened(sizes, faults, options)
            label, n = next(iter(faults.items()))
            if n > LARGEST_CUTOFF or wider == sizes:
                reason = f"what works for fewer processes breaks {label} at n = {n}"
                return Outcome(Verdict.UNKNOWN, outcome.engine, reason=reason)
            sizes = wider

    def _spec(self, demands: Sequence[Demand]) -> Spec:
        spec = self.hub.spec
        if self.with_proof:
            return scheduled_twin(spec, demands)
        return replace(spec, properties=(*spec.with_role(Role.ASSUME), *as_properties(demands)))

    def _first_sizes(self, options: Options) -> _Sizes:
        tops = {demand: cutoff(demand.formula) or _UNSHAPED for demand in self.demands}
        if MODULAR in options.without:
            tops = dict.fromkeys(tops, max(tops.values()))
        most = LARGEST_CUTOFF if INCREMENTAL_RINGS in options.without else _FIRST_RINGS
        return {demand: frozenset(range(1, min(top, most) + 1)) for demand, top in tops.items()}

    def _widened(self, sizes: _Sizes, faults: Mapping[str, int], options: Options) -> _Sizes:
        n = min(faults.values())
        everywhere = MODULAR in options.without
        return {each: have | {n} if everywhere or each.label in faults else have for each, have in sizes.items()}

    def _faults(self, outcome: Outcome, options: Options, deadline: Deadline) -> dict[str, int] | None:
        """The labels that fail, at the least size where any does. None if the small sizes are undecided."""
        design = design_of(self._spec(self.demands), outcome.controllers, options)
        top = max(cutoff(demand.formula) or 0 for demand in self.demands) if self.with_proof else LARGEST_CUTOFF
        claims = check_sizes(design, plain_spec(design.spec), range(1, top + 1), deadline, options.jobs)
        if not any(claim.fails_at for claim in claims):
            if any(claim.undecided for claim in claims):
                return None
            if not self.with_proof:
                limit = options.policy.rings.large_check.deadline(deadline)
                claims = check_sizes(design, plain_spec(design.spec), [_probe_size(self.demands)], limit, options.jobs)
        return {claim.label: claim.fails_at for claim in claims if claim.fails_at}

    def _problem(self, sizes: _Sizes) -> DistributedProblem:
        interfaces = self._interfaces()
        solos = (
            composition
            for number, (seat, interface) in enumerate(zip(self.seats, interfaces, strict=True))
            for composition in solo_composition(number, interface, self._own_obligations(seat))
        )
        rings = (
            Ring(self._spec([demand for demand in self.demands if n in sizes[demand]]), n).composition(
                interfaces, self.localised, self.hub.strengthened
            )
            for n in sorted(frozenset().union(*sizes.values()))
        )
        return DistributedProblem(interfaces, (*solos, *rings))

    def _own_obligations(self, seat: Seat) -> tuple[Obligation, ...]:
        return self.hub.obligations(seat, self.choice) if self.localised else (token_rules(frozenset()),)

    def _interfaces(self) -> tuple[Interface, ...]:
        spec = self.hub.spec
        signals = RingSignals(spec)
        names = set(
            names_in(*(signals.inlined(each.formula) for each in spec.properties if each.role is not Role.PROVE))
        )
        bits = [bit for name in names if name in signals.readable for bit in signals.readable[name].template_bits()]

        def interface(seat: Seat) -> Interface:
            own = names_in(*(each.formula for each in self._own_obligations(seat)))
            return self.hub.interface(seat, (RECEIVE, *bits, *own))

        return tuple(map(interface, self.seats))


def ring_searches(
    first: RingSearch, everything: Sequence[Demand], policy: Rings
) -> Iterator[tuple[RingSearch, Effort]]:
    """From the search whose result is proved for every n, to the one that loses the fewest solutions."""
    if first.can_prove:
        synchronous = first.hub.spec.timing is Timing.SYNCHRONOUS
        yield replace(first, with_proof=True), policy.small_with_proof if synchronous else policy.small
    if not first.can_prove or first.hub.spec.timing is Timing.SYNCHRONOUS:
        yield first, policy.small
    relaxed = RingSearch(replace(first.hub, strengthened=False), first.seats, (), everything, localised=False)
    if relaxed != first:
        yield relaxed, policy.small


def _probe_size(demands: Sequence[Demand]) -> int:
    """A ring that the token cannot go round within any count of cycles in the guarantees."""

    def depth(node: Formula, inner: list[int]) -> int:
        return max(inner, default=0) + (node.op is Op.NEXT)

    deepest = max(fold(demand.formula, depth) for demand in demands)
    return min(_LARGEST_PROBE, max(LARGEST_CUTOFF + 2, deepest + 3))
