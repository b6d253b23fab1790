"""Unknown machines, alone or wired together, as transition systems to multiply with automata."""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

from ....logic.proof.omega import Cube, Label
from ...problem import Composition, Instance
from ..machines.alphabet import Alphabet, full_alphabet
from ..machines.truth_tables import members
from ..solvers.backend import NO, YES, Backend, Choice, Literal, Point, Predicate, Shape, signed
from .template import Template

# A label in more parts than this gets one literal for each successor, which its automaton edges share.
_UNMERGED_PARTS = 2


class Step(NamedTuple):
    """The system goes to `target` if all the literals of `guard` hold."""

    guard: tuple[Literal, ...]
    target: Point


@dataclass(frozen=True)
class Move:
    """What happens in one state on one letter."""

    bits: dict[str, Literal]
    successor: tuple[Choice, ...]  # for each instance


class TransitionSystem(Protocol):
    """What a product with an automaton needs of a system."""

    backend: Backend
    shape: Shape
    size: int

    @property
    def states(self) -> Iterator[Point]: ...
    def steps(self, state: Point, label: Label, exact: bool = True) -> list[Step]: ...


class System(ABC):
    """A state has a number for each instance. Labels may mention inputs, outputs and declared bits."""

    def __init__(self, backend: Backend, alphabet: Alphabet, shape: Shape, start: Sequence[Choice]) -> None:
        self.backend, self.alphabet, self.shape, self.start = backend, alphabet, shape, tuple(start)
        self.size = math.prod(shape)
        self.letters = range(len(alphabet.letters))
        self._declared: dict[str, Predicate] = {}
        self._steps: dict[tuple[Point, Label, bool], list[Step]] = {}

    @property
    def states(self) -> Iterator[Point]:
        return itertools.product(*map(range, self.shape))

    def declare(self, name: str, predicate: Predicate) -> None:
        """Let labels use `name` for a literal of each state."""
        self._declared[name] = predicate

    def require(self, holds: Predicate) -> None:
        """In the initial state."""
        for guard, state in cases(self.start):
            self.backend.add([*(-literal for literal in guard), holds(state)])

    def bit(self, state: Point, name: str) -> Literal:
        """A Moore output or a declared bit."""
        return self._declared[name](state) if name in self._declared else self.outputs(state)[name]

    def steps(self, state: Point, label: Label, exact: bool = True) -> list[Step]:
        """The ways to leave the state on a letter that satisfies the label.

        Unless `exact`, a guard may hold with no such letter. That is cheaper, and enough for a claim on all paths.
        """
        key = state, label, exact
        if key not in self._steps:
            self._steps[key] = [step for step in self._find_steps(state, label, exact) if NO not in step.guard]
        return self._steps[key]

    @abstractmethod
    def outputs(self, state: Point) -> dict[str, Literal]:
        """The Moore outputs."""

    @abstractmethod
    def move(self, state: Point, letter: int) -> Move: ...

    @abstractmethod
    def _find_steps(self, state: Point, label: Label, exact: bool) -> list[Step]: ...

    def _inputs(self, letter: int) -> dict[str, Literal]:
        return {name: signed(YES, value) for name, value in self.alphabet.valuation(letter).items()}

    def _merged(self, steps: Iterable[Step], exact: bool) -> list[Step]:
        """One step for each target."""
        guards: dict[Point, list[tuple[Literal, ...]]] = {}
        for guard, target in steps:
            guards.setdefault(target, []).append(guard)
        return [Step(self._either(each, exact), target) for target, each in guards.items()]

    def _either(self, guards: list[tuple[Literal, ...]], exact: bool) -> tuple[Literal, ...]:
        if len(guards) == 1:
            return guards[0]
        if exact:
            return (self.backend.any_of(map(self.backend.all_of, guards)),)
        return (self.backend.implied_by(guards),)


def cases(choices: Sequence[Choice]) -> Iterator[Step]:
    for combination in itertools.product(*choices):
        yield Step(tuple(literal for literal, _ in combination if literal != YES), tuple(v for _, v in combination))


class MachineSystem(System):
    """One machine that sees all the inputs. Steps on the same set of letters share their literals."""

    def __init__(self, template: Template) -> None:
        super().__init__(template.backend, template.alphabet, (template.size,), template.starts[:1])
        self.template = template
        self._mealy = frozenset(template.interface.outputs) - template.interface.moore
        self._split = cache(self._split_label)
        self._moves = cache(self._moves_on)

    def require(self, holds: Predicate) -> None:
        """In each initial state of the machine."""
        for start in self.template.starts:
            for literal, state in start:
                self.backend.add((-literal, holds((state,))))

    def outputs(self, state: Point) -> dict[str, Literal]:
        return self.template.moore[state[0]]

    def move(self, state: Point, letter: int) -> Move:
        bits = self._inputs(letter) | self.outputs(state) | self.template.mealy[state[0]][letter]
        return Move(bits, (self.template.successors[state[0]][letter],))

    def guards(self, state: Point, label: Label) -> Iterator[tuple[Literal, ...]]:
        """One holds if the state can be left on the label. They name no successor, so a wrong output shows early."""
        outputs = self.template.mealy[state[0]]
        for (mealy, letters), cubes in self._split(label).items():
            answers = {tuple(signed(outputs[each][name], value) for name, value in mealy) for each in members(letters)}
            for cube, answer in itertools.product(cubes, sorted(answers)):
                yield (*(signed(self.bit(state, name), value) for name, value in cube), *answer)

    def _find_steps(self, state: Point, label: Label, exact: bool) -> list[Step]:
        steps = []
        for (mealy, letters), cubes in self._split(label).items():
            terms = [tuple(signed(self.bit(state, name), value) for name, value in cube) for cube in cubes]
            condition = self._either(terms, exact=True)
            steps += [Step(condition + guard, target) for guard, target in self._moves(state[0], letters, mealy, exact)]
        return self._merged(steps, exact) if len(self._split(label)) > _UNMERGED_PARTS else steps

    def _split_label(self, label: Label) -> dict[tuple[Cube, int], list[Cube]]:
        """The label in parts: a cube over Mealy outputs and a set of letters, with cubes over the state's bits."""
        found: dict[tuple[Cube, Cube], int] = {}
        for cube in label:
            if letters := self.alphabet.matching(cube):
                rest = [each for each in cube if each[0] not in self.alphabet.inputs]
                here = tuple(each for each in rest if each[0] not in self._mealy)
                mealy = tuple(each for each in rest if each[0] in self._mealy)
                found[here, mealy] = found.get((here, mealy), 0) | letters
        parts: dict[tuple[Cube, int], list[Cube]] = {}
        for (here, mealy), letters in found.items():
            parts.setdefault((mealy, letters), []).append(here)
        return parts

    def _moves_on(self, state: int, letters: int, mealy: Cube, exact: bool) -> list[Step]:
        outputs, successors = self.template.mealy[state], self.template.successors[state]
        steps = (
            Step((*(signed(outputs[letter][name], value) for name, value in mealy), literal), (target,))
            for letter in members(letters)
            for literal, target in successors[letter]
        )
        return self._merged(steps, exact)


class ComposedSystem(System):
    """Instances of templates with full alphabets. `alphabet` is that of the composition's own inputs."""

    def __init__(self, templates: Sequence[Template], composition: Composition, alphabet: Alphabet | None = None):
        self._parts = [(each, templates[each.template]) for each in composition.instances]
        super().__init__(
            templates[0].backend,
            alphabet or full_alphabet(composition.inputs),
            tuple(template.size for _, template in self._parts),
            [template.starts[instance.start] for instance, template in self._parts],
        )
        self._moves: dict[tuple[Point, int], Move] = {}
        self._answer = cache(self._answer_to)
        self._successor = cache(self._successor_if)

    def outputs(self, state: Point) -> dict[str, Literal]:
        bits: dict[str, Literal] = {}
        for (instance, template), local in zip(self._parts, state, strict=True):
            bits |= _driven(instance, template, template.moore[local])
        return bits

    def move(self, state: Point, letter: int) -> Move:
        if (state, letter) not in self._moves:
            bits = self._inputs(letter) | self.outputs(state)
            moved = []
            for (instance, template), local in zip(self._parts, state, strict=True):
                reads = tuple(self.backend.encode(each, bits) for each in instance.reads)
                outputs, successor = self._answer(template, local, reads)
                bits |= _driven(instance, template, outputs)
                moved.append(successor)
            successors = (
                self._successor(self.backend.encode(instance.enabled, bits), successor, local, template.size)
                for (instance, template), local, successor in zip(self._parts, state, moved, strict=True)
            )
            self._moves[state, letter] = Move(bits, tuple(successors))
        return self._moves[state, letter]

    def satisfies(self, state: Point, letter: int, label: Label) -> Literal:
        bits = self.move(state, letter).bits
        return self.backend.any_of(
            self.backend.all_of(signed(bits.get(name) or self.bit(state, name), value) for name, value in cube)
            for cube in label
            if self.alphabet.matching(cube) >> letter & 1
        )

    def _find_steps(self, state: Point, label: Label, exact: bool) -> list[Step]:
        steps = (
            Step((condition, *guard), target)
            for letter in self.letters
            if (condition := self.satisfies(state, letter, label)) != NO
            for guard, target in cases(self.move(state, letter).successor)
        )
        return self._merged(steps, exact)

    def _answer_to(
        self, template: Template, state: int, reads: tuple[Literal, ...]
    ) -> tuple[dict[str, Literal], Choice]:
        """The Mealy outputs and the successor of a template whose inputs are these literals."""
        backend = self.backend
        values = [(False, True) if abs(read) != YES else (read == YES,) for read in reads]
        letters = [
            (backend.all_of(map(signed, reads, each)), sum(value << bit for bit, value in enumerate(each)))
            for each in itertools.product(*values)
        ]
        mealy = template.mealy[state]
        outputs = {
            name: backend.any_of(backend.all_of((read, mealy[letter][name])) for read, letter in letters)
            for name in mealy[0]
        }
        return outputs, backend.select([(read, template.successors[state][letter]) for read, letter in letters])

    def _successor_if(self, enabled: Literal, moved: Choice, state: int, size: int) -> Choice:
        stays = self.backend.known(state, size)
        if abs(enabled) == YES:
            return moved if enabled == YES else stays
        return self.backend.select([(enabled, moved), (-enabled, stays)])


def _driven(instance: Instance, template: Template, outputs: dict[str, Literal]) -> dict[str, Literal]:
    names = zip(template.interface.outputs, instance.drives, strict=True)
    return {bit: outputs[name] for name, bit in names if name in outputs}
