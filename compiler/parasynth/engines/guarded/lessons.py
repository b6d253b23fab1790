"""From a faulty run to a clause that excludes all templates that have it.

The clause keeps only what the run needs: its moves are enabled, its stuck processes are not, and the outputs
that the broken formula reads are as they were. So it excludes no correct templates.
"""

from __future__ import annotations

from collections.abc import Iterator

from parasynth_hdl.guarded.signals import ground_bit
from parasynth_hdl.model.formula import names_in

from ...logic.guarded import Case, Moment, Run
from ..bounded.backend import Literal, signed
from .unknowns import Unknowns


def exclude_run(unknowns: Unknowns, size: int, run: Run, broken: Case | None) -> None:
    """`run` is a run of the templates in the solver's last model."""
    needs = {*_moves(unknowns, run), *_stuck(unknowns, run), *(_outputs(unknowns, size, run, broken) if broken else ())}
    unknowns.backend.add([-literal for literal in sorted(needs)])


def exclude_model(unknowns: Unknowns) -> None:
    backend = unknowns.backend
    variables = (*unknowns.output_variables(), *unknowns.guard_variables(), *unknowns.move_variables())
    backend.add([-signed(variable, backend.value(variable)) for variable in variables])


def _situation(unknowns: Unknowns, moment: Moment, process: int) -> tuple[str, int, frozenset[str]]:
    state = moment.states[process]
    others = frozenset(moment.states[:process] + moment.states[process + 1 :])
    return state, unknowns.outline_of[state].letter(moment.inputs[process]), others


def _moves(unknowns: Unknowns, run: Run) -> Iterator[Literal]:
    for moment, after in zip(run.moments, (*run.moments[1:], run.moments[run.loop]), strict=True):
        if moment.mover is not None:
            state, letter, others = _situation(unknowns, moment, moment.mover)
            yield unknowns.allowed(state, letter, after.states[moment.mover], others)


def _stuck(unknowns: Unknowns, run: Run) -> Iterator[Literal]:
    for moment in run.moments[run.loop :]:
        for process in run.stuck:
            yield -unknowns.enabled(*_situation(unknowns, moment, process))


def _outputs(unknowns: Unknowns, size: int, run: Run, broken: Case) -> list[Literal]:
    read = set(names_in(broken.formula))
    return [
        signed(literal, unknowns.backend.value(literal))
        for moment in run.moments
        for process, state in enumerate(moment.states)
        for bit, literal in unknowns.high[state].items()
        if ground_bit(bit, process if process < size else None) in read
    ]
