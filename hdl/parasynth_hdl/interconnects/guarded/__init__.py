"""A guarded system: processes that hold their inputs, guards on the others' states, and a strongly fair scheduler."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from ...guarded.signals import has_leader, held_signals, own_inputs, own_outputs, template_bits
from ...model.design import Design
from ...model.guarded import GuardedTemplate, GuardedTemplates
from ...model.spec import Direction, Guards, Kind, Signal
from ...wiring.lanes import Lanes, V
from ..faults import condition_faults
from ..interface import Interconnect, Processes, Span
from ..sketch import Arrow, Box, Look, Sketch
from .ports import own_nets, shared_nets
from .process import process_circuit
from .scheduler import Scheduler


class GuardedSystem(Interconnect):
    subject = "a guarded system"

    @staticmethod
    def joins(design: Design) -> bool:
        return design.spec.kind is Kind.GUARDED

    @property
    def _templates(self) -> GuardedTemplates:
        assert self.design.guarded is not None
        return self.design.guarded

    def faults(self) -> Iterator[str]:
        if self.design.guarded is None or self.design.templates:
            yield "a guarded system has its templates in `guarded`, and none in `templates`"
        each = self._templates.each
        if has_leader(self.spec) and not self._templates.leader:
            yield "it has signals of a leader, but no template for one"
        if not all(template.states for template in each):
            yield "a template has no state"
        states = [state.name for template in each for state in template.states]
        for what, names in (("states", states), ("templates", [template.name for template in each])):
            yield from (f"two {what} are named {name!r}" for name, count in Counter(names).items() if count > 1)
        starts = {template.states[0].name for template in each if self.spec.guards is Guards.CONJUNCTIVE}
        for template in each:
            yield from self._template_faults(template, set(states) - starts)

    def _template_faults(self, template: GuardedTemplate, watchable: set[str]) -> Iterator[str]:
        worker, own = template is self._templates.worker, {state.name for state in template.states}
        outputs = set(template_bits(own_outputs(self.spec, worker)))
        if not all(outputs.issuperset(state.high) for state in template.states):
            yield "a state sets a foreign signal"
        if not all({move.source, move.target} <= own for move in template.moves):
            yield "a move leaves its template"
        if not all(watchable.issuperset(move.guard) for move in template.moves):
            yield "a guard names a state it may not"
        yield from condition_faults(
            [move.when for move in template.moves], template_bits(own_inputs(self.spec, worker))
        )

    def probes(self) -> tuple[Signal, ...]:
        return held_signals(self.spec)

    def nets(self) -> tuple[Signal, ...]:
        templates = self._templates
        nets = [Signal(name, Direction.LOCAL) for name in shared_nets(templates).values()]
        for each in templates.each:
            nets += (
                Signal(name, Direction.LOCAL, each is templates.worker) for name in own_nets(templates, each).values()
            )
        return tuple(nets)

    def processes(self) -> tuple[Processes, ...]:
        templates, groups = self._templates, []
        for template in reversed(templates.each):
            circuit = process_circuit(self.spec, templates, template)
            group = Processes(
                template.name,
                circuit,
                reset=(False,) * len(circuit.latches),
                span=Span.ALL if template is templates.worker else Span.APART,
                stem=template.name,
                latch_names=tuple(latch.name for latch in circuit.latches),
                nets=shared_nets(templates) | own_nets(templates, template),
                moves=template,
            )
            groups.append(group)
        return tuple(groups)

    def connect(self, lanes: Lanes[V]) -> None:
        assert self.spec.guards is not None
        scheduler = Scheduler(self._templates, lanes)
        scheduler.drive_guards(self.spec.guards)
        scheduler.drive_turns()

    def notes(self) -> list[str]:
        return ["One process moves at a time. Each holds its inputs until it moves, and misses no pulse on a lone bit."]

    def sketch(self, n: int) -> Sketch:
        sketch = Sketch("guarded system", [Box("scheduler", "strongly fair\nscheduler")])
        sketch.boxes.append(Box("guards", f"{self.spec.guards}\nguards", Look.GUARD))
        for template in self._templates.each:
            name, count = f"process {template.name}", f"{n} of" if template is self._templates.worker else "one"
            sketch.boxes.append(Box(name, f"{count} {template.name}"))
            sketch.arrows += [Arrow("scheduler", name, "turn"), Arrow(name, "guards", "state")]
        sketch.arrows.append(Arrow("guards", "scheduler", "open", returns=True))
        return sketch
