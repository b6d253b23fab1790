"""Decides ground formulas on a circuit, by racing BDDs against ABC."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import FALSE, Formula, longest_count
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.unrolling import rolled

from ..policy import Checking, Slot
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..runtime.race import race
from .abc.batches import decide_with_abc
from .agenda import Agenda, Answer
from .findings import Finding, Status
from .goals import Goal, split
from .replay import TOO_LONG, Run, counterexample
from .retiming import retimed
from .symbolic.branching import BranchingChecker
from .symbolic.counters.decision import decide_by_acceleration
from .symbolic.linear import decide_with_bdds
from .symbolic.stepwise.decision import prove_stepwise
from .wandering import refute_by_wandering

TIME_LIMIT_NOTE = "the time limit ended the check"
TOO_LONG_NOTE = "the counterexample is too long to show"

Method = Callable[[Aig, Agenda, Sequence[int]], Iterator[Answer]]
METHODS: Mapping[str, Method] = {
    "the BDD check": decide_with_bdds,
    "the ABC check": decide_with_abc,
    "the check of counters": decide_by_acceleration,
}
# Each of those can decide any goal. The random search only refutes, and the stepwise check only proves.
_ALL_METHODS: Mapping[str, Method] = {
    "the random search": refute_by_wandering,
    **METHODS,
    "the stepwise check": prove_stepwise,
}

_FEW_LATCHES = 40  # up to here, many free inputs do not slow the stepwise check
_BDD_LATCHES = 200  # up to here, BDDs usually finish first
_ROOM_FOR_COUNTERS = range(10, 400)  # latches
_FEW_GATES = 3  # for each latch: so sparse a circuit suits the tableaux as well
_MANY_STEPS = 100  # from a count this long, going cycle by cycle is slow
_POLICY = Checking()

_Verdicts = Iterator[tuple[int, Trace | None]]


@dataclass(frozen=True)
class _Task:
    circuit: Aig
    agenda: Agenda
    # Counterexamples are replayed on the circuit as it was given, against the goal that each part came from.
    original: Aig
    owners: Sequence[Goal]


def check_formulas(
    circuit: Aig, assumptions: Sequence[Formula], properties: Mapping[str, Formula], deadline: Deadline, jobs: int = 1
) -> list[Finding]:
    """For each label: on every path from reset, do the assumptions imply its formula?

    Formulas are ground, over the circuit's inputs, outputs and probes.
    """
    goals = [Goal(label, tuple(assumptions), formula) for label, formula in properties.items()]
    return check_goals(circuit, goals, deadline, jobs)


def check_goals(
    circuit: Aig,
    goals: Sequence[Goal],
    deadline: Deadline,
    jobs: int = 1,
    methods: Mapping[str, Method] = _ALL_METHODS,
    abc_first: bool = False,
) -> list[Finding]:
    """One finding for each goal, by the deadline. `abc_first` suits a circuit with many free inputs."""
    goals = [replace(x, formula=rolled(x.formula)) for x in goals]
    searched, restated = retimed(circuit, goals)
    parts = [(owner, part) for owner, goal in enumerate(restated) for part in split(goal)]
    agenda = Agenda([part for _, part in parts])
    task = _Task(searched, agenda, circuit, [goals[owner] for owner, _ in parts])
    return raced_findings(goals, [owner for owner, _ in parts], agenda, _jobs(task, methods, abc_first), deadline, jobs)


def raced_findings(
    goals: Sequence[Goal],
    owners: Sequence[int],
    agenda: Agenda,
    racers: Iterable[Job],
    deadline: Deadline,
    jobs: int,
    time_limit_note: str = TIME_LIMIT_NOTE,
) -> list[Finding]:
    """The racers report on the agenda's parts. `owners` has the number of the goal that each part came from."""
    left: list[set[int]] = [set() for _ in goals]
    for number, owner in enumerate(owners):
        left[owner].add(number)
    traces: dict[int, Trace] = {}
    failures = []
    with race(racers, deadline, jobs) as reports:
        for report in reports:
            if report.ended:
                failures += [report.failure] if report.failure else []
                continue
            number, trace = report.value
            owner = owners[number]
            if trace is not None:
                traces.setdefault(owner, trace)
            for each in (number,) if trace is None else tuple(left[owner]):
                agenda.settle(each)
                left[owner].discard(each)
            if not any(left):
                break
    note = "; ".join([*dict.fromkeys(failures), *([time_limit_note] if deadline.passed else [])])
    return [_finding(goal, traces.get(owner), note if left[owner] else None) for owner, goal in enumerate(goals)]


def _finding(goal: Goal, trace: Trace | None, why_open: str | None) -> Finding:
    if trace is not None and not trace.cycles:
        return Finding(goal.label, Status.FAILS, note=TOO_LONG_NOTE)
    if trace is not None:
        return Finding(goal.label, Status.FAILS, trace)
    return Finding(goal.label, Status.HOLDS) if why_open is None else Finding(goal.label, Status.UNKNOWN, note=why_open)


def _jobs(task: _Task, methods: Mapping[str, Method], abc_first: bool) -> Iterator[Job]:
    agenda = task.agenda
    if linear := [number for number, goal in enumerate(agenda.goals) if not goal.branching]:
        for name, method, slot in _slots(task, methods, abc_first):
            yield slot.job(name, _linear_verdicts, method, task, linear)
    if branching := [number for number, goal in enumerate(agenda.goals) if goal.branching]:
        yield Job("the CTL* check", _branching_verdicts, (task.original, agenda, branching))


def _slots(task: _Task, methods: Mapping[str, Method], abc_first: bool) -> Iterator[tuple[str, Method, Slot]]:
    """The methods that suit the task."""
    goals, latches = task.agenda.goals, len(task.circuit.latches)
    # Against `false` any run that keeps the assumptions will do, which is quicker to find than all states.
    any_run = all(goal.formula is FALSE and goal.assumptions for goal in goals)
    favourite: Method = decide_with_abc if abc_first or any_run or latches > _BDD_LATCHES else decide_with_bdds
    other = _POLICY.other
    longest = longest_count(*(each for goal in goals for each in (goal.formula, *goal.assumptions)))
    if longest >= _MANY_STEPS and latches <= _BDD_LATCHES:
        favourite, other = decide_by_acceleration, _POLICY.other_beside_acceleration
    stepwise = favourite is decide_with_bdds or (abc_first and not any_run and latches <= _FEW_LATCHES)
    stepwise_leads = stepwise and len(task.circuit.gates) >= _FEW_GATES * latches
    stepwise_leads &= not any(goal.branching for goal in goals)  # it would starve the CTL* check
    for name, method in methods.items():
        slot = _POLICY.favourite if method in (favourite, refute_by_wandering) else other
        if (method is refute_by_wandering and not any_run) or (method is prove_stepwise and not stepwise):
            continue
        if method is decide_by_acceleration and len(methods) > 1:
            if not longest and latches not in _ROOM_FOR_COUNTERS:
                continue
            method = partial(decide_by_acceleration, alone=False)
        yield name, method, _POLICY.leading_stepwise if stepwise_leads and method is prove_stepwise else slot


def _linear_verdicts(method: Method, task: _Task, numbers: Sequence[int]) -> _Verdicts:
    """A run must break the whole goal that its part came from, where one path can."""
    for number, run in method(task.circuit, task.agenda, numbers):
        goal = task.agenda.goals[number] if task.owners[number].branching else task.owners[number]
        yield number, trace_of(task.original, goal, run)


def trace_of(circuit: Aig, goal: Goal, run: Run | None) -> Trace | None:
    """A method's answer as a racer reports it: a run that is too long to show has no cycles."""
    if run is None:
        return None
    return Trace(()) if run is TOO_LONG else counterexample(circuit, goal, run)


def _branching_verdicts(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> _Verdicts:
    checker = BranchingChecker(circuit, [agenda.goals[number] for number in numbers])
    for number in filter(agenda.is_open, numbers):
        yield number, checker.counterexample(agenda.goals[number])
