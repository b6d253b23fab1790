"""Bounded model checking and k-induction of invariants that may lean on each other.

The step assumes all candidates and drops those that it cannot show, as in Flanagan and Leino's Houdini (2001).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from pysat.solvers import Cadical195

from parasynth_hdl.model.aig import Aig

from .agenda import Agenda, Answer
from .circuit.cone import Cone, cone_of
from .replay import Run, run_in

_TRUE = 1
_EVERY_STEP_UP_TO, _DEEPEST_STEP = 16, 512
_FIRST_CONFLICTS = 20_000
_MOST_VARIABLES = 20_000_000


class _Unrolling:
    def __init__(self, aig: Aig, *, from_reset: bool) -> None:
        self._aig, self.solver, self.variables = aig, Cadical195(), _TRUE
        self.solver.add_clause([_TRUE])
        self.frames: list[list[int]] = []  # the solver's literal for each of the circuit's
        first = {True: _TRUE, False: -_TRUE} if from_reset else {}
        self._state = [self.fresh() if each.reset is None or not first else first[each.reset] for each in aig.latches]

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def extend(self) -> list[int]:
        aig, add = self._aig, self.solver.add_clause
        frame = [-_TRUE, _TRUE] * (aig.variables + 1)
        sources = [(each, self.fresh()) for each in aig.inputs.values()]
        for literal, ours in (*sources, *zip((each.literal for each in aig.latches), self._state, strict=True)):
            frame[literal], frame[literal ^ 1] = ours, -ours
        for (left, right), literal in aig.gates.items():
            a, b = frame[left], frame[right]
            if -_TRUE in (a, b) or a == -b:
                gate = -_TRUE
            elif _TRUE in (a, b) or a == b:
                gate = b if a == _TRUE else a
            else:
                gate = self.fresh()
                add([-gate, a])
                add([-gate, b])
                add([gate, -a, -b])
            frame[literal], frame[literal ^ 1] = gate, -gate
        self._state = [frame[each.next] for each in aig.latches]
        self.frames.append(frame)
        return frame

    def break_one(self, invariants: list[int], assumed: list[int], conflicts: int | None = None) -> set[int] | None:
        """The true literals of a model in which one is false: none if there is no model, None if that is not known."""
        switch = self.fresh()
        self.solver.add_clause([-switch, *(-each for each in invariants)])
        if conflicts is not None:
            self.solver.conf_budget(conflicts)
        found = (self.solver.solve if conflicts is None else self.solver.solve_limited)([switch, *assumed])
        model = set(self.solver.get_model()) if found else set()
        self.solver.add_clause([-switch])
        return None if found is None else model


def decide_by_induction(circuit: Aig, agenda: Agenda, invariants: Mapping[int, tuple[str, bool]]) -> Iterator[Answer]:
    """For each goal's number, a bit and the value that it must always have."""
    cone = cone_of(circuit, dict.fromkeys(name for name, _ in invariants.values()))
    wanted = {number: cone.bits[name] ^ (not value) for number, (name, value) in invariants.items()}
    base, step = _Unrolling(cone.aig, from_reset=True), _Unrolling(cone.aig, from_reset=False)
    proved, depth, conflicts = set[int](), 1, _FIRST_CONFLICTS
    while True:
        frame = base.extend()
        while pending := [number for number in wanted if number not in proved]:
            model = base.break_one([frame[wanted[number]] for number in pending], [])
            if not model:
                break
            run = _run(cone, base, model)
            for number in (number for number in pending if -frame[wanted[number]] in model):
                del wanted[number]
                if agenda.is_open(number):
                    yield number, run
        for literal in wanted.values():
            base.solver.add_clause([frame[literal]])
        if depth <= min(len(base.frames), _DEEPEST_STEP):
            while len(step.frames) <= depth:
                step.extend()
            found = _inductive(step, wanted, proved, conflicts)
            if found is None:
                conflicts *= 2
            else:
                proved |= found
                yield from ((number, None) for number in found)
                depth += 1 if depth < _EVERY_STEP_UP_TO else depth
        if not agenda.still_open(wanted.keys() - proved) or base.variables + step.variables > _MOST_VARIABLES:
            return


def _inductive(step: _Unrolling, wanted: Mapping[int, int], proved: set[int], conflicts: int) -> set[int] | None:
    """The most that, holding in the frames before the last, hold in the last. None if that takes too long to find."""
    last, candidates, shown = step.frames[-1], sorted(wanted.keys() - proved), 0
    while shown < len(candidates):
        assumed = [frame[wanted[number]] for frame in step.frames[:-1] for number in (*proved, *candidates)]
        assumed += [last[wanted[number]] for number in (*proved, *candidates[:shown])]
        model = step.break_one([last[wanted[candidates[shown]]]], assumed, conflicts)
        if model is None:
            return None
        if model:
            candidates, shown = [number for number in candidates if -last[wanted[number]] not in model], 0
        else:
            shown += 1
    return set(candidates)


def _run(cone: Cone, base: _Unrolling, model: set[int]) -> Run:
    start = [each.literal for each in cone.aig.latches if each.reset is None and base.frames[0][each.literal] in model]
    inputs = [[each for each in cone.aig.inputs.values() if frame[each] in model] for frame in base.frames]
    return run_in(cone, start, inputs, None)
