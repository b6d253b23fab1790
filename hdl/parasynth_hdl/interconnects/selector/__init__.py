"""Processes that say what they want, and a selector that lets some of them win in the same cycle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ...circuits import cone
from ...model.design import WIN, Design, Order, TokenMode, want_name
from ...model.spec import Direction, Kind, Signal, Timing
from ...wiring.lanes import Lanes, V
from ..faults import ring_faults
from ..interface import Interconnect, Processes, Span
from ..sketch import ELLIPSIS, Arrow, Box, Look, Sketch, process_column
from .rotation import SHAPE_SIZES
from .stages import drive_winners

_MAX_SCANS = 4096  # classes times winners
_ORDERS = {
    Order.ROTATING: "in turn, starting after the last winner",
    Order.LOWEST: "lowest index first",
    Order.HIGHEST: "highest index first",
    Order.SOLE: "wanted by at most one process",
}


class SelectedProcesses(Interconnect):
    subject = "processes under a selector"

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        assert design.selector is not None
        self._selector = design.selector
        self._wants = [want_name(rank) for rank in range(len(design.selector.classes))]

    @staticmethod
    def joins(design: Design) -> bool:
        return design.spec.kind is Kind.RING and design.selector is not None

    def faults(self) -> Iterator[str]:
        classes, winners = self._selector.classes, self._selector.winners
        if self.spec.timing is not Timing.SYNCHRONOUS or self.design.token is not TokenMode.PASS:
            yield "a ring with a `selector` has no `timing` and no `token`"
        if not 1 <= len(classes) * winners <= _MAX_SCANS:
            yield f"a selector's classes times its winners must be from 1 to {_MAX_SCANS}"
        if Order.SOLE in classes and winners > 1:
            yield "a selector with a `sole` class has one winner"
        yield from ring_faults(self.design, WIN, (signal for signal in self.probes() if signal.name != WIN))
        for template in self.design.templates:
            circuit = template.controller.circuit
            if circuit.inputs.get(WIN) in cone(circuit, (circuit.outputs[want] for want in self._wants)):
                yield f"in template {template.name!r}, a want depends on {WIN!r}"

    def probes(self) -> tuple[Signal, ...]:
        return tuple(Signal(name, Direction.LOCAL, per_process=True) for name in (*self._wants, WIN))

    def processes(self) -> tuple[Processes, ...]:
        templates = self.design.templates
        two = (Span.LAST, Span.BEFORE_LAST) if self._selector.last_is_special else (Span.FIRST, Span.AFTER_FIRST)
        return tuple(
            Processes(each.name, each.controller.circuit, each.controller.resets[0], span, possible=self._wins)
            for each, span in zip(templates, two if len(templates) == 2 else (Span.ALL,), strict=True)
        )

    def _wins(self, bits: Mapping[str, int]) -> int:
        """Only a process that wants to can win."""
        possible = ~bits.get(WIN, 0)
        for want in self._wants:
            possible |= bits[want]
        return possible

    def connect(self, lanes: Lanes[V]) -> None:
        drive_winners(self._selector, lanes)

    def shape_sizes(self) -> tuple[int, ...]:
        return SHAPE_SIZES if Order.ROTATING in self._selector.classes else ()

    def notes(self) -> list[str]:
        classes, winners = self._selector.classes, self._selector.winners
        picks = "In each cycle the selector picks " + ("one process" if winners == 1 else f"up to {winners} processes")
        if len(classes) == 1:
            return [f"{picks} of those that want to win: {_ORDERS[classes[0]]}."]
        return [f"{picks}, from the first class that any process wants:", *(f"  {each}" for each in self._classes())]

    def _classes(self) -> list[str]:
        return [f"want{rank}: {_ORDERS[order]}" for rank, order in enumerate(self._selector.classes)]

    def sketch(self, n: int) -> Sketch:
        templates, winners = self.design.templates, self._selector.winners
        special = ((n - 1) * self._selector.last_is_special, templates[0].name) if len(templates) == 2 else None
        sketch = process_column(f"{n} processes and a selector", self.spec, n, templates[-1].name, special)
        title = "selector" if winners == 1 else f"selector of up to {winners}"
        sketch.boxes.append(Box("selector", "\n".join([title, *self._classes()]), Look.TURN))
        for place, name in enumerate(sketch.column):
            if name != ELLIPSIS:
                sketch.arrows.append(Arrow(name, "selector", "want" * (place == 0)))
                sketch.arrows.append(Arrow("selector", name, "win" * (place == 0), Look.TURN, returns=True))
        return sketch
