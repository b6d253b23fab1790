"""The game of one process against a selector: it keeps its own guarantees, and its grant follows its wins.

It is steered to ask whenever it needs a grant and can use one, and to keep a grant no longer than it must. That is
what the guarantees about several processes usually take; the proof decides whether it does.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from parasynth_hdl.model.design import WIN, want_name
from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    always,
    any_of,
    atom,
    eventually,
    iff,
    implies,
    names_in,
    next_step,
)
from parasynth_hdl.model.spec import Role

from ....engines.game.staged import StagedProblem
from ....engines.problem import Interface, Obligation, Problem
from ...proof.negation import is_safety
from .instances import Instance
from .plans import Plan, Purpose, Tier

_WINS = atom(WIN)
# Large enough that a process has two neighbours which are not special.
_SIZE = 4


@dataclass(frozen=True)
class ProcessGame:
    plan: Plan
    special: bool
    live: bool  # with the liveness guarantees; most processes keep them just by asking
    trusting: bool = False  # without the guarantees of the special process alone, which the others may see to

    def problem(self) -> StagedProblem:
        spec, signals = self.plan.probe.spec, self._instance.signals
        known = self._local(list(signals.register_facts()))
        assumed = [*known, *self._local([*self._stated(Role.ASSUME), *self._wire_facts()])]
        own = self._local(self._stated(Role.GUARANTEE))
        if self.trusting:
            common = replace(self, special=False)._local(self._stated(Role.GUARANTEE))
            own = [each for each in own if each in common]
        kept = [*own, *self._duties()]
        if self.live:
            assumed.append(implies(always(eventually(self._wants(self._asks_in))), always(eventually(_WINS))))
            kept.append(always(eventually(~self._wants(Purpose.KEEP))))
        obligations = (Obligation(tuple(known), tuple(self._promises())), Obligation(tuple(assumed), tuple(kept)))
        preferences = tuple(self._preferences())
        read = set(names_in(*(each.formula for each in obligations), *preferences))
        interface = Interface(
            inputs=(*(bit for bit in signals.readable_bits if bit in read), WIN),
            outputs=(*signals.synthesized_bits, *self._offers),
            moore=frozenset(signals.synthesized_bits if spec.moore else ()),
        )
        return StagedProblem(Problem(interface, obligations), self._offers, (WIN,), self._rules(), preferences)

    @cached_property
    def _instance(self) -> Instance:
        return Instance(self.plan.probe.spec, _SIZE)

    @property
    def _offers(self) -> tuple[str, ...]:
        return tuple(map(want_name, range(len(self.plan.tiers))))

    @property
    def _tiers(self) -> list[tuple[Formula, Tier]]:
        return list(zip(map(atom, self._offers), self.plan.tiers, strict=True))

    @property
    def _asks_in(self) -> Purpose:
        in_background = self.special and self._wants(Purpose.BACKGROUND) is not FALSE
        return Purpose.BACKGROUND if in_background else Purpose.REQUEST

    def _wants(self, *purposes: Purpose) -> Formula:
        return any_of(want for want, tier in self._tiers if tier.purpose in purposes)

    def _stated(self, role: Role) -> list[Formula]:
        return [each.formula for each in self._instance.spec.with_role(role)]

    def _local(self, formulas: Sequence[Formula]) -> list[Formula]:
        instance, signals = self._instance, self._instance.signals
        readings = [signals.unwired(each, self.plan.probe.read) for each in formulas]
        end = _SIZE - 1 if self.plan.probe.last_is_special else 0
        parts = instance.parts(readings)
        local = dict.fromkeys(
            each for process in ([end] if self.special else [1, 2]) for each in instance.local(process, parts)
        )
        return [each for each in local if self.live or is_safety(each)]

    def _wire_facts(self) -> list[Formula]:
        """Of the wires that it reads. The others are inlined."""
        return [
            fact for fact in self._instance.signals.wire_facts() if self.plan.probe.read.intersection(names_in(fact))
        ]

    def _rules(self) -> Formula:
        """A process wins only if it wants to, and it does win a first class that it need not share."""
        (first, top), *_ = self._tiers
        certain = first if top.purpose in (Purpose.KEEP, Purpose.PRIVILEGE) else FALSE
        return implies(_WINS, self._wants(*Purpose)) & implies(certain, _WINS)

    def _promises(self) -> Iterator[Formula]:
        """They hold whatever the inputs do, so exclusion outlasts a broken assumption."""
        probe = self.plan.probe
        granted, owns_at_reset = probe.grant.formula, self.special and probe.starts_owned
        yield always(implies(next_step(granted, probe.delay), _WINS))
        yield from (next_step(~granted, cycle) for cycle in range(0 if not owns_at_reset else probe.delay, probe.delay))
        holds_on = self._wants(Purpose.KEEP, Purpose.STAY)
        yield always(implies(next_step(holds_on), _WINS))
        yield TRUE if owns_at_reset else ~holds_on
        yield TRUE if self.special else always(~self._wants(Purpose.PRIVILEGE, Purpose.BACKGROUND, Purpose.HOME))
        yield from (
            always(implies(want, tier.members)) for want, tier in self._tiers if tier.purpose is Purpose.REQUEST
        )

    def _duties(self) -> Iterator[Formula]:
        probe, keeps = self.plan.probe, self._wants(Purpose.KEEP)
        # Only a holder may sit on its place without using it.
        yield always(implies(_WINS & ~keeps, next_step(probe.grant.formula, probe.delay)))
        if keeps is not FALSE:
            yield probe.must_keep(keeps, self.plan.need)

    def _preferences(self) -> Iterator[Formula]:
        probe = self.plan.probe
        yield probe.grant.formula
        for purpose in (Purpose.KEEP, Purpose.PRIVILEGE):
            for want, tier in self._tiers:
                if tier.purpose is purpose:
                    yield ~want if purpose is Purpose.KEEP else iff(want, tier.members)
        # It does not matter what else a process wants while it is sure to win.
        sure = self._wants(Purpose.KEEP, Purpose.PRIVILEGE) & self._tiers[0][0]
        for want, tier in self._tiers:
            if tier.purpose in (Purpose.REQUEST, Purpose.BACKGROUND):
                yield sure | iff(want, self.plan.need & tier.members if tier.purpose is self._asks_in else FALSE)
        if (by_default := self._wants(Purpose.STAY, Purpose.HOME)) is not FALSE:
            yield sure | by_default | self._wants(self._asks_in)
