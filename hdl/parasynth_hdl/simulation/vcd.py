"""Traces as value change dumps, for waveform viewers."""

from __future__ import annotations

import io
import re
from collections import defaultdict

from vcd import VCDWriter

from ..model.trace import Trace
from .buses import value_of, vectors

_PERIOD_NS = 10
_HIERARCHICAL = re.compile(r"\w[\w$\[\]]*(\.\w[\w$\[\]]*)+")


def vcd_text(trace: Trace, module: str = "top", clock_name: str = "clk") -> str:
    """Values change on the rising edge of the clock. In a lasso, `loop` is high in the cycles that repeat."""
    text = io.StringIO()
    signals = vectors(trace.cycles[0]) if trace.cycles else {}
    taken: defaultdict[tuple[str, ...], set[str]] = defaultdict(set)
    with VCDWriter(text, timescale="1 ns", date="") as writer:

        def declare(name: str, width: int = 1) -> object:
            *path, last = name.split(".") if _HIERARCHICAL.fullmatch(name) else [name]
            scope = tuple(_identifier(each, set()) for each in (module, *path))
            return writer.register_var(scope, _identifier(last, taken[scope]), "wire", size=width)

        variables = [(declare(name, len(bits)), bits) for name, bits in signals.items()]
        clock = declare(clock_name)
        looping = None if trace.loop is None else declare("loop")
        for number, cycle in enumerate(trace.cycles):
            now = number * _PERIOD_NS
            writer.change(clock, now, 1)
            if trace.loop is not None:
                writer.change(looping, now, int(number >= trace.loop))
            for variable, bits in variables:
                writer.change(variable, now, value_of(bits, cycle))
            writer.change(clock, now + _PERIOD_NS // 2, 0)
        writer.flush(len(trace.cycles) * _PERIOD_NS)
    return text.getvalue()


def _identifier(name: str, taken: set[str]) -> str:
    """One word that no other signal has. Viewers would read a subscript as a bit select."""
    word = re.sub(r"[^\w!&|]+", "_", name.removesuffix("]").strip("()"), flags=re.ASCII) or "_"
    while word in taken:
        word += "_"
    taken.add(word)
    return word
