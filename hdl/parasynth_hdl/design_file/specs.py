"""A spec to its record and back. Of the spec's path, only the file's name is kept."""

from __future__ import annotations

from dataclasses import astuple
from pathlib import PurePath

import msgspec

from ..errors import Position
from ..model.spec import Clocking, Process, Property, Register, Signal, Spec, Wiring
from .formulas import FormulaReader, FormulaWriter
from .schema import (
    ClockingRecord,
    LineAndColumn,
    ProcessRecord,
    PropertyRecord,
    RegisterRecord,
    SignalRecord,
    SpecRecord,
    WiringRecord,
)


def spec_record(spec: Spec, table: FormulaWriter) -> SpecRecord:
    def at(position: Position | None) -> LineAndColumn | None:
        return (position.line, position.column) if position else None

    def wiring(found: Wiring | None) -> WiringRecord | None:
        return WiringRecord(tuple(map(table.row, found.bits)), found.var, found.lowest) if found else None

    def register(found: Register | None) -> RegisterRecord | None:
        if found is None:
            return None
        return RegisterRecord(tuple(map(table.row, found.next)), tuple(map(table.row, found.reset)), found.var)

    source = spec.position or next((each.position for each in spec.properties if each.position), None)
    return SpecRecord(
        name=spec.name,
        kind=spec.kind,
        moore=spec.moore,
        signals=tuple(
            SignalRecord(
                s.name,
                s.direction,
                s.per_process,
                s.width,
                wiring(s.wiring),
                at(s.position),
                register(s.register),
                s.width_parameter,
            )
            for s in spec.signals
        ),
        properties=tuple(
            PropertyRecord(p.role, p.label, table.row(p.formula), p.unconditional, at(p.position))
            for p in spec.properties
        ),
        size=spec.size,
        timing=spec.timing,
        guards=spec.guards,
        processes=tuple(ProcessRecord(p.name, p.moore, p.reads, p.drives, at(p.position)) for p in spec.processes),
        parameters=spec.parameters,
        underscore_symbols=spec.underscore_symbols,
        file=PurePath(source.file).name if source else "",
        at=at(spec.position),
        clocking=ClockingRecord(*astuple(spec.clocking)) if spec.clocking else None,
    )


def read_spec_record(record: SpecRecord, table: FormulaReader) -> Spec:
    def position(at: LineAndColumn | None) -> Position | None:
        return Position(record.file, *at) if at else None

    def wiring(found: WiringRecord | None) -> Wiring | None:
        return Wiring(tuple(map(table.formula, found.bits)), found.var, found.lowest) if found else None

    def register(found: RegisterRecord | None) -> Register | None:
        if found is None:
            return None
        return Register(tuple(map(table.formula, found.next)), tuple(map(table.formula, found.reset)), found.var)

    return Spec(
        name=record.name,
        kind=record.kind,
        moore=record.moore,
        signals=tuple(
            Signal(
                s.name,
                s.direction,
                s.per_process,
                s.width,
                wiring(s.wiring),
                position(s.at),
                register(s.register),
                s.width_parameter,
            )
            for s in record.signals
        ),
        properties=tuple(
            Property(p.role, p.label, table.formula(p.formula), position(p.at), p.unconditional)
            for p in record.properties
        ),
        size=record.size,
        timing=record.timing,
        guards=record.guards,
        processes=tuple(Process(p.name, p.moore, p.reads, p.drives, position(p.at)) for p in record.processes),
        parameters=record.parameters,
        underscore_symbols=record.underscore_symbols,
        position=position(record.at),
        clocking=Clocking(*msgspec.structs.astuple(record.clocking)) if record.clocking else None,
    )
