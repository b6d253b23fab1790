"""Signals that come a fixed number of cycles late: by a counter where one can do, and else by a shift register."""

from __future__ import annotations

from collections.abc import Callable

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_SHIFT
from parasynth_hdl.model.aig import HIGH, Aig, Latch
from parasynth_hdl.model.formula import SHORT_COUNT, Formula
from parasynth_hdl.model.formula_text import formula_text

from .counting import Counter, has_lasted

_QUOTED_LENGTH = 60


class ShiftTooLong(InputError):
    pass


class Delays:
    def __init__(self, aig: Aig, once: int, new_latch: Callable[[], Latch]) -> None:
        """`once` is high in one cycle at most. `new_latch` makes those that are high while a pulse is under way."""
        self._aig, self._new_latch = aig, new_latch
        self.single = {once}  # literals that are high in at most one cycle

    def like(self, pulse: int, literal: int) -> int:
        """The literal, which is high in no more cycles than the pulse."""
        if pulse in self.single:
            self.single.add(literal)
        return literal

    def later(self, pulse: int, cycles: int, user: Formula) -> int:
        aig = self._aig
        if cycles > SHORT_COUNT and pulse == HIGH:
            return has_lasted(aig, HIGH, cycles)
        if cycles > SHORT_COUNT and pulse in self.single:
            latch, counter = self._new_latch(), Counter(aig, cycles - 1)
            running = aig.and_(latch.literal, counter.at_top ^ 1)
            latch.next = aig.or_(pulse, running)
            counter.advance(running)
            return self.like(pulse, aig.and_(latch.literal, counter.at_top))
        if cycles > MAX_SHIFT:
            cause = f"needs a shift register to be watched, and the limit for one is {MAX_SHIFT:,} cycles"
            raise ShiftTooLong(f"{formula_text(user, _QUOTED_LENGTH)} {cause}")
        for _ in range(cycles):
            latch = self._new_latch()
            latch.next, pulse = pulse, self.like(pulse, latch.literal)
        return pulse
