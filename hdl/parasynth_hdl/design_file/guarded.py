"""Guarded templates to their records and back."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.guarded import GuardedState, GuardedTemplate, GuardedTemplates, Move
from .damage import require
from .formulas import FormulaReader, FormulaWriter
from .schema import GuardedRecord, MoveRecord


def guarded_records(templates: GuardedTemplates | None, formulas: FormulaWriter) -> tuple[GuardedRecord, ...]:
    return tuple(
        GuardedRecord(
            template.name,
            tuple((state.name, state.high) for state in template.states),
            tuple(MoveRecord(move.source, move.target, formulas.row(move.when), move.guard) for move in template.moves),
        )
        for template in (reversed(templates.each) if templates else ())
    )


def read_guarded_records(records: Sequence[GuardedRecord], formulas: FormulaReader) -> GuardedTemplates | None:
    require(len(records) <= 2, f"a guarded system has one or two templates, not {len(records)}")
    templates = [
        GuardedTemplate(
            record.name,
            tuple(GuardedState(*state) for state in record.states),
            tuple(Move(move.source, move.target, formulas.formula(move.when), move.guard) for move in record.moves),
        )
        for record in records
    ]
    return GuardedTemplates(*templates) if templates else None
