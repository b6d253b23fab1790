"""How long a process waits, as a formula in n.

By the contract it loses at most n - 1 turns in a row. A monitor charges it for each cycle of waiting, and credits it
`turn` for each of those turns. If its debt never exceeds `rest`, no wait is longer than `turn * (n - 1) + rest`.
With k winners, a cycle is charged k times.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.model.bit_names import signal_of, subscripts_of
from parasynth_hdl.model.design import WIN, want_name
from parasynth_hdl.model.formula import (
    COUNTED,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    atom,
    build,
    conjuncts,
    eventually,
    fold,
    grows_with_size,
    names_in,
    next_step,
    postorder,
)
from parasynth_hdl.model.grounding import bit_name, ground
from parasynth_hdl.model.spec import Property, Spec

from ...proof.indices import has_operator, sole_process
from ...proof.negation import normal_form
from ...proof.ring_signals import RingSignals
from . import contract
from .argument import Argument, Question
from .counters import Counter, at_least, either, plus, word_of
from .projection import project
from .sample import Lemmas, Sample, Turn

# Beyond the longest hold, a turn is looked for up to this many times as long, and at least up to this many cycles.
_SLACK, _LEAST_CAP = 4, 16
_SHORT_TURN = 4
_TYPICAL_SIZE = 3


@dataclass(frozen=True)
class Wait:
    """At most `(turn * (n - 1) + rest) / winners` cycles."""

    turn: int
    rest: int
    winners: int = 1

    def __str__(self) -> str:
        constant = self.rest - self.turn
        text = {0: "", 1: "n"}.get(self.turn, f"{self.turn} * n")
        if not text:
            return str(self.rest // self.winners)
        text += f" {'+' if constant > 0 else '-'} {abs(constant)}" if constant else ""
        return text if self.winners == 1 else f"({text}) / {self.winners}" if constant else f"{text} / {self.winners}"


@dataclass(frozen=True)
class _Response:
    """`G (trigger -> X[delay] F goal)`."""

    trigger: Formula
    delay: int
    goal: Formula


def proved_labels(argument: Argument, properties: Iterable[Property]) -> list[str]:
    parts = {each: [(part, each.under_assumptions) for part in conjuncts(each.formula)] for each in properties}
    claims = {claim: claim for group in parts.values() for claim in group}
    proved: set[tuple[Formula, bool]] = argument.proves({x: x for x in claims if not grows_with_size(x[0])})
    waits = Waits(argument)
    proved.update(claim for claim in claims if grows_with_size(claim[0]) and waits.keeps_bound(*claim))
    return [each.label for each, group in parts.items() if proved.issuperset(group) and not argument.obstacle]


def is_response(spec: Spec, claim: Formula) -> bool:
    return _unbounded(RingSignals(spec), claim) is not None


class Waits:
    def __init__(self, argument: Argument) -> None:
        self._argument, self._winners = argument, argument.system.selector.winners

    def keeps_bound(self, claim: Formula, conditional: bool) -> bool:
        """For a response within a window that grows with n."""
        normal = normal_form(self._argument.signals.unwired(claim))
        windows = {node.data for node in postorder(normal) if node.op in COUNTED}
        if len(windows) != 1 or has_operator(normal, Op.EVENTUALLY) or (response := self._response(claim)) is None:
            return False
        ((low, high),) = windows
        # The monitor counts from the start of the window.
        longest = Wait(high.per_process * self._winners, (high.at(1) - low.constant + 1) * self._winners - 1)
        if longest.rest < 0 or longest.turn < 0:
            return False
        return any(self._holds(response, conditional, rank, longest) for rank in self._ranks)

    def worst(self, claim: Formula, conditional: bool) -> Wait | None:
        """A low bound that is proved, in cycles from the request; None if the claim is no response."""
        response = self._response(claim)
        if response is None:
            return None
        holds = self._lemmas.longest.values() if conditional else ()
        likely = 1 + max(holds, default=0)
        cap = max(_LEAST_CAP, _SLACK * likely) * self._winners
        found = []
        for rank in self._ranks:

            @functools.cache
            def proved(turn: int, rest: int, rank: int | None = rank) -> bool:
                return self._holds(response, conditional, rank, Wait(turn, rest))

            # Only a deep run refutes a turn that is a little shorter than a long hold.
            if proved(likely, cap) and not proved(min(likely - 1, _SHORT_TURN), cap):
                turn = likely
            elif proved(likely, cap) or proved(cap, cap):
                turn = _least(lambda each: proved(each, cap), cap)
            else:
                continue
            found.append((turn, _least(functools.partial(proved, turn), cap)))
        if self._argument.deadline.passed:
            raise TimeoutError("the time limit ended the search for the least bound")
        if not found:
            return None
        turn, rest = min(found)
        delay = max(each.delay for size in (1, 2, 3) for each in _responses(ground(response, size)) or [_NOW])
        return Wait(turn, rest + delay * self._winners, self._winners)

    @property
    def _ranks(self) -> Sequence[int | None]:
        return contract.rotating(self._argument.system.selector.classes) or [None]

    def _response(self, claim: Formula) -> Formula | None:
        formula = _unbounded(self._argument.signals, claim)
        if formula is None or (shape := self._argument.shape(1, formula)).neighbours:
            return None
        return formula if all(_responses(ground(formula, size + 1)) is not None for size in range(shape.size)) else None

    @functools.cached_property
    def _lemmas(self) -> Lemmas:
        """With the longest that a process holds on, where the assumptions that are no liveness bound it."""
        argument = self._argument
        if self._winners > 1:
            return argument.lemmas
        ending = argument.answers({rank: argument.release(rank, False) for rank in sorted(argument.lemmas.holding)})
        longest = {rank: _least(functools.partial(self._holds_at_most, rank), None) for rank in sorted(ending)}
        return replace(argument.lemmas, longest=longest)

    def _holds_at_most(self, rank: int, cycles: int) -> bool:
        def pose(sample: Sample, size: int) -> Formula:
            circuit, late = sample.circuit, []
            for place in range(size):
                holds = circuit.and_(*(sample.bit(bit_name(name, place)) for name in (WIN, want_name(rank))))
                streak = Counter(circuit, cycles)
                streak.count_while(holds)
                late.append(circuit.and_(holds, streak.is_full))
            return _never(sample, circuit.any_of(late))

        if self._argument.deadline.passed:
            raise TimeoutError("the time limit ended the search for the longest hold")
        return bool(self._argument.answers({0: Question(self._argument.shape(1), pose, True, False)}))

    def _holds(self, response: Formula, conditional: bool, rank: int | None, bound: Wait) -> bool:
        def pose(sample: Sample, size: int) -> Formula:
            alarms = []
            for each in _responses(ground(response, size)) or ():
                sample.provide(each.trigger, each.goal)
                place = _place_of(each, self._argument)
                turns = sample.turns[place, rank] if rank is not None else []
                follows_another = self._argument.system.first_has_won and place > 0
                alarms.append(_never(sample, _overdue(sample, each, turns, follows_another, bound, self._winners)))
            return all_of(alarms)

        question = Question(self._argument.shape(1, response), pose, conditional, fair=False)
        return bool(self._argument.answers({0: question}, self._lemmas if conditional else None))


_NOW = _Response(all_of(()), 0, all_of(()))


def _unbounded(signals: RingSignals, claim: Formula) -> Formula | None:
    """The claim with `F` for its window, if it is about one process and has the shape of a response."""
    unwired = signals.unwired(claim)
    normal = normal_form(unwired)
    counted = [node for node in postorder(normal) if node.op in COUNTED]
    if sole_process(unwired) is None or any(x.op is not Op.WITHIN or x.data.low.per_process for x in counted):
        return None

    def unbounded(node: Formula, args: list[Formula]) -> Formula:
        if node.op is Op.WITHIN:
            return next_step(eventually(args[0]), node.data.low.constant)
        return build(node.op, args, node.data)

    formula = fold(normal, unbounded)
    if not all(map(signals.is_template_signal, names_in(formula))) or project(~formula, signals, 1).witnesses > 1:
        return None
    return formula if _responses(ground(formula, _TYPICAL_SIZE)) else None


def _place_of(response: _Response, argument: Argument) -> int:
    """Any sampled process would be sound, but only the one that waits has the right turns."""
    for name in names_in(response.goal, response.trigger):
        signal = signal_of(name)
        if signal != name and (
            signal not in argument.signals.readable or argument.signals.readable[signal].per_process
        ):
            return subscripts_of(name)[0]
    return 0


def _responses(formula: Formula) -> list[_Response] | None:
    """The conjuncts of a ground normal form, if all are responses."""
    found = []
    for part in conjuncts(formula):
        if part.op is not Op.ALWAYS:
            return None
        options = part.args[0].args if part.args[0].op is Op.OR else part.args
        goals: dict[int, list[Formula]] = {}
        for option in (each for each in options if each.temporal):
            delay = 0
            while option.op is Op.NEXT:
                option, delay = option.args[0], delay + 1
            if option.op is not Op.EVENTUALLY or option.args[0].temporal:
                return None
            goals.setdefault(delay, []).append(option.args[0])
        if len(goals) != 1:
            return None
        ((delay, met),) = goals.items()
        found.append(_Response(~any_of(each for each in options if not each.temporal), delay, any_of(met)))
    return found


def _overdue(
    sample: Sample, response: _Response, turns: Sequence[Turn], follows_another: bool, bound: Wait, charge: int
) -> int:
    """High in a cycle of waiting whose debt exceeds the bound. The account holds the debt plus one turn."""
    circuit = sample.circuit
    bits = circuit.inputs | circuit.probes
    trigger = circuit.encode(response.trigger, bits)
    for _ in range(response.delay):
        latch = circuit.add_latch("")
        latch.next, trigger = trigger, latch.literal
    pending, spent, losing = (circuit.add_latch("") for _ in range(3))
    after_another = circuit.add_latch("", follows_another)
    waiting = pending.next = circuit.and_(
        circuit.or_(trigger, pending.literal), circuit.encode(response.goal, bits) ^ 1
    )
    width = (bound.turn + bound.rest + charge).bit_length()
    latches = [circuit.add_latch("") for _ in range(width)]
    # A turn that went to another before the wait began is one of the n - 1.
    opening = either(circuit, after_another.literal, word_of(0, width), word_of(bound.turn, width))
    account = plus(circuit, either(circuit, pending.literal, [latch.literal for latch in latches], opening), charge)
    # Credit goes to one row of lost turns, and to a turn of another's that the row follows.
    no_credit, has_lost, last_to_another = spent.literal, losing.literal, after_another.literal
    for turn in turns:
        to_another = circuit.and_(turn.served, turn.won ^ 1)
        credited = circuit.all_of([to_another, circuit.or_(turn.wanted, last_to_another ^ 1), no_credit ^ 1])
        covered = at_least(circuit, account, bound.turn)
        less = either(circuit, covered, plus(circuit, account, -bound.turn), word_of(0, width))
        account = either(circuit, credited, less, account)
        row_ends = circuit.and_(turn.served, circuit.or_(turn.won, circuit.and_(has_lost, turn.wanted ^ 1)))
        no_credit = circuit.or_(no_credit, row_ends)
        has_lost = circuit.or_(has_lost, circuit.and_(to_another, turn.wanted))
        last_to_another = circuit.mux(turn.served, turn.won ^ 1, last_to_another)
    spent.next, losing.next = circuit.and_(waiting, no_credit), circuit.and_(waiting, has_lost)
    after_another.next = last_to_another
    for latch, literal in zip(latches, account, strict=True):
        latch.next = circuit.and_(waiting, literal)
    return circuit.and_(waiting, at_least(circuit, account, bound.turn + bound.rest + 1))


def _never(sample: Sample, alarm: int) -> Formula:
    name = f"alarm {len(sample.circuit.probes)}"
    sample.circuit.probes[name] = alarm
    return always(~atom(name))


def _least(holds: Callable[[int], bool], known: int | None) -> int:
    """The least number for which something holds that holds of all larger ones, and of `known`."""
    low, high = -1, 0
    while (known is None or high < known) and not holds(high):
        low, high = high, 2 * high or 1
    high = high if known is None else min(high, known)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
