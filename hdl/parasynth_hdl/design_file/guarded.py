"""Guarded templates to their records and back."""

from __future__ import annotations

from collections.abc import Sequence

from ..guarded.signals import has_leader, own_inputs, own_outputs, template_bits
from ..model.design import Design
from ..model.guarded import GuardedState, GuardedTemplate, GuardedTemplates, Move
from ..model.spec import Guards
from .damage import Damaged, require, require_distinct
from .formulas import FormulaReader, FormulaWriter
from .schema import GuardedRecord, MoveRecord
from .templates import require_conditions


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


def check_guarded(design: Design) -> None:
    spec, templates = design.spec, design.guarded
    if templates is None or design.templates:
        raise Damaged("a guarded system has its templates in `guarded`, and none in `templates`")
    require(templates.leader or not has_leader(spec), "it has signals of a leader, but no template for one")
    require(all(template.states for template in templates.each), "a template has no state")
    names = [state.name for template in templates.each for state in template.states]
    require_distinct(names, "states")
    require_distinct((template.name for template in templates.each), "templates")
    watchable = set(names)
    if spec.guards is Guards.CONJUNCTIVE:
        watchable -= {template.states[0].name for template in templates.each}
    for template in templates.each:
        worker, own = template is templates.worker, {state.name for state in template.states}
        outputs = set(template_bits(own_outputs(spec, worker)))
        require(all(outputs.issuperset(state.high) for state in template.states), "a state sets a foreign signal")
        require(all({move.source, move.target} <= own for move in template.moves), "a move leaves its template")
        require(all(watchable.issuperset(move.guard) for move in template.moves), "a guard names a state it may not")
        require_conditions([move.when for move in template.moves], template_bits(own_inputs(spec, worker)))
