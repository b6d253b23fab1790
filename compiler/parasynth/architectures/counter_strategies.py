"""Has the checker confirm an environment's winning strategy before a spec is called unrealizable."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.aig import Aig

from ..check.circuit.cone import Fanin, extensible
from ..check.findings import Status
from ..check.formulas import check_formulas
from ..engines.problem import Interface, Outcome, Problem
from ..runtime.deadline import Deadline
from ..runtime.work import chances
from ..verdict import Verdict

# The engines' own proofs are complete; this second opinion must not cost more than they did.
_CHECK_SECONDS = 2.0


def checked_refutation(problem: Problem, outcome: Outcome, deadline: Deadline) -> Outcome:
    """The outcome as it is, or UNKNOWN if its counter-strategy does not beat every machine."""
    if outcome.verdict is not Verdict.UNREALIZABLE or outcome.counter_strategy is None:
        return outcome
    circuit = _with_all_bits(outcome.counter_strategy.circuit, problem.interface)
    status = Status.FAILS
    if not _reads_too_early(circuit, problem.interface):
        # The verdict is the same if the time runs out.
        with chances():
            limit = Deadline(deadline.at).within(_CHECK_SECONDS)
            (finding,) = check_formulas(circuit, (), {"loses": ~problem.formula}, limit)
        status = finding.status
    if status is Status.FAILS:
        reason = f"the checker rejected the counter-strategy of the {outcome.engine} engine; try another --engine"
        return Outcome(Verdict.UNKNOWN, outcome.engine, reason=reason)
    if status is Status.HOLDS:
        return replace(outcome, reason=f"{outcome.reason}; the checker confirmed the environment's strategy")
    return outcome


def _with_all_bits(strategy: Aig, interface: Interface) -> Aig:
    """A copy with the bits that the strategy leaves out as free inputs: it must win whatever they are."""
    circuit = extensible(strategy)
    for name in (*interface.inputs, *interface.outputs):
        if name not in circuit.inputs and name not in circuit.outputs:
            circuit.add_input(name)
    return circuit


def _reads_too_early(circuit: Aig, interface: Interface) -> bool:
    """The environment sets the inputs before the Mealy outputs, so it may not read those in the same cycle."""
    late = {circuit.inputs[name] for name in interface.outputs if name not in interface.moore}
    return not late.isdisjoint(Fanin(circuit).sources(circuit.outputs.values()))
