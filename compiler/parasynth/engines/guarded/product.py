"""The plain encoding: the interleaving of unknown templates at one size, with every process named.

Fairness and deadlocks become LTL over two more bits for each process, and the ranks of bounded synthesis do the
rest. It is exponential in the size, so the tuned search uses it for the smallest sizes only.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from parasynth_hdl.guarded.signals import ground_bit
from parasynth_hdl.model.formula import FALSE, Formula, all_of, always, any_of, atom, eventually, implies

from ...logic.guarded import Case
from ...logic.omega import Label
from ...logic.omega_translation import existential_automaton, universal_automaton
from ..bounded.backend import NO, YES, Literal, Point, signed
from ..bounded.existential import some_path
from ..bounded.systems import Step
from ..bounded.universal import all_paths
from .unknowns import Unknowns


def is_safety(formula: Formula) -> bool:
    """Every run that breaks it has a prefix that does."""
    violations = existential_automaton(~formula)
    ends = violations.sinks(accepting=True)
    return all(not each.inner or each.acceptance is FALSE or each.states <= ends for each in violations.components)


class Product:
    """A state has a number for each process, which stands for its state and the letter that it holds."""

    def __init__(self, unknowns: Unknowns, workers: int) -> None:
        self.backend, self._unknowns, self._workers = unknowns.backend, unknowns, workers
        self._outlines = [*[unknowns.outlines[0]] * workers, *unknowns.outlines[1:]]
        self._cells = [list(itertools.product(each.states, each.letters)) for each in self._outlines]
        self._processes = range(len(self._outlines))
        self.shape = tuple(map(len, self._cells))
        self.size = math.prod(self.shape)

    @property
    def states(self) -> Iterator[Point]:
        return itertools.product(*map(range, self.shape))

    def require(self, case: Case) -> None:
        """On the unconditionally fair runs. With no deadlock, every prefix is the prefix of one."""
        fair = self._moving(self._processes)
        if case.some_run:
            holds = some_path(self, existential_automaton(fair & case.formula))
            self.backend.add([holds(start) for start in self._starts()])
        else:
            self._require_always(case.formula if is_safety(case.formula) else implies(fair, case.formula))

    def forbid_deadlocks(self) -> None:
        """A strongly fair run that deadlocks has some processes stuck, by symmetry the first, and the rest moving."""
        self._require_always(always(any_of(map(_enabled, self._processes))))
        leaders = self._processes[self._workers :]
        for workers, leader in itertools.product(range(self._workers + 1), range(len(leaders) + 1)):
            stuck = [*range(workers), *leaders[:leader]]
            if 0 < len(stuck) < len(self._processes):
                disabled = eventually(always(all_of(~_enabled(process) for process in stuck)))
                self._require_always(~(disabled & self._moving(p for p in self._processes if p not in stuck)))

    def _moving(self, processes: Iterator[int] | range) -> Formula:
        return all_of(always(eventually(_moves(process))) for process in processes)

    def _require_always(self, formula: Formula) -> None:
        holds = all_paths(self, universal_automaton(formula))
        for start in self._starts():
            self.backend.add((holds(start),))

    def _starts(self) -> Iterator[Point]:
        return itertools.product(*(outline.letters for outline in self._outlines))

    def steps(self, state: Point, label: Label, exact: bool = True) -> list[Step]:
        """In a global deadlock the system stays where it is."""
        cells = [self._cells[process][number] for process, number in enumerate(state)]
        occupied = [name for name, _ in cells]
        others = [frozenset(occupied[:process] + occupied[process + 1 :]) for process in self._processes]
        enabled = [self._unknowns.enabled(*cell, seen) for cell, seen in zip(cells, others, strict=True)]
        bits = self._bits(cells) | {_enabled(process).name: literal for process, literal in enumerate(enabled)}
        found = [Step((self._fits(label, bits, None), -self.backend.any_of(enabled)), state)]
        for process in self._processes:
            if (fits := self._fits(label, bits, process)) != NO:
                for number, (target, _) in enumerate(self._cells[process]):
                    allowed = self._unknowns.allowed(*cells[process], target, others[process])
                    found.append(Step((fits, allowed), (*state[:process], number, *state[process + 1 :])))
        return [step for step in found if NO not in step.guard]

    def _bits(self, cells: list[tuple[str, int]]) -> dict[str, Literal]:
        bits = {}
        for process, (state, letter) in enumerate(cells):
            inputs = {bit: signed(YES, bool(letter >> k & 1)) for k, bit in enumerate(self._outlines[process].inputs)}
            for bit, literal in (inputs | self._unknowns.high[state]).items():
                bits[ground_bit(bit, process if process < self._workers else None)] = literal
        return bits

    def _fits(self, label: Label, bits: dict[str, Literal], mover: int | None) -> Literal:
        values = bits | {_moves(process).name: signed(YES, process == mover) for process in self._processes}
        return self.backend.any_of(self.backend.all_of(signed(values[bit], on) for bit, on in cube) for cube in label)


def _moves(process: int) -> Formula:
    return atom(f"moves {process}")


def _enabled(process: int) -> Formula:
    return atom(f"enabled {process}")
