"""Decides invariants of a circuit that may have wide data, by a race of methods that suit such circuits."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, always, atom, names_in
from parasynth_hdl.model.trace import Trace

from ..policy import CheckingInvariants
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from .abc.batches import decide_with_abc
from .agenda import Agenda, Answer
from .circuit.cone import cone_of, extensible
from .findings import Finding, Status
from .formulas import TIME_LIMIT_NOTE, raced_findings, trace_of
from .goals import Goal
from .induction import decide_by_induction
from .slices import decide_by_slices
from .symbolic.counters.decision import decide_by_acceleration
from .symbolic.linear import decide_with_bdds

_BDD_LATCHES = 200
_POLICY = CheckingInvariants()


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
    racers, note = _jobs(circuit, agenda, bits), f"{TIME_LIMIT_NOTE}; raise --timeout"
    found |= {
        each.label: each for each in raced_findings(agenda.goals, list(bits), agenda, racers, deadline, jobs, note)
    }
    return {label: found[label] for label in invariants}


def _jobs(circuit: Aig, agenda: Agenda, bits: Mapping[int, tuple[str, bool]]) -> Iterator[Job]:
    yield _POLICY.induction.job("the induction", _verdicts, decide_by_induction, circuit, agenda, bits)
    yield _POLICY.slices.job("the check by slices", _verdicts, decide_by_slices, circuit, agenda, bits)
    yield _POLICY.abc.job("the ABC check", _verdicts, decide_with_abc, circuit, agenda, list(bits))
    if len(cone_of(circuit, [name for name, _ in bits.values()]).aig.latches) <= _BDD_LATCHES:
        for name, method in (("the BDD check", decide_with_bdds), ("the check of counters", decide_by_acceleration)):
            yield _POLICY.deep_counters.job(name, _verdicts, method, circuit, agenda, list(bits))


def _verdicts(
    method: Callable[..., Iterator[Answer]], circuit: Aig, agenda: Agenda, which: object
) -> Iterator[tuple[int, Trace | None]]:
    for number, run in method(circuit, agenda, which):
        yield number, trace_of(circuit, agenda.goals[number], run)
