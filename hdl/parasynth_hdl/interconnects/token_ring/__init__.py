"""A token ring: the token goes to the next process, or skips to the next that wants it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise

from ...circuits import cofactored
from ...model.aig import LOW
from ...model.design import WANT, Design, TokenMode
from ...model.formula import Op
from ...model.spec import ENABLE, RECEIVE, SEND, TOKEN, Direction, Kind, Signal, Timing
from ...wiring.lanes import Lanes, V
from ..faults import ring_faults
from ..interface import Interconnect, Processes, Span
from ..sketch import Arrow, Look, Sketch, process_column

# Where the ring is not synchronous, a process's latches change only while this is high.
STEP = "tok.step"


class TokenRing(Interconnect):
    subject = "a token ring"

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self._skips = design.token is TokenMode.SKIP
        self._scheduled = design.spec.timing is not Timing.SYNCHRONOUS

    @staticmethod
    def joins(design: Design) -> bool:
        return design.spec.kind is Kind.RING and design.selector is None

    def faults(self) -> Iterator[str]:
        templates = self.design.templates
        if len(templates) == 1 and len(templates[0].controller.resets) < 2:
            yield "a ring's only template needs two resets"
        yield from ring_faults(self.design, RECEIVE, (s for s in self.probes() if s.name in (TOKEN, SEND, WANT)))

    def probes(self) -> tuple[Signal, ...]:
        names = [TOKEN, SEND, RECEIVE, *[WANT] * self._skips, *[STEP] * self._scheduled]
        return tuple(Signal(name, Direction.LOCAL, per_process=True) for name in names)

    def processes(self) -> tuple[Processes, ...]:
        """What steers the token is computed as if none arrived, so that no ring has a combinational loop."""
        templates, step = self.design.templates, STEP if self._scheduled else None
        circuits = [cofactored(each.controller.circuit, (SEND, WANT), {RECEIVE: LOW}) for each in templates]
        resets = templates[0].controller.resets[0], templates[-1].controller.resets[len(templates) == 1]
        return tuple(
            Processes(templates[end].name, circuits[end], resets[end], span, step=step, possible=self._arrivals)
            for end, span in ((0, Span.FIRST), (-1, Span.AFTER_FIRST))
        )

    def _arrivals(self, bits: Mapping[str, int]) -> int:
        """The one token reaches only a process that lacks it, or that sends it to itself while it skips."""
        arrives = bits[SEND] | ~bits[TOKEN] & bits[WANT] if self._skips else ~bits[TOKEN]
        return ~bits.get(RECEIVE, 0) | arrives

    def connect(self, lanes: Lanes[V]) -> None:
        """Only a process that steps can send, and the receiver steps with it."""
        further = " that wants it, or back to the sender" * self._skips
        lanes.explain(f"Process 0 holds the token after reset. The token goes to the next process{further}.")
        offer = lanes.read(SEND)
        if self._scheduled:
            offer = lanes.combine(Op.AND, [offer, lanes.read(ENABLE)])
        if self._skips:
            want = lanes.read(WANT)
            received = lanes.combine(Op.AND, [lanes.travel(offer, want), lanes.combine(Op.OR, [want, offer])])
        else:
            received = lanes.rotate(offer, -1)
        lanes.drive(RECEIVE, [received])
        if self._scheduled:
            lanes.drive(STEP, [lanes.combine(Op.OR, [lanes.read(ENABLE), lanes.read(RECEIVE)])])

    def notes(self) -> list[str]:
        lines = ["The token jumps to the next process that wants it."] * self._skips
        if self._scheduled:
            exclusive = ", and at most one may be high at a time" * (self.spec.timing is Timing.INTERLEAVING)
            lines.append("Process i steps when en[i] is high or the token arrives.")
            lines.append(f"Each en[i] must be high again and again{exclusive}.")
        return lines

    def sketch(self, n: int) -> Sketch:
        first, other = self.design.templates[0].name, self.design.templates[-1].name
        path = "jumps to the next process that wants it" if self._skips else "goes round"
        sketch = process_column(f"ring of {n}: the token {path}", self.spec, n, other, (0, first))
        sketch.arrows += (Arrow(*pair, look=Look.TURN) for pair in pairwise(sketch.column))
        sketch.arrows.append(Arrow(sketch.column[-1], sketch.column[0], look=Look.TURN, returns=True))
        return sketch
