"""A bench with its switches set, and questions about it."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.formula import TRUE, Formula, all_of, always, atom, names_in, substitute
from parasynth_hdl.model.trace import Trace

from ...rtl_model import Origin
from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from ..abc.prover import ask_up_to
from ..abc.queries import prefix_query
from ..findings import Finding, Status
from ..formulas import check_goals
from ..goals import Goal
from ..invariants import check_invariants
from ..replay import breaks
from .bench import Bench, Watched, probed
from .open_values import needed_origins


@dataclass(frozen=True)
class Mode:
    with_x: bool = False  # as a simulator runs it. Otherwise each `x` is some value, as in hardware.
    x_at_start: bool = False
    reset_once: bool = False
    no_first_reset: bool = False


class Runs:
    def __init__(self, bench: Bench, mode: Mode, shown: Mapping[str, int], jobs: int) -> None:
        """Traces have the bits in `shown`."""
        self._bench, self._jobs, self._shown = bench, jobs, shown
        source, gates, self.circuit = bench.circuit, bench.gates, Aig()
        levels = {gates.x_in_sources: mode.with_x, gates.x_is_seen: True, gates.x_at_start: mode.x_at_start}
        levels |= {bench.reset_once: mode.reset_once, bench.no_first_reset: mode.no_first_reset}
        sources = {literal: int(level) for literal, level in levels.items()}
        sources |= {} if mode.with_x else {each.literal: LOW for each in gates.x_latches}
        sources |= {each: self.circuit.add_input(name) for name, each in source.inputs.items() if each not in sources}
        kept = [each for each in source.latches if each.literal not in sources]
        sources |= {each.literal: self.circuit.add_latch(each.name, each.reset).literal for each in kept}
        self._ours = ours = self.circuit.copy_gates(source, sources)
        for latch, theirs in zip(self.circuit.latches, kept, strict=True):
            latch.next = ours[theirs.next]
        self.circuit.probes |= {name: ours[literal] for name, literal in shown.items()}
        self._starts = {f"(start {each.literal})": each.literal for each in self.circuit.latches if each.reset is None}
        self.circuit.probes |= self._starts

    def _here(self, formula: Formula) -> Formula:
        """A formula over the bench's probes, over ours."""
        probes = self._bench.circuit.probes
        return substitute(formula, {atom(name): self._probe(probes[name]) for name in names_in(formula)})

    def _probe(self, theirs: int) -> Formula:
        return probed(self.circuit, self._ours[theirs])

    def goal(self, label: str, formula: Formula) -> Goal:
        """On the endless runs that keep the assumptions."""
        assumed = (always(self._probe(self._bench.is_legal)), *map(self._here, self._bench.assumed))
        return Goal(label, tuple(each for each in assumed if each is not TRUE), self._here(formula))

    def check(self, goals: Sequence[Goal], deadline: Deadline) -> list[Finding]:
        return check_goals(self.circuit, goals, deadline, self._jobs) if goals else []

    def reach(self, targets: Mapping[str, int], deadline: Deadline) -> dict[str, Finding]:
        """Whether each literal stays low on all finite runs. A trace ends where it is high."""
        ours = {label: self._probe(literal) for label, literal in targets.items()}
        return check_invariants(self.circuit, {label: ~each for label, each in ours.items()}, deadline, self._jobs)

    def soon_reached(self, targets: Mapping[str, int], cycles: int, deadline: Deadline) -> list[str]:
        """Those that a short search finds. It proves nothing."""
        pending = {k: always(~self._probe(each)) for k, each in enumerate(targets.values()) if self._ours[each] != LOW}
        found: list[int] = []
        with contextlib.suppress(TimeoutError, JobFailed):
            while pending:
                run = ask_up_to(prefix_query(self.circuit, (), ~all_of(pending.values())), cycles, deadline)
                if run is None:
                    break
                found += breaks(self.circuit, run, pending)
                pending = {k: each for k, each in pending.items() if k not in found}
        return [label for k, label in enumerate(targets) if k in found]

    def decide(self, watched: Mapping[str, Watched], deadline: Deadline) -> dict[str, Finding]:
        """Safety is judged on finite runs, unless an assumption says more than finite runs show."""
        endless = {label: each.rest for label, each in watched.items() if each.rest is not TRUE}
        limit = deadline.share(0.7) if endless else deadline
        found = self.reach({label: each.bad for label, each in watched.items()}, limit)
        for label in (label for label, each in found.items() if each.status is Status.FAILS):
            endless.pop(label, None)
            if self._bench.assumed:
                endless[label] = always(~self._bench.probe(watched[label].bad)) & watched[label].rest
                found[label] = Finding(label, Status.HOLDS)
        for each in self.check([self.goal(label, formula) for label, formula in endless.items()], deadline):
            if each.status is not Status.HOLDS:
                found[each.label] = each
        return found

    def origins(self, trace: Trace, watched: Watched) -> list[Origin]:
        """Raises InputError if the trace needs a value that cannot be modelled."""
        names = {literal: name for name, literal in self._bench.circuit.inputs.items()}
        origins = {names[literal]: origin for literal, origin in self._bench.gates.origins.items()}
        first = {literal: trace.cycles[0].get(name, False) for name, literal in self._starts.items()}
        start = [first[each.literal] if each.reset is None else each.reset for each in self.circuit.latches]
        seen = [watched.bad] if watched.rest is TRUE else watched.leaves
        return needed_origins(self.circuit, origins, start, trace, [self._ours[each] for each in seen])

    def shown(self, trace: Trace) -> Trace:
        names = [name for name in self._shown if name in trace.cycles[0]]
        return Trace(tuple({name: cycle[name] for name in names} for cycle in trace.cycles), trace.loop)
