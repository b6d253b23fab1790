"""Proves facts that hold within one cycle, whatever the inputs and latches are."""

from __future__ import annotations

from parasynth_hdl.aiger import write_aiger
from parasynth_hdl.circuits import ConeCopier
from parasynth_hdl.model.aig import HIGH, LOW, Aig

from ...runtime.abc import run_abc
from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from .cone import Fanin, fresh_input


def is_never_high(circuit: Aig, literal: int, deadline: Deadline) -> bool:
    """Raises TimeoutError or JobFailed."""
    if literal in (LOW, HIGH):
        return literal == LOW
    fanin, miter = Fanin(circuit), Aig()
    copier = ConeCopier(miter, fanin.operands)
    for source in sorted(fanin.sources([literal])):
        copier.define(source, fresh_input(miter))
    miter.outputs["high"] = copier.copy(literal)
    log = run_abc("read_aiger {miter}; drw; dsat", {"miter": write_aiger(miter, binary=True)}, deadline=deadline).log
    answers = {line.split()[0] for line in log.splitlines() if line.strip()} & {"SATISFIABLE", "UNSATISFIABLE"}
    if len(answers) != 1:
        raise JobFailed(f"ABC gave no answer: {log.strip()[-200:]}")
    return "UNSATISFIABLE" in answers
