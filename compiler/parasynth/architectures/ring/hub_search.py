"""Finds templates against the hub for as many guarantees as it can, relaxing each incomplete step that fails."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.model.spec import Role

from ...engines.problem import Outcome
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from ...verdict import Verdict
from . import effort
from .demands import Demand
from .hub import Choice, Hub, first_choice
from .indices import sole_process
from .localising import Seat
from .normal_form import is_safety
from .templates import Solved, solve_templates


@dataclass(frozen=True)
class HubSolution:
    """Templates that keep the chosen demands at every size."""

    hub: Hub
    choice: Choice
    templates: Sequence[Solved]


def search_hub(
    hub: Hub, seats: Sequence[Seat], demands: Sequence[Demand], options: Options, deadline: Deadline
) -> HubSolution | Outcome:
    """Or why the guarantees of one process have no solution."""

    def attempt(posed: Hub, choice: Choice, limit: effort.Effort) -> HubSolution | Outcome:
        found = solve_templates(posed, seats, choice, options, limit.deadline(deadline))
        return found if isinstance(found, Outcome) else HubSolution(posed, choice, found)

    everything = first_choice(demands)
    best = attempt(hub, everything, effort.HUB_BY_SEARCH if options.engine in ("sat", "smt") else effort.HUB_BY_GAME)
    if isinstance(best, Outcome) and _is_strengthened(hub):
        progress("solving again without strengthening")
        hub = replace(hub, strengthened=False)
        best = _first_word(attempt(hub, everything, effort.RELAXED_HUB), best)
    own = [demand for demand in demands if len(demand.views) == 1 and sole_process(demand.formula)]
    if isinstance(best, HubSolution) or len(own) == len(everything):
        return best
    progress("solving again, with the guarantees about several processes added one by one")
    best = _first_word(attempt(hub, first_choice(own), effort.RELAXED_HUB), best)
    for demand in (demand for demand in demands if demand not in own):
        for view in demand.views if isinstance(best, HubSolution) else ():
            if isinstance(more := attempt(hub, [*best.choice, (demand, view)], effort.RELAXED_HUB), HubSolution):
                best = more
                break
    return best


def _is_strengthened(hub: Hub) -> bool:
    return hub.strengthened and not all(is_safety(each.formula) for each in hub.spec.with_role(Role.ASSUME))


def _first_word(relaxed: HubSolution | Outcome, before: Outcome) -> HubSolution | Outcome:
    """A relaxed attempt that only ran out of its short time says less than the attempt before it."""
    return before if isinstance(relaxed, Outcome) and relaxed.verdict is Verdict.UNKNOWN else relaxed
