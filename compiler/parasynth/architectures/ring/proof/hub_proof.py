"""Model-checks the hub's obligations on the template circuits, whoever made them.

The token rules give one token in every cycle. The release, checked with no promise that the token returns,
makes it go round. Then every process of every ring sees a run of the hub, and keeps its local guarantees.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import TRUE, Formula, all_of, always
from parasynth_hdl.model.spec import Timing

from ....check.circuit.cone import Fanin
from ....check.findings import Status
from ....check.formulas import check_goals
from ....check.goals import Goal
from ....runtime.deadline import Deadline
from ...proof.negation import is_safety
from ...proof.ring_signals import RingSignals
from .demands import Demand, local_assumptions
from .hub import DISCIPLINE, RELEASE, STARTS, arrivals, token_bits, token_returns
from .local_guarantees import LocalGuarantee
from .localising import Quiet, quiet_condition
from .seats import SEATS, Seat, template_circuit

# Assumptions, and what they must imply.
_Goal = tuple[tuple[Formula, ...], Formula]
_Goals = Mapping[Seat, _Goal]


@dataclass(frozen=True)
class HubProof:
    local_guarantees: Mapping[Demand, LocalGuarantee] = field(default_factory=dict)  # by which each proved demand holds
    obstacle: str = ""  # why the token may not go round; if set, only exclusion can be proved


def keeps_token_rules(design: Design, deadline: Deadline, jobs: int) -> bool:
    return not prove_by_hub(design, (), deadline, jobs).obstacle


def prove_by_hub(design: Design, demands: Sequence[Demand], deadline: Deadline, jobs: int) -> HubProof:
    circuits = {seat: template_circuit(design, seat) for seat in SEATS}
    if obstacle := next(filter(None, (_structural_fault(design, each) for each in circuits.values())), None):
        return HubProof(obstacle=obstacle)
    checker = _TemplateChecker(circuits, deadline, jobs)
    values = sorted({value for demand in demands for local in demand.local_guarantees for value in local.quiet})
    rules = {seat: ((), all_of((*STARTS[seat], *DISCIPLINE))) for seat in SEATS}
    lemmas = [dict.fromkeys(SEATS, ((), _lemma(value))) for value in values]
    keeps_rules, *are_quiet = checker.hold([rules, *lemmas])
    if not keeps_rules:
        return HubProof(obstacle="the processes were not shown to take turns one at a time")
    quiet = frozenset(value for value, holds in zip(values, are_quiet, strict=True) if holds)
    return _prove_local_guarantees(_Obligations(design, quiet), demands, checker)


def _lemma(value: tuple[str, bool]) -> Formula:
    return always(quiet_condition(frozenset({value})))


class _Obligations:
    """What each template must be shown to do. `quiet` has the values that hold whatever the inputs do.

    Only those may serve to localise the assumptions; one that needs the assumptions would make a circle.
    """

    def __init__(self, design: Design, quiet: Quiet) -> None:
        self._spec, self._token, self._quiet = design.spec, design.token, quiet
        self._assumed = {seat: local_assumptions(design.spec, seat, quiet) for seat in SEATS}

    def release(self, conditional: bool) -> _Goals:
        return {seat: (self._environment(seat, conditional), RELEASE) for seat in SEATS}

    def allows(self, local: LocalGuarantee) -> bool:
        """Under a scheduler, the assumptions say nothing of a Mealy output between the steps."""
        return local.quiet <= self._quiet or self._spec.moore or self._spec.timing is Timing.SYNCHRONOUS

    def of(self, demand: Demand, local: LocalGuarantee) -> list[_Goals]:
        wanted = [dict.fromkeys(SEATS, _lemma(value)) for value in sorted(local.quiet - self._quiet)]
        wanted += [] if local.is_exclusion else [dict(local.formulas)]
        if not demand.conditional and all(is_safety(f) for formulas in wanted for f in formulas.values()):
            return [{seat: (self._environment(seat, False), each[seat]) for seat in SEATS} for each in wanted]
        assumed = {seat: (*self._environment(seat, demand.conditional), token_returns(self._token)) for seat in SEATS}
        goals: list[_Goals] = [{seat: (assumed[seat], each[seat]) for seat in SEATS} for each in wanted]
        return [self.release(demand.conditional), *goals] if goals else []

    def _environment(self, seat: Seat, conditional: bool) -> tuple[Formula, ...]:
        return *(self._assumed[seat] if conditional else ()), arrivals(seat, self._token)


def _prove_local_guarantees(
    obligations: _Obligations, demands: Sequence[Demand], checker: _TemplateChecker
) -> HubProof:
    """The most promising local guarantee of each demand first; the others only where that one fails."""
    usable = {demand: list(filter(obligations.allows, demand.local_guarantees)) for demand in demands}
    release = obligations.release(conditional=True)
    proved: dict[Demand, LocalGuarantee] = {}
    for chosen in (slice(0, 1), slice(1, None)):
        trials = [
            (demand, local)
            for demand, local_guarantees in usable.items()
            if demand not in proved
            for local in local_guarantees[chosen]
        ]
        checker.hold([release, *(goals for trial in trials for goals in obligations.of(*trial))])
        for demand, local in trials:
            if all(checker.hold(obligations.of(demand, local))):
                proved.setdefault(demand, local)
    (releases,) = checker.hold([release])
    return HubProof(proved, "" if releases else "the assumptions about a process were not shown to end its turn")


class _TemplateChecker:
    """Checks goals in batches, each once."""

    def __init__(self, circuits: Mapping[Seat, Aig], deadline: Deadline, jobs: int) -> None:
        self._circuits, self._deadline, self._jobs = circuits, deadline, jobs
        self._known: dict[Seat, dict[_Goal, bool]] = {seat: {} for seat in circuits}

    def hold(self, batch: Sequence[_Goals]) -> list[bool]:
        for seat in self._circuits:
            self._decide(seat, (goals[seat] for goals in batch))
        return [all(self._known[seat][goal] for seat, goal in goals.items()) for goals in batch]

    def _decide(self, seat: Seat, wanted: Iterable[_Goal]) -> None:
        known = self._known[seat]
        fresh = [goal for goal in dict.fromkeys(wanted) if goal not in known]
        known.update((goal, goal[1] is TRUE) for goal in fresh)
        if open_goals := [goal for goal in fresh if not known[goal]]:
            goals = [Goal(str(number), *goal) for number, goal in enumerate(open_goals)]
            findings = check_goals(self._circuits[seat], goals, self._deadline, self._jobs)
            known.update((goal, each.status is Status.HOLDS) for goal, each in zip(open_goals, findings, strict=True))


def _structural_fault(design: Design, circuit: Aig) -> str | None:
    signals = RingSignals(design.spec)
    driven = {*signals.synthesized_bits, *token_bits(design.token)}
    moore = driven if design.spec.moore else token_bits(design.token)
    if set(circuit.inputs) != set(signals.readable_bits) or not circuit.outputs.keys() >= driven:
        return "the templates do not have the signals of the spec"
    inputs, fanin = set(circuit.inputs.values()), Fanin(circuit)
    late = [bit for bit in sorted(moore) if inputs.intersection(fanin.sources([circuit.outputs[bit]]))]
    return f"{late[0]} depends on an input of the same cycle" if late else None
