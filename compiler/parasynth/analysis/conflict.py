"""Explains an unrealizable spec: a minimal set of guarantees that conflict, and a play that shows it.

Guarantees are dropped while the rest stays unrealizable, in halving chunks (Zeller and Hildebrandt's
delta debugging). Dropping one never makes a spec harder, so a single pass leaves a minimal set.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.model.spec import Kind, Property, Role, Spec

from ..architectures import table
from ..architectures.fixed_size import central_spec
from ..architectures.interface import Synthesis
from ..options import Options
from ..runtime.deadline import Deadline
from ..verdict import Verdict
from .explanation import Conflict
from .play import play

# One hard subset must not use up the time of all the others.
_SHARE_PER_TRIAL = 0.4


def find_conflict(spec: Spec, loss: Synthesis, options: Options, deadline: Deadline) -> Iterator[Conflict]:
    """Better and better explanations; the last is the best."""
    refuted = spec if loss.refuted_size is None else central_spec(table.plain_spec(spec), loss.refuted_size)
    trials = _Trials(refuted, Options(jobs=options.jobs), deadline)
    conflict = Conflict(spec.with_role(Role.GUARANTEE), size=loss.refuted_size)
    yield conflict
    for guarantees in _shrink(conflict.guarantees, trials):
        conflict = replace(conflict, guarantees=guarantees)
        yield conflict
    wins = {each: trials.run(_without(conflict.guarantees, [each])) for each in conflict.guarantees}
    conflict = replace(conflict, minimal=all(win.verdict is Verdict.REALIZABLE for win in wins.values()))
    yield conflict
    conflict = _with_play(conflict, trials, wins)
    yield conflict
    if spec.moore and spec.kind in (Kind.MACHINE, Kind.RING):
        # For a ring, the one machine goes first: it answers no far sooner.
        candidates = (replace(each, moore=False) for each in ([spec] if refuted is spec else [refuted, spec]))
        verdicts = (table.synthesize(each, trials.options, deadline).verdict for each in candidates)
        yield replace(conflict, realizable_as_mealy=all(verdict is Verdict.REALIZABLE for verdict in verdicts))


class _Trials:
    """Synthesis of the spec with only some of its guarantees."""

    def __init__(self, spec: Spec, options: Options, deadline: Deadline) -> None:
        self.spec, self.options, self._deadline = spec, options, deadline
        self._known: dict[tuple[Property, ...], Synthesis] = {}

    def run(self, guarantees: tuple[Property, ...]) -> Synthesis:
        if guarantees not in self._known:
            part = replace(self.spec, properties=self.spec.with_role(Role.ASSUME) + guarantees)
            self._known[guarantees] = table.synthesize(part, self.options, self._deadline.share(_SHARE_PER_TRIAL))
        return self._known[guarantees]


def _shrink(guarantees: tuple[Property, ...], trials: _Trials) -> Iterator[tuple[Property, ...]]:
    chunk = len(guarantees)
    while chunk > 1:
        chunk = (chunk + 1) // 2
        candidates = guarantees
        for start in reversed(range(0, len(candidates), chunk)):
            rest = _without(guarantees, candidates[start : start + chunk])
            if rest and trials.run(rest).verdict is Verdict.UNREALIZABLE:
                guarantees = rest
                yield guarantees


def _without(guarantees: Sequence[Property], dropped: Sequence[Property]) -> tuple[Property, ...]:
    return tuple(each for each in guarantees if each not in dropped)


def _with_play(conflict: Conflict, trials: _Trials, wins: dict[Property, Synthesis]) -> Conflict:
    strategy = trials.run(conflict.guarantees).counter_strategy
    for guarantee, win in reversed(wins.items()):
        if strategy is not None and win.design is not None and win.design.spec.kind is Kind.MACHINE:
            return replace(conflict, play=play(strategy.circuit, win.design), broken=guarantee.label)
    return conflict
