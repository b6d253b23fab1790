"""Proves a ring unrealizable: at some small size, not even one machine that sees every input keeps the spec."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Spec

from ....engines.portfolio import solve_in_parts
from ....engines.problem import Obligation, Problem
from ....options import Options
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ....verdict import Verdict
from ...counter_strategies import checked_refutation
from ...fixed_size import machine_problem
from ...interface import Synthesis
from ..proof.hub import DISCIPLINE, HOLDS
from ..proof.timing import plain_spec
from .compositions import at_process, token_wires, with_token_wires

_SIZES = (1, 2, 3, 4, 5)


def refute(spec: Spec, options: Options, deadline: Deadline) -> Synthesis | None:
    deadline = options.policy.rings.refutation.deadline(deadline)
    any_size = replace(options, minimal=False, max_states=None, engine="auto")
    for n in _SIZES:
        progress(f"asking whether any machine keeps the spec at n = {n}")
        problem = central_problem(spec, n, options.token)
        outcome = checked_refutation(problem, solve_in_parts(problem, any_size, deadline), deadline)
        if outcome.verdict is Verdict.UNREALIZABLE:
            reason = f"at n = {n}, not even one machine that sees every input keeps the spec: {outcome.reason}"
            if n == 1:
                reason += "; note that a lone process is its own neighbour, so that i + 1 is i"
            strategy = outcome.counter_strategy
            return Synthesis(outcome.verdict, outcome.engine, reason=reason, counter_strategy=strategy, refuted_size=n)
        if outcome.verdict is Verdict.UNKNOWN:
            break
    return None


def central_problem(spec: Spec, n: int, token: TokenMode) -> Problem:
    """One machine in place of the ring. If the spec speaks of the token, the machine moves that too."""
    problem = machine_problem(replace(plain_spec(spec), size=n))
    names = (TOKEN, SEND) if token is TokenMode.PASS else (TOKEN, SEND, RECEIVE)
    token_bits = [bit_name(name, i) for name in names for i in range(n)]
    wires = token_wires(spec, n) if token is TokenMode.PASS else {}
    obligations = with_token_wires(problem.obligations, wires)
    if not set(token_bits).intersection(names_in(*(each.formula for each in obligations))):
        return problem
    rules = (at_process(rule, i) for i in range(n) for rule in (~HOLDS if i else HOLDS, *DISCIPLINE))
    interface = replace(problem.interface, outputs=(*problem.interface.outputs, *token_bits))
    if spec.moore:
        interface = replace(interface, moore=interface.moore.union(token_bits[: 2 * n]))
    return Problem(interface, (*obligations, *with_token_wires([Obligation((), tuple(rules))], wires)))
