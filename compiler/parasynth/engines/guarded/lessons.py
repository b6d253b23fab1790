"""From a faulty run to a clause that excludes all templates that have one like it.

The clause keeps only what the run needs: its moves are enabled, its stuck processes are not, and the bits that
the broken formula reads are as they were. Other inputs may be anything. So it excludes no correct templates.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from parasynth_hdl.guarded.signals import ground_bit
from parasynth_hdl.model.formula import names_in

from ...logic.proof.guarded import Case, Moment, Run
from ..bounded.solvers.backend import Literal, signed
from .unknowns import Unknowns


def exclude_run(unknowns: Unknowns, size: int, run: Run, broken: Case | None) -> None:
    """`run` is a run of the templates in the solver's last model: a deadlock, or a fair one that breaks a case."""
    read = set(names_in(broken.formula)) if broken else set()
    owners = [*range(size), None]
    needs = {*_outputs(unknowns, run, owners, read), *_moves(unknowns, run, owners, read)}
    needs.update(_stuck(unknowns, run, process) for process in run.stuck)
    unknowns.backend.add([-literal for literal in sorted(needs)])


def _others(moment: Moment, process: int) -> frozenset[str]:
    return frozenset(moment.states[:process] + moment.states[process + 1 :])


def _moves(unknowns: Unknowns, run: Run, owners: list[int | None], read: Collection[str]) -> Iterator[Literal]:
    for moment, after in zip(run.moments, (*run.moments[1:], run.moments[run.loop]), strict=True):
        if (mover := moment.mover) is not None:
            source, target, others = moment.states[mover], after.states[mover], _others(moment, mover)
            outline = unknowns.outline_of[source]
            held = outline.letter(moment.inputs[mover])
            fixed = outline.letter(frozenset(bit for bit in outline.inputs if ground_bit(bit, owners[mover]) in read))
            letters = (letter for letter in outline.letters if not (letter ^ held) & fixed)
            yield unknowns.backend.any_of(unknowns.allowed(source, letter, target, others) for letter in letters)


def _stuck(unknowns: Unknowns, run: Run, process: int) -> Literal:
    """Under some inputs, it has no move anywhere on the loop."""
    backend, state = unknowns.backend, run.moments[run.loop].states[process]
    contexts = dict.fromkeys(_others(moment, process) for moment in run.moments[run.loop :])
    return backend.any_of(
        backend.all_of(-unknowns.enabled(state, letter, others) for others in contexts)
        for letter in unknowns.outline_of[state].letters
    )


def _outputs(unknowns: Unknowns, run: Run, owners: list[int | None], read: Collection[str]) -> list[Literal]:
    return [
        signed(literal, unknowns.backend.value(literal))
        for moment in run.moments
        for owner, state in zip(owners, moment.states, strict=False)
        for bit, literal in unknowns.high[state].items()
        if ground_bit(bit, owner) in read
    ]
