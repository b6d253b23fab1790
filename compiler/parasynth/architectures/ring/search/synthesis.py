"""From a ring spec to its templates: the hub first, then small rings, with a refutation running beside them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.spec import Role, Spec

from ....engines.problem import Outcome
from ....options import Options
from ....policy import Slot
from ....runtime.deadline import Deadline
from ....runtime.jobs import Job
from ....runtime.progress import progress, warn
from ....runtime.race import ordered_race
from ....switches import HUB, LOCALISING, SINGLE_STATE, STRENGTHENING
from ....verdict import Obstacle, Verdict, limit_reason
from ...interface import Refute, Synthesis
from ..proof.cutoffs import cutoff
from ..proof.demands import Demand, demands_of, seats_of
from ..proof.timing import plain_spec
from .hub_problem import Choice, Hub, quiet_of
from .hub_search import HubSearch, HubSolution
from .skipping import NO_WISHES
from .small_rings import RingSearch, design_of, ring_searches
from .templates import Solved, minimise_templates, polish_templates

T = TypeVar("T")

_MOST_LABELS = 5


def search(spec: Spec, options: Options, deadline: Deadline, refute: Refute) -> Synthesis:
    plain_spec(spec)  # refuses what has no meaning under the spec's timing
    seats = seats_of(spec)
    demands = demands_of(spec, spec.with_role(Role.GUARANTEE), seats)
    hub = Hub(spec, options.token, STRENGTHENING not in options.without, SINGLE_STATE not in options.without)
    rings = RingSearch(hub, seats, (), demands, localised=LOCALISING not in options.without)
    policy = options.policy.rings

    def unless_refuted(slot: Slot, step: Callable[..., T], *args: object) -> T | Synthesis:
        refutation = slot.job("the refutation", refute, spec, options, deadline)
        return _race(Job("the search for templates", step, args), refutation, options, deadline)

    early = deadline.share(0.98)
    if demands and (HUB in options.without or not rings.localised):
        if options.token is TokenMode.SKIP:
            raise InputError(f"--token skip needs the hub, so it cannot go with --without {HUB} or {LOCALISING}")
        return unless_refuted(policy.refutation_beside_hub, _search_rings, rings, demands, None, options, early)
    hub_search = HubSearch(seats, demands, replace(options, minimal=False), early)
    found = unless_refuted(policy.refutation_beside_hub, hub_search.run, hub)
    if isinstance(found, Synthesis):
        return found
    if isinstance(found, Outcome):
        return unless_refuted(
            replace(policy.refutation_beside_small, delay=0.0), _without_hub, found, rings, options, early
        )
    if not (rest := found.left_over(demands)):
        return _finished(found, options, deadline)
    if options.token is TokenMode.SKIP:
        reason = f"no process can keep {_labels(rest)} alone, and under --token skip its neighbour need not be next"
        if all(cutoff(demand.formula) for demand in rest):
            passed = search(spec, replace(options, token=TokenMode.PASS), policy.small.deadline(deadline), refute)
            if passed.verdict is Verdict.REALIZABLE:
                reason += "; use --token pass"
                return Synthesis(Verdict.UNKNOWN, options.engine, reason=reason, obstacle=Obstacle.SKIPPING_TOKEN)
        return Synthesis(Verdict.UNKNOWN, options.engine, reason=reason)
    first, guess = replace(rings, hub=found.hub, choice=found.choice, demands=rest), _joined(found.templates)
    return unless_refuted(policy.refutation_beside_small, _search_rings, first, demands, guess, options, early)


def _race(search: Job, refutation: Job, options: Options, deadline: Deadline) -> Any:
    """What the search returns, unless the spec is refuted before it ends, or after it has ended in UNKNOWN."""
    answer = Synthesis(Verdict.UNKNOWN, options.engine, reason=limit_reason(deadline))
    with ordered_race([search, refutation], deadline, options.jobs) as reports:
        for report in reports:
            if report.refusal is not None:
                raise report.refusal
            if report.failure and report.job == search.name:
                answer = replace(answer, reason=report.failure)
            answer = report.value or answer
            if not isinstance(answer, Synthesis) or answer.verdict is not Verdict.UNKNOWN:
                return answer
    return answer


def synthesize_by_hub(spec: Spec, options: Options, deadline: Deadline, *, at_once: bool = False) -> Synthesis | None:
    """Templates that the hub proves for every size, or None. No small ring is tried, and nothing is refuted.

    With `at_once`, only the most promising local guarantee of each conjunct is tried.
    """
    seats = seats_of(spec)
    demands = demands_of(spec, spec.with_role(Role.GUARANTEE), seats)
    if not all(demand.local_guarantees for demand in demands):
        return None
    hub_search, hub = HubSearch(seats, demands, options, deadline, needs_all=True), Hub(spec, options.token)
    found = hub_search.at_once(hub) if at_once else hub_search.run(hub)
    if not isinstance(found, HubSolution) or found.left_over(demands):
        return None
    return _finished(found, options, deadline)


def _without_hub(failure: Outcome, search: RingSearch, options: Options, deadline: Deadline) -> Synthesis:
    if failure.verdict is Verdict.UNKNOWN:
        return Synthesis(Verdict.UNKNOWN, failure.engine, reason=f"no design for every n was found: {failure.reason}")
    reason = (
        "a process cannot keep its guarantees if it has to wait for all the others, however many they are; "
        "try allowing more time in those that bound a wait"
    )
    if options.token is TokenMode.SKIP or not search.demands:
        return Synthesis(Verdict.UNKNOWN, failure.engine, reason=reason)
    relaxed = replace(search, hub=replace(search.hub, strengthened=False), localised=False)
    result = _search_rings(relaxed, search.demands, None, options, deadline)
    return replace(result, reason=f"{reason}; {result.reason}") if result.verdict is Verdict.UNKNOWN else result


def _search_rings(
    first: RingSearch, demands: Sequence[Demand], guess: Outcome | None, options: Options, deadline: Deadline
) -> Synthesis:
    for search, limit in ring_searches(first, demands, options.policy.rings):
        progress(f"synthesizing {search.description}")
        outcome = search.run(guess if search.choice else None, options, limit.deadline(deadline))
        if outcome.verdict is Verdict.REALIZABLE:
            design = design_of(search.hub.spec, outcome.controllers, options)
            steps = (*(_hub_steps(search.hub, search.choice) if search.choice else ()), search.description)
            return Synthesis(outcome.verdict, outcome.engine, design, outcome.minimal, steps=steps)
    reason = f"no design for every n was found that keeps {_labels(first.demands)}: {outcome.reason}"
    return Synthesis(Verdict.UNKNOWN, outcome.engine, reason=reason)


def _finished(solution: HubSolution, options: Options, deadline: Deadline) -> Synthesis:
    templates = (minimise_templates if options.minimal else polish_templates)(solution.templates, options, deadline)
    notes = tuple(dict.fromkeys(each.note for each in templates if each.note))
    if NO_WISHES in notes:
        warn(f"--token skip: {NO_WISHES}")
    outcome = _joined(templates)
    design = design_of(solution.hub.spec, outcome.controllers, options)
    steps = (*_hub_steps(solution.hub, solution.choice), *notes)
    return Synthesis(Verdict.REALIZABLE, outcome.engine, design, outcome.minimal, steps=steps)


def _joined(templates: Sequence[Solved]) -> Outcome:
    outcomes = [each.outcome for each in templates]
    engines = " and ".join(dict.fromkeys(each.engine for each in outcomes))
    controllers = tuple(each.controllers[0] for each in outcomes)
    return Outcome(Verdict.REALIZABLE, engines, controllers, all(each.minimal for each in outcomes))


def _hub_steps(hub: Hub, choice: Choice) -> list[str]:
    steps = [f"the hub, with local assumptions{', strengthened' if hub.strengthened else ''}"]
    if quiet := quiet_of(choice):
        values = ", ".join(f"{bit} is {'high' if high else 'low'}" for bit, high in sorted(quiet))
        steps.append(f"without the token, {values}")
    return steps


def _labels(demands: Iterable[Demand]) -> str:
    labels = list(dict.fromkeys(demand.label for demand in demands))
    return ", ".join(labels) if len(labels) <= _MOST_LABELS else f"{len(labels)} guarantees"
