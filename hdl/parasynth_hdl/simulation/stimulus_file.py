"""Stimulus from a file. Each line is a cycle, and an input keeps its value until a line changes it.

req=0b0101 hready=1    # a whole signal, in decimal, binary or hexadecimal
req[2]=0 *3            # one bit; the line lasts for three cycles
*10                    # ten more cycles with no change
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence

from ..errors import InputError, Position
from ..model.spec import Signal
from ..text import read_text
from .buses import vectors

MAX_CYCLES = 1_000_000

_ITEM = re.compile(r"\*\s*(?P<repeat>[^\s,]*)|(?P<name>[^\s,=*]+)\s*=\s*(?P<value>[^\s,*]*)|[^\s,]+")
_NUMBER = re.compile(r"(?P<decimal>[0-9]{1,4000})|0b[01](_?[01])*|0x[0-9a-f](_?[0-9a-f])*", re.IGNORECASE)
_MOST_QUOTED = 40


def read_stimulus(path: str | os.PathLike[str], inputs: Sequence[Signal], n: int) -> list[Mapping[str, bool]]:
    """The value of each input bit in each cycle. All start low."""
    values = {bit: False for signal in inputs for bit in signal.bits(n)}
    targets = {bit: [bit] for bit in values} | vectors(values) | {signal.name: signal.bits(n) for signal in inputs}
    cycles: list[Mapping[str, bool]] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        items = list(_ITEM.finditer(line.partition("#")[0]))
        repeat = 1 if items else 0
        for item in items:
            position = Position(os.fspath(path), number, item.start() + 1, line)
            if item["repeat"] is not None and item is items[-1]:
                repeat = _number(item["repeat"], position)
            elif item["name"] is None:
                raise InputError(f"expected `INPUT=VALUE`, or `*CYCLES` at the end, not {_quoted(item[0])}", position)
            elif item["name"] not in targets:
                known = ", ".join(signal.name for signal in inputs) or "none"
                raise InputError(f"{_quoted(item['name'])} is no input at n = {n}; the inputs are: {known}", position)
            else:
                values = values | _assigned(item["name"], targets[item["name"]], item["value"], position)
            if not 1 <= repeat <= MAX_CYCLES - len(cycles):
                raise InputError(f"a line lasts at least 1 cycle, and a stimulus at most {MAX_CYCLES}", position)
        cycles += [values] * repeat
    if not cycles:
        raise InputError("the stimulus has no cycle", Position(os.fspath(path)))
    return cycles


def _assigned(name: str, bits: Sequence[str], text: str, position: Position) -> dict[str, bool]:
    value = _number(text, position)
    if value >> len(bits):
        width = f"{len(bits)} bits" if len(bits) > 1 else "one bit"
        raise InputError(f"{_quoted(text)} does not fit `{name}`, which has {width}", position)
    return {bit: bool(value >> place & 1) for place, bit in enumerate(bits)}


def _number(text: str, position: Position) -> int:
    if match := _NUMBER.fullmatch(text):
        return int(text, 10 if match["decimal"] else 0)
    raise InputError(f"expected a number such as 5, 0b101 or 0x5, not {_quoted(text) if text else 'nothing'}", position)


def _quoted(text: str) -> str:
    return repr(text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + "...")
