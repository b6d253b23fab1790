"""A few processes of a system of any size, in the order of their numbers, as one finite circuit.

By the contract, the winner among any processes that include the true winner is that one. So environment
abstraction replaces all the others by one *abstract process* for each stage: a copy of the ordinary template in any
state and at any place, new in every cycle. Whichever processes are sampled, each run of the system is a run
of this circuit.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch
from parasynth_hdl.model.bit_names import renamed, signal_of
from parasynth_hdl.model.design import WIN, ahead_name, want_name
from parasynth_hdl.model.formula import Formula, atom, names_in
from parasynth_hdl.model.grounding import bit_name

from ....check.circuit.cone import fresh_input
from ...proof.ring_signals import RingSignals
from . import contract
from .counters import Counter
from .system import System

# No spec's name has a space.
ONLY_SAMPLED_WIN = "only sampled processes win"
ADJACENT = "next is sampled"


def abstract_name(name: str, stage: int) -> str:
    return f"{name} of abstract process {stage}"


def held_name(rank: int) -> str:
    """Every stage serves this class."""
    return f"class {rank} takes all"


@dataclass(frozen=True)
class Shape:
    size: int
    lowest: int = 0  # so many processes from 0 up are sampled
    highest: int = 0  # and so many from n - 1 down
    neighbours: bool = False  # `ADJACENT` is needed


@dataclass(frozen=True)
class Lemmas:
    """Non-interference lemmas: what was proved of every process, and so may be assumed of the abstract ones."""

    holding: frozenset[int] = frozenset()  # the classes that only the winners of the last cycle want
    longest: Mapping[int, int] = field(default_factory=dict)  # the most cycles in a row that such a class is served


@dataclass(frozen=True)
class Turn:
    """One stage's service of a rotating class, as a sampled process sees it."""

    served: int
    wanted: int
    won: int


class Sample:
    """The probes of `circuit` have the names that the bits have in a system of `shape.size` processes."""

    def __init__(self, system: System, shape: Shape, lemmas: Lemmas) -> None:
        self.circuit = circuit = Aig()
        self.turns: dict[tuple[int, int], list[Turn]] = {}  # by process and class
        self._system, self._shape, self._lemmas = system, shape, lemmas
        self._classes, self._places = system.selector.classes, range(shape.size)
        self._readable = RingSignals(system.spec).readable
        self._gaps = self._open_gaps()
        templates = [system.template(place, shape.size) for place in self._places]
        latches = [[circuit.add_latch("", latch.reset) for latch in each.latches] for each in templates]
        pointers = {
            rank: [circuit.add_latch("", system.first_has_won and place > 0) for place in self._places]
            for rank in contract.rotating(self._classes)
        }
        self._ahead = {rank: [latch.literal for latch in row] for rank, row in pointers.items()}

        def process(place: int, wins: int) -> tuple[dict[str, int], list[int]]:
            state = [latch.literal for latch in latches[place]]
            return self._copy(templates[place], state, wins, lambda name: bit_name(name, place))

        wins = self._select([process(place, LOW)[0] for place in self._places])
        for place in self._places:
            for latch, following in zip(latches[place], process(place, wins[place])[1], strict=True):
                latch.next = following
            for rank, row in pointers.items():
                row[place].next = self._ahead[rank][place]

    def provide(self, *formulas: Formula) -> None:
        """Whatever else they mention is free."""
        for name in names_in(*formulas):
            self.bit(name)

    def bit(self, name: str) -> int:
        known = self.circuit.probes.get(name)
        return self._input(name) if known is None else known

    def _input(self, name: str) -> int:
        return self.circuit.inputs.get(name) or self.circuit.add_input(name)

    def _open_gaps(self) -> list[int]:
        """Whether there are further processes under each sampled one, and over the last."""
        size, circuit = self._shape.size, self.circuit
        gaps = []
        for place in range(size + 1):
            if place < self._shape.lowest or place > size - self._shape.highest:
                gaps.append(LOW)
            elif self._shape.neighbours:
                latch = circuit.add_latch("", None)
                latch.next = latch.literal
                gaps.append(latch.literal)
            else:
                gaps.append(HIGH)
        for place in self._places:
            parted = gaps[place + 1] if place + 1 < size else circuit.or_(gaps[size], gaps[0])
            circuit.probes[bit_name(ADJACENT, place)] = parted ^ 1
        return gaps

    def _copy(
        self, template: Aig, state: Sequence[int], wins: int, own: Callable[[str], str]
    ) -> tuple[dict[str, int], list[int]]:
        """The outputs, which also become probes, and the next state. `own` names the process's copy of a signal."""

        def named(port: str) -> str:
            name = signal_of(port)
            is_shared = name in self._readable and not self._readable[name].per_process
            return port if is_shared else renamed(port, own(name))

        sources = {x: wins if port == WIN else self._input(named(port)) for port, x in template.inputs.items()}
        sources.update(zip((latch.literal for latch in template.latches), state, strict=True))
        copied = self.circuit.copy_gates(template, sources)
        outputs = {port: copied[literal] for port, literal in template.outputs.items()}
        self.circuit.probes.update((named(port), literal) for port, literal in (outputs | {WIN: wins}).items())
        return outputs, [copied[latch.next] for latch in template.latches]

    def _select(self, offers: Sequence[Mapping[str, int]]) -> list[int]:
        circuit, stages = self.circuit, range(self._system.selector.winners)
        wins = [LOW] * len(offers)
        # Both count in unary: the abstract processes that won in the last cycle, and those that win now.
        before: list[Latch] = [circuit.add_latch("") for _ in stages]
        may_hold, now = [latch.literal for latch in before], [LOW for _ in stages]
        streaks = {rank: Counter(circuit, most) for rank, most in self._lemmas.longest.items()}
        taken = [HIGH] * len(self._classes)
        for stage in stages:
            sampled = [
                {name: circuit.and_(offer[name], won ^ 1) for name in self._system.wants}
                | {ahead_name(rank): row[place] for rank, row in self._ahead.items()}
                for place, (offer, won) in enumerate(zip(offers, wins, strict=True))
            ]
            abstract, is_under = self._abstract_process(stage, may_hold[0], streaks)
            *picks, abstract_wins = self._stage(sampled, abstract, is_under, taken)
            wins = [circuit.or_(*pair) for pair in zip(wins, picks, strict=True)]
            circuit.probes[abstract_name(WIN, stage)] = abstract_wins
            holds = circuit.and_(
                abstract_wins, circuit.any_of(abstract[want_name(t)] for t in sorted(self._lemmas.holding))
            )
            may_hold = [circuit.mux(holds, *pair) for pair in zip([*may_hold[1:], LOW], may_hold, strict=True)]
            now = [circuit.mux(abstract_wins, *pair) for pair in zip([HIGH, *now[:-1]], now, strict=True)]
        for latch, following in zip(before, now, strict=True):
            latch.next = following
        for rank, streak in streaks.items():
            streak.count_while(taken[rank])
        circuit.probes[ONLY_SAMPLED_WIN] = now[0] ^ 1
        circuit.probes.update((held_name(rank), literal) for rank, literal in enumerate(taken))
        return wins

    def _abstract_process(
        self, stage: int, may_hold: int, streaks: Mapping[int, Counter]
    ) -> tuple[dict[str, int], list[int]]:
        """Its bits, and whether it is under each sampled process. It wants nothing if the inputs make no sense."""
        circuit, template = self.circuit, self._system.ordinary
        state = [fresh_input(circuit) for _ in template.latches]
        bits, _ = self._copy(template, state, HIGH, lambda name: abstract_name(name, stage))
        is_under = [fresh_input(circuit) for _ in self._places]
        sense = [fresh_input(circuit)]
        for gap, lower, upper in zip(self._gaps, [LOW, *is_under], [*is_under, HIGH], strict=True):
            sense.append(circuit.mux(upper, circuit.or_(lower, gap), lower ^ 1))
        for rank, row in self._ahead.items():
            ahead = bits[ahead_name(rank)] = fresh_input(circuit)
            for under, theirs in zip(is_under, row, strict=True):
                sense.append(circuit.mux(under, circuit.or_(ahead ^ 1, theirs), circuit.or_(ahead, theirs ^ 1)))
        for rank in sorted(self._lemmas.holding):
            allowed = circuit.and_(may_hold, streaks[rank].is_full ^ 1 if rank in streaks else HIGH)
            sense.append(circuit.or_(bits[want_name(rank)] ^ 1, allowed))
        present = circuit.all_of(sense)
        return bits | {name: circuit.and_(bits[name], present) for name in self._system.wants}, is_under

    def _stage(
        self,
        sampled: Sequence[Mapping[str, int]],
        abstract: Mapping[str, int],
        is_under: Sequence[int],
        taken: list[int],
    ) -> list[int]:
        """Who wins, the abstract process last. It moves the pointers, and leaves in `taken` only the class served."""
        circuit, classes, everyone = self.circuit, self._classes, [*sampled, abstract]
        last = len(sampled)

        def is_lower(a: int, b: int) -> int:
            if last in (a, b):
                return LOW if a == b else is_under[b] if a == last else is_under[a] ^ 1
            return HIGH if a < b else LOW

        beats = contract.precedes(classes, atom, lambda name: atom(f"other {name}"), atom("lower"))
        picks = []
        for place, own in enumerate(everyone):
            theirs = {f"other {name}": literal for name, literal in own.items()}
            beaten = (
                circuit.encode(beats, {**rival, **theirs, "lower": is_lower(other, place)})
                for other, rival in enumerate(everyone)
                if other != place
            )
            picks.append(circuit.and_(circuit.encode(contract.wants(classes, atom), own), circuit.any_of(beaten) ^ 1))
        for rank in range(len(classes)):
            stands = contract.stands_in(rank, atom)
            served = [
                circuit.and_(pick, circuit.encode(stands, own)) for pick, own in zip(picks, everyone, strict=True)
            ]
            anyone = circuit.any_of(served)
            taken[rank] = circuit.and_(taken[rank], anyone)
            for place in self._places if rank in self._ahead else ():
                passed = circuit.any_of(circuit.and_(each, is_lower(w, place)) for w, each in enumerate(served))
                self._ahead[rank][place] = circuit.mux(anyone, passed, self._ahead[rank][place])
                turn = Turn(anyone, sampled[place][want_name(rank)], picks[place])
                self.turns.setdefault((place, rank), []).append(turn)
        return picks
