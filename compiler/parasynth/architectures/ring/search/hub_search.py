"""Finds templates against the hub for as many guarantees as it can, relaxing each incomplete step that fails."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.model.spec import Role

from ....engines.problem import Outcome
from ....options import Options
from ....policy import Effort
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ....verdict import Verdict
from ...proof.indices import sole_process
from ...proof.negation import is_safety
from ..proof.demands import Demand
from ..proof.seats import Seat
from .hub_problem import Choice, Hub, first_choice
from .templates import Solved, solve_templates


@dataclass(frozen=True)
class HubSolution:
    """Templates that keep the chosen demands at every size."""

    hub: Hub
    choice: Choice
    templates: Sequence[Solved]

    def left_over(self, demands: Sequence[Demand]) -> list[Demand]:
        chosen = {demand for demand, _ in self.choice}
        return [demand for demand in demands if demand not in chosen]


@dataclass(frozen=True)
class HubSearch:
    seats: Sequence[Seat]
    demands: Sequence[Demand]
    options: Options
    deadline: Deadline
    needs_all: bool = False  # a solution that leaves a demand over is of no use

    def run(self, hub: Hub) -> HubSolution | Outcome:
        """Or why not even the guarantees of one process have a solution."""
        if self.options.policy.rings.games_choose_guarantees and len(self._certain()) < len(self.demands):
            chosen = replace(self, options=replace(self.options, engine="auto")).run(hub)
            return chosen if isinstance(chosen, Outcome) else self._attempt(chosen.hub, chosen.choice)
        hopeful, certain = first_choice(self.demands), self._certain()
        best = self._attempt(hub, hopeful)
        if isinstance(best, Outcome) and _is_strengthened(hub):
            progress("solving again without strengthening")
            hub = replace(hub, strengthened=False)
            best = _first_word(self._attempt(hub, hopeful, self.options.policy.rings.relaxed_hub), best)
        if isinstance(best, Outcome) and len(certain) < len(hopeful):
            progress("solving again, with the guarantees about several processes added one by one")
            best = _first_word(self._attempt(hub, certain, self.options.policy.rings.relaxed_hub), best)
        return best if isinstance(best, Outcome) else self._extended(best)

    def at_once(self, hub: Hub) -> HubSolution | Outcome | None:
        """Every demand under its most promising local guarantee; None if one has none."""
        hopeful = first_choice(self.demands)
        if len(hopeful) < len(self.demands):
            return None
        return self._attempt(hub, hopeful)

    def _certain(self) -> Choice:
        """The demands that leave no choice of local guarantee: those of one process, and exclusion."""
        return [
            (demand, local)
            for demand, local in first_choice(self.demands)
            if local.is_exclusion or (len(demand.local_guarantees) == 1 and sole_process(demand.formula))
        ]

    def _extended(self, best: HubSolution) -> HubSolution:
        """With each further demand that has a local guarantee which the templates can keep too."""
        for demand in best.left_over(self.demands):
            trials = (
                self._attempt(best.hub, [*best.choice, (demand, local)], self.options.policy.rings.relaxed_hub)
                for local in demand.local_guarantees
            )
            better = next((trial for trial in trials if isinstance(trial, HubSolution)), None)
            if better is None and self.needs_all:
                break
            best = better or best
        return best

    def _attempt(self, hub: Hub, choice: Choice, limit: Effort | None = None) -> HubSolution | Outcome:
        limit = limit or self.options.policy.rings.hub
        found = solve_templates(hub, self.seats, choice, self.options, limit.deadline(self.deadline))
        return found if isinstance(found, Outcome) else HubSolution(hub, choice, found)


def _is_strengthened(hub: Hub) -> bool:
    return hub.strengthened and not all(is_safety(each.formula) for each in hub.spec.with_role(Role.ASSUME))


def _first_word(relaxed: HubSolution | Outcome, before: Outcome) -> HubSolution | Outcome:
    """A relaxed attempt that only ran out of its short time says less than the attempt before it."""
    return before if isinstance(relaxed, Outcome) and relaxed.verdict is Verdict.UNKNOWN else relaxed
