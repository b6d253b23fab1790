"""The JSON of format 3, which extends formats 1 and 2. A formula is the number of a row of `formulas`."""

from __future__ import annotations

from typing import Annotated

import msgspec

from ..model.design import Order, TokenMode
from ..model.formula import Op
from ..model.spec import MAX_SIZE, Direction, Guards, Kind, Role, Timing

FORMAT = 3
LAST_FORMAT_WITHOUT_DIGEST = 2

Name = Annotated[str, msgspec.Meta(min_length=1)]
Number = Annotated[int, msgspec.Meta(ge=0)]
Size = Annotated[int, msgspec.Meta(ge=1, le=MAX_SIZE)]
LineAndColumn = tuple[Number, Number]


class Record(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A JSON object with these fields and no others."""


class NodeRecord(Record, frozen=True):
    op: Op
    args: tuple[Number, ...] = ()
    name: Name | None = None  # the signal, or the variable that a quantifier binds
    indices: tuple[tuple[Name | None, int], ...] = ()  # (variable, offset)
    bit: Number | None = None
    hoa: str | None = None
    window: tuple[tuple[Number, int], ...] = ()  # its two ends, each as (multiple of n, constant)


class WiringRecord(Record, frozen=True):
    bits: tuple[Number, ...]
    var: Name | None = None
    lowest: bool = False


class RegisterRecord(Record, frozen=True):
    next: tuple[Number, ...]
    reset: tuple[Number, ...]
    var: Name | None = None


class SignalRecord(Record, frozen=True):
    name: Name
    direction: Direction
    per_process: bool = False
    width: Size | None = None
    wiring: WiringRecord | None = None
    at: LineAndColumn | None = None
    register: RegisterRecord | None = None
    width_parameter: Name | None = None


class PropertyRecord(Record, frozen=True):
    role: Role
    label: Name
    formula: Number
    unconditional: bool = False
    at: LineAndColumn | None = None


class ProcessRecord(Record, frozen=True):
    name: Name
    moore: bool
    reads: tuple[Name, ...]
    drives: tuple[Name, ...]
    at: LineAndColumn | None = None


class ClockingRecord(Record, frozen=True):
    clock: Name
    reset: Name
    active_low: bool = False


class SpecRecord(Record, frozen=True):
    name: Name
    kind: Kind
    moore: bool
    signals: tuple[SignalRecord, ...]
    properties: tuple[PropertyRecord, ...]
    size: Size | None = None
    timing: Timing = Timing.SYNCHRONOUS
    guards: Guards | None = None
    processes: tuple[ProcessRecord, ...] = ()
    parameters: tuple[tuple[Name, int], ...] = ()
    underscore_symbols: bool = False
    file: str = ""
    at: LineAndColumn | None = None
    clocking: ClockingRecord | None = None


class EdgeRecord(Record, frozen=True):
    when: Number
    target: Number
    high: tuple[Name, ...] = ()


class StateRecord(Record, frozen=True):
    high: tuple[Name, ...]
    edges: tuple[EdgeRecord, ...]


class TableRecord(Record, frozen=True):
    inputs: tuple[Name, ...]
    outputs: tuple[Name, ...]
    starts: tuple[Number, ...]
    states: tuple[StateRecord, ...]


class TemplateRecord(Record, frozen=True):
    """Literals are AIGER's: the inputs, latches and gates are the variables from 1 up, in that order."""

    name: Name
    inputs: tuple[Name, ...]
    latches: tuple[Number, ...]  # the next value of each
    gates: tuple[tuple[Number, Number], ...]
    outputs: tuple[tuple[Name, Number], ...]
    resets: tuple[tuple[bool, ...], ...]
    table: TableRecord | None = None


class MoveRecord(Record, frozen=True):
    source: Name
    target: Name
    when: Number
    guard: tuple[Name, ...] = ()


class GuardedRecord(Record, frozen=True):
    name: Name
    states: tuple[tuple[Name, tuple[Name, ...]], ...]  # each with its high bits
    moves: tuple[MoveRecord, ...]


class SelectorRecord(Record, frozen=True):
    classes: tuple[Order, ...]
    winners: Size = 1
    last_is_special: bool = False


class DesignRecord(Record, frozen=True):
    format: int
    spec: SpecRecord
    templates: tuple[TemplateRecord, ...]
    formulas: tuple[NodeRecord, ...]
    guarded: tuple[GuardedRecord, ...] = ()  # the workers' template, then the leader's if there is one
    size: Size | None = None
    token: TokenMode = TokenMode.PASS
    claims: tuple[tuple[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    selector: SelectorRecord | None = None
    digest: str = ""  # of all the other fields, in a file that has `claims`
