"""Proves properties of a system for every n, by model checking samples of it (`sample`, `projection`)."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from parasynth_hdl.model.aig import LOW
from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.design import WIN, Order, want_name
from parasynth_hdl.model.formula import (
    TRUE,
    Formula,
    Index,
    always,
    atom,
    conjuncts,
    eventually,
    forall,
    implies,
    next_step,
    same_index,
)
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Role

from ....check.findings import Status
from ....check.formulas import check_goals
from ....check.goals import Goal
from ....check.instances import instance_size
from ....runtime.deadline import Deadline
from ...proof.negation import is_safety
from ...proof.ring_signals import RingSignals
from .contract_proof import is_kept
from .projection import project, shape_for, violations, witnessed_invariant
from .sample import Lemmas, Sample, Shape, held_name
from .system import System, structural_fault

K = TypeVar("K", bound=Hashable)

ARGUMENT = "the selector's contract, on a sample of the processes"
_LARGEST_SAMPLE = 7
_MOST_NODES = 100_000  # of a formula on a sample
_FEW_GATES = 80  # above this, the abstract processes' free inputs make BDDs slow
_EACH = Index("i")


@dataclass(frozen=True)
class Question:
    """Whether something holds on every sample of this shape, and on the smaller ones that are whole systems."""

    shape: Shape
    pose: Callable[[Sample, int], Formula]  # the ground formula, given the sample and its size; it may add monitors
    conditional: bool  # the spec's assumptions apply
    fair: bool  # so does all that is known to happen again and again


class Argument:
    """If `obstacle` is set, it proves nothing."""

    def __init__(self, system: System, deadline: Deadline, jobs: int) -> None:
        self.system, self.deadline, self._jobs = system, deadline, jobs
        self.signals = RingSignals(system.spec)
        self.lemmas = Lemmas()
        self._special = None if system.special is None else Index(None, -system.selector.last_is_special)
        assumed = [self.signals.unwired(each.formula) for each in system.spec.with_role(Role.ASSUME)]
        self._facts, self._assumed = self._projected(list(self.signals.wiring_facts())), self._projected(assumed)
        self._released: list[int] | None = None
        self.obstacle = structural_fault(system)
        self.obstacle = self.obstacle or self._learn_lemmas()

    def proves(self, claims: Mapping[K, tuple[Formula, bool]]) -> set[K]:
        """Each claim comes with whether it may rely on the assumptions."""
        proved = self._first_that_holds({key: self._attempts(*claim) for key, claim in claims.items()})
        invariants = {key: witnessed_invariant(self.signals.unwired(claim)) for key, (claim, _) in claims.items()}
        wires = list(filter(None, map(witnessed_invariant, self.signals.wire_facts())))

        def lemmas(key: K) -> Iterator[Formula]:
            claim, conditional = claims[key]
            yield from wires if is_safety(claim) else ()
            for other, known in invariants.items() if invariants[key] else ():
                if known and other in proved and (conditional or not claims[other][1]):
                    yield known

        rest = (key for key in claims if key not in proved)
        return proved | self._first_that_holds(
            {key: [each for known in lemmas(key) for each in self._attempts(*claims[key], known)] for key in rest}
        )

    def _first_that_holds(self, pending: dict[K, list[list[Question]]]) -> set[K]:
        """Those with an attempt whose questions all hold."""
        proved: set[K] = set()
        while pending := {key: attempts for key, attempts in pending.items() if attempts and key not in proved}:
            tried = {key: attempts.pop(0) for key, attempts in pending.items()}
            held = self.answers({(key, k): each for key, group in tried.items() for k, each in enumerate(group)})
            proved.update(key for key, group in tried.items() if all((key, k) in held for k in range(len(group))))
        return proved

    def shape(self, witnesses: int, formula: Formula = TRUE) -> Shape:
        return shape_for(witnesses, [formula, *self._facts, *self._assumed], self._special)

    def answers(self, questions: Mapping[K, Question], lemmas: Lemmas | None = None) -> set[K]:
        """Those that hold. Questions about the same sample are checked together."""
        holding = {key: each for key, each in questions.items() if each.shape.size <= _LARGEST_SAMPLE}
        if self.obstacle:
            return set()
        if any(each.fair and each.conditional for each in holding.values()):
            self._learn_releases()
        for size in range(1, _LARGEST_SAMPLE + 1):
            shapes = {key: replace(each.shape, size=size) for key, each in holding.items() if size <= each.shape.size}
            for shape in dict.fromkeys(shapes.values()):
                asked = [key for key in shapes if shapes[key] == shape]
                sample = Sample(self.system, shape, lemmas or self.lemmas)
                goals = [self._goal(str(k), sample, size, holding[key]) for k, key in enumerate(asked)]
                abc_first = len(sample.circuit.gates) > _FEW_GATES
                findings = check_goals(sample.circuit, goals, self.deadline, self._jobs, abc_first=abc_first)
                for key, found in zip(asked, findings, strict=True):
                    if found.status is not Status.HOLDS:
                        del holding[key]
        return set(holding)

    def release(self, rank: int, fair: bool) -> Question:
        """No process wins through this class for ever."""
        claim = forall("i", always(eventually(~(atom(WIN, _EACH) & atom(want_name(rank), _EACH)))))
        return Question(self.shape(1), lambda _, size: ground(claim, size), conditional=True, fair=fair)

    def _projected(self, formulas: Sequence[Formula]) -> list[Formula]:
        parts = (part for formula in formulas for part in conjuncts(formula))
        weaker = (project(part, self.signals, self.system.selector.winners).repeated for part in parts)
        return [piece for each in weaker for piece in conjuncts(each)]

    def _attempts(self, claim: Formula, conditional: bool, known: Formula = TRUE) -> list[list[Question]]:
        def question(broken: Formula) -> Question | None:
            projected = project(broken, self.signals, self.system.selector.winners)
            shape = self.shape(projected.witnesses, projected.formula)
            if shape.size > _LARGEST_SAMPLE or instance_size(projected.formula, shape.size) > _MOST_NODES:
                return None
            return Question(shape, lambda _, size: ~ground(projected.formula, size), conditional, not is_safety(claim))

        # A wire that the templates read says most under its own name, and any other by its definition.
        read = {signal_of(port) for each in self.system.templates for port in each.inputs}
        readings = dict.fromkeys(
            (self.signals.unwired(claim, read), self.signals.unwired(claim), self.signals.inlined(claim))
        )
        ways = (list(map(question, way)) for reading in readings for way in violations(reading, known))
        return [list(filter(None, way)) for way in ways if all(way)]

    def _goal(self, label: str, sample: Sample, size: int, question: Question) -> Goal:
        known = [*self._facts, *(self._assumed if question.conditional else ())]
        assumptions = [ground(each, size) for each in known if question.fair or is_safety(each)]
        if question.fair:
            assumptions += _turns_come(sample)
            # Were it to take all for ever, the same processes would win through it for ever.
            released = (self._released or ()) if question.conditional else ()
            assumptions += [always(eventually(~atom(held_name(rank)))) for rank in released]
        formula = question.pose(sample, size)
        sample.provide(formula, *assumptions)
        return Goal(label, tuple(part for each in assumptions for part in conjuncts(each)), formula)

    def _learn_lemmas(self) -> str:
        """By induction on cycles: until a lemma first fails, the abstract processes keep it too.

        So no sole class is wanted twice until then. A process breaks a lemma by what it wants, which the abstract
        processes of that cycle cannot change.
        """
        classes = self.system.selector.classes
        if not is_kept(classes):
            return "the selector was not shown to keep its contract"
        reserved = [rank for rank in range(len(classes)) if self.system.ordinary.outputs[want_name(rank)] == LOW]
        hoped = {rank for rank, order in enumerate(classes) if order is not Order.ROTATING and rank not in reserved}
        while (
            kept := self.answers({r: self._holds_only(r) for r in sorted(hoped)}, Lemmas(frozenset(hoped)))
        ) != hoped:
            hoped = kept
        self.lemmas = Lemmas(frozenset(hoped))
        sole = {rank for rank, order in enumerate(classes) if order is Order.SOLE}
        return "" if sole <= {*reserved, *self.lemmas.holding} else "two processes may want a class that has no order"

    def _holds_only(self, rank: int) -> Question:
        want = atom(want_name(rank), _EACH)
        at_reset = ~want if self._special is None else ~want | same_index(_EACH, self._special)
        claim = forall("i", at_reset & always(implies(next_step(want), atom(WIN, _EACH))))
        return Question(self.shape(1), lambda _, size: ground(claim, size), conditional=False, fair=False)

    def _learn_releases(self) -> None:
        if self._released is None:
            self._released = []  # no release may rest on one
            self._released = sorted(
                self.answers({rank: self.release(rank, True) for rank in sorted(self.lemmas.holding)})
            )


def _turns_come(sample: Sample) -> list[Formula]:
    """The contract's last rule: nobody loses every turn of a rotating class."""
    circuit, rules = sample.circuit, []
    for (place, rank), turns in sample.turns.items():
        lost, other = f"{place} loses a turn of {rank}", f"{place} wins or lets go a turn of {rank}"
        losing = [circuit.and_(turn.wanted, turn.won ^ 1) for turn in turns]
        for name, flip in ((lost, 0), (other, 1)):
            pairs = zip(turns, losing, strict=True)
            circuit.probes[name] = circuit.any_of(circuit.and_(turn.served, each ^ flip) for turn, each in pairs)
        rules.append(eventually(always(~atom(lost))) | always(eventually(atom(other))))
    return rules
