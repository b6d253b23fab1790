"""What else is tried when nothing is found for every n: another interconnect as advice, and one machine for -n."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.spec import Kind, Signal, Spec
from parasynth_hdl.model.wording import SpecWarning

from ...architectures.fixed_size import central_spec
from ...architectures.interface import Synthesis
from ...architectures.ring.search.choice import is_left_to_compiler
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from ...switches import LIFT
from ...verdict import Obstacle, Verdict
from .synthesis import run_synthesis

_TRIAL_SIZE = 4


def synthesize_or_fall_back(spec: Spec, size: int | None, options: Options, deadline: Deadline) -> Synthesis:
    """`size` is the one that the user asked for. The design of a ring spec may then be a machine's."""
    if spec.kind is not Kind.RING:
        return run_synthesis(spec, options, deadline)
    policy = options.policy.fallbacks
    one_machine = policy.one_machine if is_left_to_compiler(spec, options) else None
    if shared := next((each for each in spec.synthesized if not each.per_process), None):
        if not (one_machine and size):
            raise _undriven(shared, one_machine is not None)
        return _for_one_size(_one_machine(spec, size, options, deadline), size, "")
    found = run_synthesis(
        spec, options, policy.every_size.deadline(deadline) if one_machine and size else deadline, size
    )
    if found.verdict is not Verdict.UNKNOWN or deadline.passed:
        return found
    if options.token_chosen and found.obstacle is not Obstacle.SKIPPING_TOKEN:
        unchosen = replace(options, token=TokenMode.PASS, token_chosen=False)
        works = run_synthesis(spec, unchosen, policy.advice.deadline(deadline)).verdict is Verdict.REALIZABLE
        return _with_advice(found, "leave out --token, and the compiler finds an interconnect") if works else found
    if not one_machine:
        return found
    limit = (one_machine if size else policy.advice).deadline(deadline)
    machine = _one_machine(spec, size or _TRIAL_SIZE, options, limit)
    if machine.verdict is not Verdict.REALIZABLE:
        return found
    if size is None:
        return _with_advice(found, f"give a fixed size, such as -n {_TRIAL_SIZE}, to get one machine for that size")
    return _for_one_size(machine, size, found.reason)


def _undriven(shared: Signal, may_fix_size: bool) -> InputError:
    name = shared.name
    cause = (
        f"no process drives '{name}', which belongs to none of them: define it, as in '{name} = ...', "
        f"or declare it as '{name}[n]'" + ", or give -n to get one machine of that size" * may_fix_size
    )
    return InputError(cause, shared.position)


def _for_one_size(machine: Synthesis, size: int, reason: str) -> Synthesis:
    if machine.verdict is Verdict.UNREALIZABLE:
        return replace(machine, refuted_size=size)
    return replace(machine, steps=(f"one machine for n = {size} only", *machine.steps), reason=reason or machine.reason)


def fixed_size_warnings(spec: Spec, found: Synthesis) -> list[SpecWarning]:
    """One, if a spec for every n got a machine of one size."""
    if found.design is None or spec.kind is not Kind.RING or found.design.spec.kind is Kind.RING:
        return []
    cause = (
        f"nothing was found for every n, so this design is for n = {found.design.spec.size} only, with no parameter N"
    )
    return [SpecWarning(cause, label=spec.name)]


def _one_machine(spec: Spec, n: int, options: Options, deadline: Deadline) -> Synthesis:
    progress(f"synthesizing one machine for n = {n}")
    machine = replace(central_spec(spec, n), parameters=tuple((dict(spec.parameters) | {"n": n}).items()))
    return run_synthesis(machine, replace(options, without=options.without | {LIFT}), deadline)


def _with_advice(found: Synthesis, advice: str) -> Synthesis:
    return replace(found, reason=f"{found.reason}; {advice}")
