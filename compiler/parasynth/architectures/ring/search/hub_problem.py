"""The one-process problem of each template against the hub."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.formula import (
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    conjuncts,
    names_in,
)
from parasynth_hdl.model.spec import Role, Spec

from ....engines.problem import Interface, Obligation, Problem
from ....logic.proof.propositional import for_some
from ...proof.negation import is_safety
from ...proof.ring_signals import RingSignals
from ..proof.demands import Demand, demands_of, local_assumptions, seats_of
from ..proof.hub import DISCIPLINE, HOLDS, RELEASE, STARTS, arrivals, token_bits, token_returns
from ..proof.local_guarantees import LocalGuarantee
from ..proof.localising import Quiet, quiet_condition
from ..proof.seats import Seat

# The local guarantee by which each demand is kept.
Choice = Sequence[tuple[Demand, LocalGuarantee]]


@dataclass(frozen=True)
class Hub:
    """How the one-process problems of a spec are posed."""

    spec: Spec
    token: TokenMode = TokenMode.PASS
    strengthened: bool = True
    single_state: bool = True

    def problem(self, seat: Seat, choice: Choice, wishes: Sequence[Formula] = ()) -> Problem:
        """`wishes` are further guarantees over the bits of the process."""
        obligations = self.obligations(seat, choice, wishes)
        return Problem(self.interface(seat, names_in(*(each.formula for each in obligations))), obligations)

    def interface(self, seat: Seat, mentioned: Iterable[str]) -> Interface:
        signals, names = RingSignals(self.spec), set(mentioned)
        outputs = (*signals.synthesized_bits, *token_bits(self.token))
        return Interface(
            inputs=tuple(bit for bit in signals.readable_bits if bit in names),
            outputs=outputs,
            # The token's wires are Moore outputs in any case, or the ring would be a combinational loop.
            moore=frozenset(outputs if self.spec.moore else token_bits(self.token)),
            starts=STARTS[seat],
            single_state=~HOLDS if self.single_state and self.token is TokenMode.PASS else None,
        )

    def obligations(self, seat: Seat, choice: Choice, wishes: Sequence[Formula] = ()) -> tuple[Obligation, ...]:
        quiet = quiet_of(choice)
        conditional = [*_local(choice, seat, conditional=True), *wishes, RELEASE]
        as_written = _local(choice, seat, conditional=False)
        if not all(map(is_safety, as_written)):
            as_written.append(RELEASE)
        hub = (arrivals(seat, self.token), token_returns(self.token))
        assumed = _without_idle_inputs(local_assumptions(self.spec, seat, quiet), conditional, self.spec)
        return (
            token_rules(quiet),
            *assume_guarantee(hub, as_written, self.strengthened),
            *assume_guarantee((*assumed, *hub), conditional, self.strengthened),
        )


def hub_problems(spec: Spec, strengthened: bool = True) -> list[Problem]:
    """The problem of each template, with the most promising local guarantee of each demand that has one."""
    seats = seats_of(spec)
    choice = first_choice(demands_of(spec, spec.with_role(Role.GUARANTEE), seats))
    return [Hub(spec, strengthened=strengthened).problem(seat, choice) for seat in seats]


def first_choice(demands: Iterable[Demand]) -> Choice:
    """The best local guarantee of each demand, unless even that one gives up a part of it."""
    return [
        (demand, demand.local_guarantees[0])
        for demand in demands
        if demand.local_guarantees and not demand.local_guarantees[0].gave_up
    ]


def quiet_of(choice: Choice) -> Quiet:
    return frozenset(value for _, local in choice for value in local.quiet)


def token_rules(quiet: Quiet) -> Obligation:
    """They hold whatever the inputs do, so exclusion outlasts a broken assumption."""
    return Obligation((), (*DISCIPLINE, *conjuncts(always(quiet_condition(quiet)))))


def assume_guarantee(
    assumptions: Sequence[Formula], guarantees: Sequence[Formula], strengthened: bool
) -> list[Obligation]:
    """Strengthened, the safety guarantees have only the safety assumptions."""
    safety = [each for each in guarantees if strengthened and is_safety(each)]
    rest = [each for each in guarantees if each not in safety]
    parts = ((tuple(filter(is_safety, assumptions)), safety), (tuple(assumptions), rest))
    return [Obligation(assumed, tuple(dict.fromkeys(kept))) for assumed, kept in parts if kept]


def _local(choice: Choice, seat: Seat, conditional: bool) -> list[Formula]:
    formulas = (local.at(seat) for demand, local in choice if demand.conditional is conditional)
    return [part for formula in formulas for part in conjuncts(formula)]


def _without_idle_inputs(assumptions: Sequence[Formula], guarantees: Sequence[Formula], spec: Spec) -> list[Formula]:
    """Quantify away the inputs that only invariants on inputs mention: a template has no use for them."""
    inputs = set(RingSignals(spec).readable_bits)

    def is_invariant(formula: Formula) -> bool:
        return formula.op is Op.ALWAYS and not formula.args[0].temporal and inputs.issuperset(names_in(formula))

    invariants = list(filter(is_invariant, assumptions))
    others = [each for each in assumptions if each not in invariants]
    idle = set(names_in(*invariants)) - set(names_in(*others, *guarantees))
    if not idle:
        return list(assumptions)
    invariant = always(for_some(sorted(idle), all_of(each.args[0] for each in invariants)))
    return others if invariant is TRUE else [*others, invariant]
