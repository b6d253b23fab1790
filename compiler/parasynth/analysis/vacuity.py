"""Properties that say nothing: those that are always true, and those that the assumptions alone imply.

Outputs are free here even where wiring or a register defines them, since that is part of the circuit.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    conjuncts,
    grows_with_size,
    names_in,
    postorder,
    substitute,
)
from parasynth_hdl.model.spec import Direction, Kind, Property, Role, Spec
from parasynth_hdl.model.wording import SpecWarning

from ..architectures.proof.wired_bits import wire_definitions
from .naming import about, contradiction, named
from .plain_ltl import PlainLtl, grounded, roomy_size
from .runs import OutOfWork, Runs, Work

_WORK_PER_QUESTION = 600_000
_WORK_PER_PASS = 1_500_000
_SETUP_COST = 2_000


def always_true(spec: Spec) -> Iterator[SpecWarning]:
    questions = _Questions(spec)
    for each in spec.properties:
        if questions.follows(each.formula, (), with_wires=each.role is not Role.ASSUME or spec.size is not None):
            fault = "is always true, so it assumes nothing" if each.role is Role.ASSUME else "is true of every circuit"
            yield about(each, f"{named(each)} {fault}")


def contradictory_assumptions(spec: Spec) -> Iterator[SpecWarning]:
    if needed := _Questions(spec).premises_for(FALSE):
        yield contradiction(needed)


def implied_by_assumptions(spec: Spec) -> Iterator[SpecWarning]:
    questions = _Questions(spec)
    for each in spec.claimed:
        if each.under_assumptions and (needed := questions.premises_for(each.formula)):
            yield about(each, f"{named(each)} follows from {named(*needed)} alone, whatever the circuit does")


def least_subset(items: Sequence[Property], enough: Callable[[list[Property]], bool]) -> list[Property]:
    """Given that all the items are enough, some of them from which none can be dropped."""
    needed = list(items)
    for each in items:
        if enough(rest := [other for other in needed if other is not each]):
            needed = rest
    return needed


class _Questions:
    """A question that takes too much work gets the answer no."""

    def __init__(self, spec: Spec) -> None:
        self._spec, self._all_work = spec, Work(_WORK_PER_PASS)
        # A guarded process reads held copies of its inputs, which a path cannot choose.
        chosen = () if spec.kind is Kind.GUARDED else spec.with_direction(Direction.INPUT)
        self._inputs = {signal.name for signal in chosen}
        self._wires = {each.name: each for each in spec.with_direction(Direction.LOCAL) if each.wiring}
        self._reads = {each: self._signals_in(each.formula) for each in spec.with_role(Role.ASSUME)}

    def premises_for(self, goal: Formula) -> list[Property]:
        """Assumptions that imply the goal together; none if they do not."""
        premises = list(self._reads) if goal is FALSE else self._linked(goal)
        if premises and self.follows(goal, premises):
            return least_subset(premises, lambda rest: self.follows(goal, rest))
        return []

    def follows(self, goal: Formula, premises: Sequence[Property], with_wires: bool = True) -> bool:
        formulas, work = [goal, *(each.formula for each in premises)], Work(_WORK_PER_QUESTION, self._all_work)
        with contextlib.suppress(OutOfWork):
            return all(self._follows_at(n, formulas, with_wires, work) for n in self._sizes(formulas, work))
        return False

    def _sizes(self, formulas: Sequence[Formula], work: Work) -> Iterator[int]:
        """The cheap ones first, since most properties are seen to say something there."""
        work.spend(_SETUP_COST)
        size = self._spec.size
        if size is None:
            yield from dict.fromkeys((2, 3, 1, roomy_size(*formulas)))
        elif any(node.free for node in postorder(*formulas)) or any(map(grows_with_size, formulas)):
            yield from dict.fromkeys((min(2, size), size))
            # A mutex for one client is empty, and no slip.
            if grounded(formulas[0], size, work) is TRUE:
                yield max(size, roomy_size(*formulas))
        else:
            yield size

    def _follows_at(self, n: int, formulas: Sequence[Formula], with_wires: bool, work: Work) -> bool:
        wires = self._definitions(formulas, n, work) if with_wires else {}
        plain = PlainLtl(work, self._inputs)
        goal, *premises = (plain.of(substitute(grounded(each, n, work), wires)) for each in formulas)
        runs = Runs(premises, work)
        return not any(runs.allow(~part) for part in conjuncts(goal))

    def _definitions(self, formulas: Sequence[Formula], n: int, work: Work) -> dict[Formula, Formula]:
        wires = tuple(self._wires[name] for name in self._signals_in(*formulas) if name in self._wires)
        for wiring in (signal.wiring for signal in wires if signal.wiring):
            work.spend(_SETUP_COST * sum(n ** len(node.free) for node in postorder(*wiring.bits)) // 32)
        return wire_definitions(replace(self._spec, signals=wires), n)

    def _signals_in(self, *formulas: Formula) -> dict[str, None]:
        """Also those behind wired locals."""
        found: dict[str, None] = {}
        pending = names_in(*formulas)
        while pending:
            if (name := pending.pop()) not in found:
                found[name] = None
                wiring = self._wires[name].wiring if name in self._wires else None
                pending += names_in(*wiring.bits) if wiring else ()
        return found

    def _linked(self, goal: Formula) -> list[Property]:
        """The assumptions that share signals with the goal, directly or through one another."""
        signals, linked = set(self._signals_in(goal)), set[Property]()
        with contextlib.suppress(OutOfWork):
            while new := [e for e, reads in self._reads.items() if e not in linked and not signals.isdisjoint(reads)]:
                self._all_work.spend(len(self._reads))
                linked.update(new)
                signals.update(name for each in new for name in self._reads[each])
        return [each for each in self._reads if each in linked]
