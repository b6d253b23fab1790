"""From a ring spec to templates round a selector: each plan is played out, until the proof accepts one."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Role, Spec

from ....engines.counts.in_turns import staged_win_with_timers
from ....options import Options
from ....policy import Effort
from ....runtime.deadline import Deadline
from ....runtime.jobs import JobFailed
from ....runtime.progress import progress
from ....runtime.race import isolated
from ....verdict import Verdict, limit_reason
from ...interface import Refute, Synthesis
from ...proof.negation import is_safety
from ...proof.sizes import check_sizes
from ...ring.search.choice import is_left_to_compiler, needs_token
from ..proof.argument import Argument
from ..proof.system import system_of
from ..proof.waits import proved_labels
from .plans import Plan, Purpose, plans
from .process import ProcessGame

_MOST_PLANS = 12
_TRIAL_SIZE = 3

_Search = Callable[[Spec, Options, Deadline], Synthesis]


def first_try(spec: Spec, options: Options, deadline: Deadline) -> Synthesis | None:
    if (policy := options.policy.selectors) is None or not is_left_to_compiler(spec, options):
        return None
    return _isolated(_search, policy.search, spec, options, deadline, limit_reason(deadline))


def search(spec: Spec, options: Options, deadline: Deadline, _: Refute) -> Synthesis:
    """With flags that tune the token ring's search, the selector comes after that. Else it has failed already."""
    if (policy := options.policy.selectors) is None or needs_token(spec, options):
        return Synthesis(Verdict.UNKNOWN, options.engine)
    if not policy.first:
        return _isolated(_search, policy.search, spec, options, deadline, limit_reason(deadline))
    return _isolated(_blame, policy.blame, spec, options, deadline, ended="")


def _isolated(
    function: _Search, effort: Effort, spec: Spec, options: Options, deadline: Deadline, ended: str
) -> Synthesis:
    """`ended` is the reason to give if the effort does not suffice."""
    limit = effort.deadline(deadline)
    try:
        return isolated("the search for a selector", limit, function, spec, options, limit)
    except TimeoutError:
        return Synthesis(Verdict.UNKNOWN, options.engine, reason=ended)
    except JobFailed as failure:
        return Synthesis(Verdict.UNKNOWN, options.engine, reason=str(failure))


def _search(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    guarantees = spec.with_role(Role.GUARANTEE)
    for plan, design in _designs(spec):
        bound = options.max_states
        if bound is not None and any((each.controller.states or bound + 1) > bound for each in design.templates):
            continue
        if broken := _broken_at_once(design, deadline, options.jobs):
            progress(f"that breaks {', '.join(broken)}")
            continue
        argument = Argument(system_of(design), deadline, options.jobs)
        proved = proved_labels(argument, guarantees)
        missed = [each.label for each in guarantees if each.label not in proved]
        if not missed:
            return Synthesis(Verdict.REALIZABLE, "game", design, steps=(plan.description,))
        progress(argument.obstacle or f"that does not prove {', '.join(missed)}")
    return Synthesis(Verdict.UNKNOWN, options.engine)


def _broken_at_once(design: Design, deadline: Deadline, jobs: int) -> list[str]:
    """A small netlist refutes a wrong design sooner than the proof gives up."""
    safety = (each for each in design.spec.with_role(Role.GUARANTEE) if is_safety(each.formula))
    spec = replace(design.spec, properties=(*design.spec.with_role(Role.ASSUME), *safety))
    return [claim.label for claim in check_sizes(design, spec, [_TRIAL_SIZE], deadline, jobs) if claim.fails_at]


def _blame(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    """The last guarantee without which a selector fits."""
    for guarantee in reversed(spec.with_role(Role.GUARANTEE)):
        rest = replace(spec, properties=tuple(each for each in spec.properties if each is not guarantee))
        if _search(rest, options, deadline).design is not None:
            reason = f"there is a design for every n without {guarantee.label}, so try weakening that guarantee"
            return Synthesis(Verdict.UNKNOWN, options.engine, reason=reason)
    return Synthesis(Verdict.UNKNOWN, options.engine)


def _designs(spec: Spec) -> Iterator[tuple[Plan, Design]]:
    has_liveness = not all(is_safety(each.formula) for each in spec.with_role(Role.GUARANTEE))
    first, second = itertools.tee(itertools.islice(plans(spec), _MOST_PLANS))
    for live, candidates in ((False, first), (True, second if has_liveness else ())):
        for plan in candidates:
            progress(f"trying {plan.description}")
            if controllers := _controllers(ProcessGame(plan, False, live)):
                yield plan, Design(spec, _templates(plan, controllers), selector=plan.selector)


def _controllers(ordinary: ProcessGame) -> list[Controller]:
    """The special one first, if there is one; none if a game is lost."""
    plan, other = ordinary.plan, staged_win_with_timers(ordinary.problem())
    if other is None or not plan.has_special:
        return [other] if other else []
    special = staged_win_with_timers(replace(ordinary, special=True).problem())
    if special is None and any(tier.purpose is Purpose.PRIVILEGE for tier in plan.tiers[1:]):
        special = staged_win_with_timers(replace(ordinary, special=True, trusting=True).problem())
    return [special, other] if special else []


def _templates(plan: Plan, controllers: Sequence[Controller]) -> tuple[Template, ...]:
    special = "last" if plan.probe.last_is_special else "first"
    roles = (special, "other") if plan.has_special else ("process",)
    return tuple(
        Template(f"{plan.probe.spec.name}_{role}", each) for role, each in zip(roles, controllers, strict=True)
    )
