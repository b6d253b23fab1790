"""Decides invariants of a circuit that may have wide data, by a race of methods that suit such circuits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, always, atom, names_in
from parasynth_hdl.model.trace import Trace

from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..runtime.race import race
from .abc.batches import decide_with_abc
from .agenda import Agenda, Answer
from .circuit.cone import cone_of, extensible
from .findings import Finding, Status
from .formulas import TIME_LIMIT_NOTE, TOO_LONG_NOTE
from .goals import Goal
from .induction import decide_by_induction
from .replay import TOO_LONG, counterexample
from .slices import decide_by_slices
from .symbolic.counters.decision import decide_by_acceleration
from .symbolic.linear import decide_with_bdds

_BDD_LATCHES = 200
_LATE_SECONDS = 2.0  # BDDs and loop acceleration are for deep counters, which the others do not finish


def check_invariants(
    circuit: Aig, invariants: Mapping[str, Formula], deadline: Deadline, jobs: int
) -> dict[str, Finding]:
    """Each is a constant, an atom or its negation."""
    found = {label: Finding(label, Status.HOLDS) for label, each in invariants.items() if each is TRUE}
    labels = [label for label in invariants if label not in found]
    if not labels:
        return found
    circuit = extensible(circuit)
    circuit.probes["(low)"] = 0
    formulas = [atom("(low)") if invariants[label] is FALSE else invariants[label] for label in labels]
    agenda = Agenda([Goal(label, (), always(each)) for label, each in zip(labels, formulas, strict=True)])
    bits = {number: (names_in(each)[0], each.op is Op.ATOM) for number, each in enumerate(formulas)}
    failures = []
    with race(_jobs(circuit, agenda, bits), deadline, jobs) as reports:
        for report in reports:
            if report.ended:
                failures += [report.failure] if report.failure else []
                continue
            number, trace = report.value
            agenda.settle(number)
            found.setdefault(labels[number], _finding(labels[number], trace))
            if len(found) == len(invariants):
                break
    note = "; ".join([*dict.fromkeys(failures), *([f"{TIME_LIMIT_NOTE}; raise --timeout"] if deadline.passed else [])])
    return {label: found.get(label) or Finding(label, Status.UNKNOWN, note=note) for label in invariants}


def _finding(label: str, trace: Trace | None) -> Finding:
    if trace is None:
        return Finding(label, Status.HOLDS)
    return Finding(label, Status.FAILS, trace) if trace.cycles else Finding(label, Status.FAILS, note=TOO_LONG_NOTE)


def _jobs(circuit: Aig, agenda: Agenda, bits: Mapping[int, tuple[str, bool]]) -> Iterator[Job]:
    yield Job("the induction", _verdicts, (decide_by_induction, circuit, agenda, bits), 2.0)
    yield Job("the check by slices", _verdicts, (decide_by_slices, circuit, agenda, bits), 4.0, 0.2)
    yield Job("the ABC check", _verdicts, (decide_with_abc, circuit, agenda, list(bits)), 2.0, 0.1)
    if len(cone_of(circuit, [name for name, _ in bits.values()]).aig.latches) <= _BDD_LATCHES:
        for name, method in (("the BDD check", decide_with_bdds), ("the check of counters", decide_by_acceleration)):
            yield Job(name, _verdicts, (method, circuit, agenda, list(bits)), 0.5, _LATE_SECONDS)


def _verdicts(
    method: Callable[..., Iterator[Answer]], circuit: Aig, agenda: Agenda, which: object
) -> Iterator[tuple[int, Trace | None]]:
    for number, run in method(circuit, agenda, which):
        if run is None or run is TOO_LONG:
            yield number, None if run is None else Trace(())
        else:
            yield number, counterexample(circuit, agenda.goals[number], run)
