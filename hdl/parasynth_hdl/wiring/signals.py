"""Where each bit of a design sits: in which signal, and at which place of its vector."""

from __future__ import annotations

from collections.abc import Iterable

from ..errors import InputError
from ..model.design import Design
from ..model.grounding import index_width
from ..model.spec import MAX_SIZE, Direction, Kind, Signal, Spec

FIXED_SIZE = frozenset({Kind.MACHINE, Kind.NETWORK})


def chosen_size(design: Design, n: int | None) -> int:
    """The size to build: `n`, or the design's own."""
    spec = design.spec
    if spec.kind in FIXED_SIZE:
        size = spec.size or 1
        if n not in (None, size) and any(signal.per_process or signal.holds_index for signal in spec.signals):
            raise InputError(f"this {spec.kind} was synthesized for n = {size}; synthesize it again for n = {n}")
        return size
    n = design.size if n is None else n
    if n is None:
        raise InputError("this design has no default size: give n")
    if isinstance(n, bool) or not isinstance(n, int) or not 1 <= n <= MAX_SIZE:
        raise InputError(f"n must be a whole number from 1 to {MAX_SIZE}, not {n!r}")
    return n


def all_signals(spec: Spec, added: Iterable[Signal] = ()) -> dict[str, Signal]:
    """The ports in order, then the locals, then those that the architecture adds."""
    signals: dict[str, Signal] = {}
    for signal in (*spec.ports, *spec.with_direction(Direction.LOCAL), *added):
        if (declared := signals.setdefault(signal.name, signal)) is not signal:
            raise InputError(f"this {spec.kind} has a `{signal.name}` of its own: rename the signal", declared.position)
    return signals


def bus_bits(signal: Signal) -> list[int | None]:
    """The `bit` of each reference to the signal: None alone for a single bit."""
    return [None] if signal.width is None else list(range(signal.width))


def total_width(signal: Signal, n: int) -> int:
    width = index_width(n) if signal.holds_index else signal.width or 1
    return width * (n if signal.per_process else 1)


def template_places(signals: Iterable[Signal]) -> dict[str, tuple[Signal, int | None]]:
    """The signal and bus bit behind each name that a template of a ring may use."""
    return {
        name: (signal, bit)
        for signal in signals
        for name, bit in zip(signal.template_bits(), bus_bits(signal), strict=True)
    }
