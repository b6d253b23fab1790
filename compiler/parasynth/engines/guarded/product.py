"""The plain encoding: the interleaving of unknown templates at one size, with every process named.

Fairness and deadlocks become LTL over two more bits for each process, and the ranks of bounded synthesis do the
rest. It is exponential in the size, so the tuned search uses it for the smallest sizes only.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterable, Iterator

from parasynth_hdl.guarded.signals import ground_bit
from parasynth_hdl.model.formula import FALSE, Formula, all_of, always, any_of, atom, eventually, implies, names_in

from ...logic.proof.guarded import Case
from ...logic.proof.omega import Label
from ...logic.proof.omega_translation import existential_automaton, universal_automaton
from ..bounded.encoding.existential import some_path
from ..bounded.encoding.systems import Step
from ..bounded.encoding.universal import all_paths
from ..bounded.solvers.backend import NO, YES, Literal, Point, signed
from .unknowns import Unknowns


def _is_safety(formula: Formula) -> bool:
    """Every run that breaks it has a prefix that does."""
    violations = existential_automaton(~formula)
    ends = violations.sinks(accepting=True)
    return all(not each.inner or each.acceptance is FALSE or each.states <= ends for each in violations.components)


def require_case(unknowns: Unknowns, workers: int, case: Case) -> None:
    """On the unconditionally fair runs. With no deadlock every prefix extends to one, so safety needs no fairness."""
    product = _Product(unknowns, workers, names_in(case.formula))
    fair, formula = _keep_moving(product.processes), case.formula
    if case.some_run:
        holds = some_path(product, existential_automaton(formula if _is_safety(~formula) else fair & formula))
        unknowns.backend.add([holds(start) for start in product.starts()])
    else:
        product.require(formula if _is_safety(formula) else implies(fair, formula))


def forbid_deadlocks(unknowns: Unknowns, workers: int) -> None:
    """A strongly fair run that deadlocks has some processes stuck, by symmetry the first, and the rest moving."""
    product = _Product(unknowns, workers, None)
    processes = product.processes
    product.require(always(any_of(map(_enabled, processes))))
    for first, leaders in itertools.product(range(workers + 1), range(len(unknowns.outlines))):
        stuck = [*range(first), *processes[workers:][:leaders]]
        if 0 < len(stuck) < len(processes):
            disabled = eventually(always(all_of(~_enabled(process) for process in stuck)))
            product.require(~(disabled & _keep_moving(each for each in processes if each not in stuck)))


class _Product:
    """A state has a number for each process, which stands for its state and the inputs that it holds.

    With `read`, the ground bits that matter, a process holds only those: it may pick the others as it moves.
    """

    def __init__(self, unknowns: Unknowns, workers: int, read: Collection[str] | None) -> None:
        self.backend, self._unknowns = unknowns.backend, unknowns
        self._outlines = [*[unknowns.outlines[0]] * workers, *unknowns.outlines[1:]]
        self._owners = [*range(workers), None]
        self.processes = range(len(self._outlines))
        self._classes = [self._letter_classes(process, read) for process in self.processes]
        self._cells = [list(itertools.product(self._outlines[p].states, self._classes[p])) for p in self.processes]
        self.shape = tuple(map(len, self._cells))
        self.size = math.prod(self.shape)

    def _letter_classes(self, process: int, read: Collection[str] | None) -> list[list[int]]:
        outline, owner = self._outlines[process], self._owners[process]
        held = outline.letter(frozenset(b for b in outline.inputs if read is None or ground_bit(b, owner) in read))
        classes: dict[int, list[int]] = {}
        for letter in outline.letters:
            classes.setdefault(letter & held, []).append(letter)
        return list(classes.values())

    @property
    def states(self) -> Iterator[Point]:
        return itertools.product(*map(range, self.shape))

    def starts(self) -> Iterator[Point]:
        return itertools.product(*(range(len(classes)) for classes in self._classes))

    def require(self, formula: Formula) -> None:
        holds = all_paths(self, universal_automaton(formula))
        for start in self.starts():
            self.backend.add((holds(start),))

    def steps(self, state: Point, label: Label, exact: bool = True) -> list[Step]:
        """In a global deadlock the system stays where it is."""
        backend = self.backend
        cells = [self._cells[process][number] for process, number in enumerate(state)]
        moves = [self._moves_of(process, cells) for process in self.processes]
        enabled = [backend.any_of(targets.values()) for targets in moves]
        bits = self._bits(cells) | {_enabled(process).name: literal for process, literal in enumerate(enabled)}
        found = [Step((self._fits(label, bits, None), -backend.any_of(enabled)), state)]
        for process in self.processes:
            fits = self._fits(label, bits, process)
            for number, (target, _) in enumerate(self._cells[process]):
                found.append(Step((fits, moves[process][target]), (*state[:process], number, *state[process + 1 :])))
        return [step for step in found if NO not in step.guard]

    def _moves_of(self, process: int, cells: list[tuple[str, list[int]]]) -> dict[str, Literal]:
        source, letters = cells[process]
        others = frozenset(state for other, (state, _) in enumerate(cells) if other != process)
        return {
            target: self.backend.any_of(self._unknowns.allowed(source, letter, target, others) for letter in letters)
            for target in self._outlines[process].states
        }

    def _bits(self, cells: list[tuple[str, list[int]]]) -> dict[str, Literal]:
        bits: dict[str, Literal] = {}
        for outline, owner, (state, letters) in zip(self._outlines, self._owners, cells, strict=False):
            inputs = {bit: signed(YES, bool(letters[0] >> k & 1)) for k, bit in enumerate(outline.inputs)}
            bits.update((ground_bit(bit, owner), each) for bit, each in (inputs | self._unknowns.high[state]).items())
        return bits

    def _fits(self, label: Label, bits: dict[str, Literal], mover: int | None) -> Literal:
        values = bits | {_moves(process).name: signed(YES, process == mover) for process in self.processes}
        return self.backend.any_of(self.backend.all_of(signed(values[bit], on) for bit, on in cube) for cube in label)


def _keep_moving(processes: Iterable[int]) -> Formula:
    return all_of(always(eventually(_moves(process))) for process in processes)


def _moves(process: int) -> Formula:
    return atom(f"moves {process}")


def _enabled(process: int) -> Formula:
    return atom(f"enabled {process}")
