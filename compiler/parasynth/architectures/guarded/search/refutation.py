"""Proves a guarded spec unrealizable by giving the system more power than any templates have.

One machine sees all inputs, sets all outputs, and decides when each process reads its next input, as long as
every process does so again and again. If it loses at some size, so do all templates.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.guarded.signals import ground_bit, own_inputs, template_bits
from parasynth_hdl.model.formula import Formula, all_of, always, atom, eventually, iff, next_step
from parasynth_hdl.model.spec import Spec

from ....engines import portfolio
from ....engines.problem import Obligation, Problem
from ....options import Options
from ....runtime.deadline import Deadline
from ....verdict import Verdict
from ...counter_strategies import checked_refutation
from ...fixed_size import central_spec, machine_problem
from ...interface import Synthesis

_SIZES = (1, 2, 3)


def refute(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    linear = replace(spec, properties=tuple(each for each in spec.properties if not each.formula.branching))
    for size in _SIZES:
        problem = _central_problem(linear, size)
        limit = options.policy.guarded.refutation_per_size.deadline(deadline)
        outcome = portfolio.solve(problem, Options(jobs=1), limit)
        if checked_refutation(problem, outcome, deadline).verdict is Verdict.UNREALIZABLE:
            reason = f"at n = {size}, not even one machine that sees every input and schedules every process meets it"
            return Synthesis(Verdict.UNREALIZABLE, outcome.engine, reason=reason, refuted_size=size)
    return Synthesis(Verdict.UNKNOWN, "game")


def _central_problem(spec: Spec, size: int) -> Problem:
    free = machine_problem(central_spec(spec, size))
    turns: list[Formula] = []
    holds: list[Formula] = []
    for process in (*range(size), None):
        bits = [atom(ground_bit(bit, process)) for bit in template_bits(own_inputs(spec, process is not None))]
        if bits:
            turns.append(atom(ground_bit("scheduler.turn", process)))
            holds.append(always(turns[-1] | all_of(iff(bit, next_step(bit)) for bit in bits)))
    obligations = [Obligation((*each.assumptions, *holds), each.guarantees) for each in free.obligations]
    obligations.append(Obligation(tuple(holds), tuple(always(eventually(turn)) for turn in turns)))
    interface = replace(free.interface, outputs=(*free.interface.outputs, *(turn.name for turn in turns)))
    return Problem(interface, tuple(obligations))
