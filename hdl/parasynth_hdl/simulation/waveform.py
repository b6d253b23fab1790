"""Traces as text for a terminal: `#` is high, `_` is low, and a bus shows its value where it changes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from ..lines import one_line
from ..model.trace import Trace
from .buses import value_of, vectors

_TICK_CYCLES = 5
_FEW_CYCLES = 20  # up to here, every cycle has room for its number
_LEAST_CYCLES_PER_BLOCK = 10
_BLOCKS_AT_EACH_END = 2


def waveform_text(
    trace: Trace, names: Iterable[str] | None = None, buses: Collection[str] = (), width: int = 100, brief: bool = False
) -> str:
    """A row for each bit in `names`, by default all. The vectors in `buses` get one row each, in hexadecimal.

    A trace longer than `width` columns goes on in further blocks. If `brief`, the middle ones are left out.
    """
    if not trace.cycles:
        return ""
    rows: dict[str, list[int]] = {}
    for name, bits in vectors(trace.cycles[0] if names is None else names).items():
        for title, members in [(name, bits)] if name in buses else [(bit, [bit]) for bit in bits]:
            rows[title] = [value_of(members, cycle) for cycle in trace.cycles]
    digits = max((len(f"{max(values):x}") for title, values in rows.items() if title in buses), default=0)
    cell = max(3 if len(trace.cycles) <= _FEW_CYCLES else 1, digits + 1)
    margin = max(len(one_line(title)) for title in ("cycle", *rows)) + 2
    per_block = max(_LEAST_CYCLES_PER_BLOCK, (width - margin) // cell // _TICK_CYCLES * _TICK_CYCLES)
    blocks = []
    for start in range(0, len(trace.cycles), per_block):
        cycles = range(start, min(start + per_block, len(trace.cycles)))
        lines = [("cycle", _ruler(cycles, cell, len(trace.cycles)))]
        for title, values in rows.items():
            lines.append((title, (_numbers if title in buses else _levels)(values[start : cycles.stop], cell)))
        if trace.loop is not None and trace.loop < cycles.stop:
            lines.append(("loop", "".join((" " if cycle < trace.loop else "=") * cell for cycle in cycles)))
        blocks.append("".join(f"{one_line(title):{margin}}{row}".rstrip() + "\n" for title, row in lines))
    if brief and len(blocks) > 2 * _BLOCKS_AT_EACH_END + 1:
        first, last = _BLOCKS_AT_EACH_END * per_block, (len(blocks) - _BLOCKS_AT_EACH_END) * per_block - 1
        gap = f"(cycles {first} to {last} are left out; --vcd saves them all)\n"
        blocks[_BLOCKS_AT_EACH_END:-_BLOCKS_AT_EACH_END] = [gap]
    return "\n".join(blocks)


def _ruler(cycles: range, cell: int, total: int) -> str:
    step = 1 if len(str(total - 1)) < cell else _TICK_CYCLES * (len(str(total)) // (_TICK_CYCLES * cell) + 1)
    return "".join(f"{cycle:<{step * cell}}" for cycle in cycles[::step])


def _levels(values: Sequence[int], cell: int) -> str:
    return "".join("_#"[value] * cell for value in values)


def _numbers(values: Sequence[int], cell: int) -> str:
    changes = zip([None, *values], values, strict=False)
    return "".join(("" if value == before else f"|{value:x}").ljust(cell) for before, value in changes)
