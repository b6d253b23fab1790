"""From a ring spec to templates round a selector: each plan is played out, until the proof accepts one."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Role, Spec

from ....engines.game.staged import staged_win
from ....options import Options
from ....runtime.deadline import Deadline
from ....runtime.jobs import JobFailed
from ....runtime.progress import progress
from ....runtime.race import isolated
from ....verdict import TIME_LIMIT_REASON, Verdict
from ...interface import Refute, Synthesis
from ...proof.negation import is_safety
from ...ring.search.choice import is_left_to_compiler, needs_token
from ..proof.argument import Argument
from ..proof.system import system_of
from ..proof.waits import proved_labels
from .plans import Plan, plans
from .process import ProcessGame

_MOST_PLANS = 12
_SECONDS = 60.0


def first_try(spec: Spec, options: Options, deadline: Deadline) -> Synthesis | None:
    return _isolated(spec, options, deadline) if is_left_to_compiler(spec, options) else None


def search(spec: Spec, options: Options, deadline: Deadline, _: Refute) -> Synthesis:
    """With flags that tune the token ring's search, the selector comes after that."""
    if needs_token(spec, options) or is_left_to_compiler(spec, options) or options.engine in ("sat", "smt"):
        return Synthesis(Verdict.UNKNOWN, options.engine)
    return _isolated(spec, options, deadline)


def _isolated(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    limit = deadline.allowing(_SECONDS) if deadline.timeout is None else deadline.share(0.7)
    try:
        return isolated("the search for a selector", limit, _search, spec, options, limit)
    except TimeoutError:
        return Synthesis(Verdict.UNKNOWN, options.engine, reason=TIME_LIMIT_REASON)
    except JobFailed as failure:
        return Synthesis(Verdict.UNKNOWN, options.engine, reason=str(failure))


def _search(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    guarantees = spec.with_role(Role.GUARANTEE)
    nearest: list[str] | None = None
    for plan, design in _designs(spec):
        bound = options.max_states
        if bound is not None and any((each.controller.states or bound + 1) > bound for each in design.templates):
            continue
        argument = Argument(system_of(design), deadline, options.jobs)
        proved = proved_labels(argument, guarantees)
        missed = [each.label for each in guarantees if each.label not in proved]
        if not missed:
            return Synthesis(Verdict.REALIZABLE, "game", design, steps=(plan.description,))
        progress(argument.obstacle or f"that does not prove {', '.join(missed)}")
        nearest = missed if nearest is None or len(missed) < len(nearest) else nearest
    reason = f"no selector was proved to keep {', '.join(nearest)} beside the other guarantees" if nearest else ""
    return Synthesis(Verdict.UNKNOWN, options.engine, reason=reason)


def _designs(spec: Spec) -> Iterator[tuple[Plan, Design]]:
    has_liveness = not all(is_safety(each.formula) for each in spec.with_role(Role.GUARANTEE))
    first, second = itertools.tee(itertools.islice(plans(spec), _MOST_PLANS))
    for live, candidates in ((False, first), (True, second if has_liveness else ())):
        for plan in candidates:
            progress(f"trying {plan.description}")
            if controllers := _controllers(plan, live):
                yield plan, Design(spec, _templates(plan, controllers), selector=plan.selector)


def _controllers(plan: Plan, live: bool) -> list[Controller]:
    """The special one first, if there is one; none if a game is lost."""
    found: list[Controller] = []
    for special in (False, True) if plan.has_special else (False,):
        controller = staged_win(ProcessGame(plan, special, live).problem())
        if controller is None:
            return []
        found.insert(0, controller)
    return found


def _templates(plan: Plan, controllers: Sequence[Controller]) -> tuple[Template, ...]:
    special = "last" if plan.probe.last_is_special else "first"
    roles = (special, "other") if plan.has_special else ("process",)
    return tuple(
        Template(f"{plan.probe.spec.name}_{role}", each) for role, each in zip(roles, controllers, strict=True)
    )
