"""The kinds of value, and their names in messages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from parasynth_hdl.model.formula import Formula, Index, points_at
from parasynth_hdl.model.formula_text import index_text
from parasynth_hdl.model.spec import Signal

from ...source import quoted
from ...words import Word

# The process that a `PerProcess` or a `Tally` speaks of. No user's variable has this name.
EACH = Index("each process")
# Data is read as if it had these two bits, which shows whether anything mixes its bits.
DATA_BITS = 2


@dataclass(frozen=True)
class Size:
    """`times * n + offset`, where n is not fixed."""

    offset: int = 0
    times: int = 1


@dataclass(frozen=True)
class Bus:
    name: str  # of the signal, or of the first that it was computed from
    bits: tuple[Formula, ...]  # least significant first
    width_parameter: str | None = None  # set for data


@dataclass(frozen=True)
class PerProcess:
    """What is computed from whole per-process signals, such as `req & ~mask`."""

    name: str
    each: Formula | Bus | Word


@dataclass(frozen=True)
class Tally:
    """The number of processes of which a formula holds."""

    holds: Formula


@dataclass(frozen=True)
class Pointer:
    """An index signal in another cycle, where n is not fixed: the one process of which a formula holds."""

    name: str
    holds: Formula


# A `Signal` is one that still needs a process index, or one that holds an index.
Value: TypeAlias = int | Formula | Index | Size | Bus | Word | Signal | PerProcess | Tally | Pointer


def is_per_process(value: Value) -> bool:
    return isinstance(value, PerProcess) or (isinstance(value, Signal) and value.per_process)


def holds_index(value: Value) -> bool:
    return isinstance(value, Signal) and value.holds_index


def pointing(value: Value) -> Formula | None:
    """That an index which a signal holds is `EACH`; None for any other value."""
    if isinstance(value, Signal) and value.holds_index:
        return points_at(value.name, EACH)
    return value.holds if isinstance(value, Pointer) else None


def is_data(value: Value) -> bool:
    return isinstance(value, Bus) and value.width_parameter is not None


def formulas_in(value: Value) -> tuple[Formula, ...]:
    if isinstance(value, PerProcess):
        value = value.each
    if isinstance(value, Bus | Word):
        return value.bits
    if isinstance(value, Tally | Pointer):
        return (value.holds,)
    return (value,) if isinstance(value, Formula) else ()


def mapped(value: Formula | Bus | Word, change: Callable[[Formula], Formula]) -> Formula | Bus | Word:
    return change(value) if isinstance(value, Formula) else replace(value, bits=tuple(map(change, value.bits)))


def free_variables(value: Value) -> frozenset[str]:
    if isinstance(value, Index) and value.var:
        return frozenset({value.var})
    return frozenset().union(*(formula.free for formula in formulas_in(value)))


def describe(value: Value) -> str:
    if isinstance(value, int):
        return f"the number {value}"
    if isinstance(value, Formula):
        return "a formula" if value.args else f"the bit {quoted(repr(value))}"
    if isinstance(value, Index):
        return f"the index {quoted(index_text(value))}"
    if isinstance(value, Size):
        return "the size n, which is not fixed"
    if isinstance(value, Word | Tally):
        return "a computed number" if isinstance(value, Word) else "a count of processes"
    if isinstance(value, Bus) and value.width_parameter:
        return f"the data {quoted(value.name)}, whose width is {value.width_parameter}"
    if isinstance(value, Bus) and not value.name:
        return f"a {len(value.bits)}-bit bus"
    if isinstance(value, PerProcess):
        return f"a value for each process, computed from {quoted(value.name)}"
    if isinstance(value, Bus):
        return f"the {len(value.bits)}-bit bus {quoted(value.name)}"
    return f"the {'per-process' if is_per_process(value) else 'index-valued'} signal {quoted(value.name)}"
