"""The netlist of a guarded system. In each cycle the scheduler lets at most one enabled process move."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

from ..guarded.queues import Gate, gate_of, gates_of, guarding_gates, is_rest, state_width
from ..guarded.signals import ground_bit, held_name, held_signals, input_groups, own_outputs, template_bits
from ..model.aig import HIGH, LOW, Aig
from ..model.design import Design
from ..model.formula import Op
from ..model.guarded import GuardedTemplate
from ..model.spec import Guards, Signal, Spec
from ..wiring.definitions import drive_wired_signals
from ..wiring.signals import all_signals
from .assembly import Assembly
from .gate_lanes import GateLanes


def guarded_netlist(design: Design, n: int) -> Aig:
    spec, templates = design.spec, design.guarded
    assert templates is not None
    assembly = Assembly(all_signals(spec, held_signals(spec)), n)
    aig, lanes = assembly.draft, GateLanes(assembly)
    started = aig.add_latch("started")
    started.next = HIGH
    workers = [_Process(assembly, spec, templates.worker, number, started.literal) for number in range(n)]
    leaders = [_Process(assembly, spec, templates.leader, None, started.literal)] if templates.leader else []
    is_open = {gate: _is_open(aig, spec, gate, [*workers, *leaders]) for gate in guarding_gates(templates)}
    is_open[Gate()] = HIGH

    waiting = {gate: [worker.waits_at(gate) for worker in workers] for gate in gates_of(templates.worker)}
    queues = [_Queue(aig, lanes, f"queue[{number}]", members) for number, members in enumerate(waiting.values())]
    ready = [aig.and_(is_open[gate], aig.any_of(members)) for gate, members in waiting.items()]
    ready += [leader.can_move(is_open) for leader in leaders]
    goes_on = [queue.goes_on for queue in queues] + [LOW] * len(leaders)
    served = _least_recent(aig, [aig.and_(started.literal, each) for each in ready], goes_on)
    picks = [queue.serve(turn) for queue, turn in zip(queues, served, strict=False)]
    turns = [*lanes.combine(Op.OR, picks), *served[len(queues) :]]
    for process, turn in zip((*workers, *leaders), turns, strict=True):
        process.move(turn, is_open)
    drive_wired_signals(spec, lanes)
    return assembly.finish()


class _Sampler:
    """A group of inputs. `held` is what the process reads; `seen` keeps the first value to differ from it."""

    def __init__(self, assembly: Assembly, group: Sequence[Signal], worker: int | None, started: int) -> None:
        aig = self._aig = assembly.draft
        bits = template_bits(group)
        self._ports = [assembly.bit(ground_bit(bit, worker)) for bit in bits]
        self._held = [aig.add_latch(f"{ground_bit(bit, worker)}.held") for bit in bits]
        self._seen = [aig.add_latch(f"{ground_bit(bit, worker)}.seen") for bit in bits]
        self.values = {bit: held.literal for bit, held in zip(bits, self._held, strict=True)}
        self.news = aig.any_of(aig.xor(a.literal, b.literal) for a, b in zip(self._held, self._seen, strict=True))
        copies = template_bits(Signal(held_name(each.name), each.direction, width=each.width) for each in group)
        for copy, held, port in zip(copies, self._held, self._ports, strict=True):
            assembly.drive(ground_bit(copy, worker), aig.mux(started, held.literal, port))

    def load_on(self, load: int) -> None:
        for port, held, seen in zip(self._ports, self._held, self._seen, strict=True):
            fresh = self._aig.mux(self.news, seen.literal, port)
            held.next = self._aig.mux(load, fresh, held.literal)
            seen.next = self._aig.mux(load, port, fresh)


class _Process:
    def __init__(
        self, assembly: Assembly, spec: Spec, template: GuardedTemplate, worker: int | None, started: int
    ) -> None:
        aig = self._aig = assembly.draft
        self._template, self._started = template, started
        name = ground_bit(template.name, worker)
        self._state = [aig.add_latch(f"{name}.state[{bit}]") for bit in range(state_width(template))]
        self._codes = {state.name: code for code, state in enumerate(template.states)}
        self._at = {
            state: aig.all_of(latch.literal ^ (~code >> bit & 1) for bit, latch in enumerate(self._state))
            for state, code in self._codes.items()
        }
        groups = input_groups(spec, worker is not None)
        self._samplers = [_Sampler(assembly, group, worker, started) for group in groups]
        held = {bit: literal for sampler in self._samplers for bit, literal in sampler.values.items()}
        self._applies = [aig.and_(self._at[move.source], aig.encode(move.when, held)) for move in template.moves]
        rests = self._by_first(self._applies, [HIGH if is_rest(move) else LOW for move in template.moves])
        self._wants_turn = aig.any_of([rests ^ 1, *(sampler.news for sampler in self._samplers)])
        for bit in template_bits(own_outputs(spec, worker is not None)):
            high = self.is_in([state.name for state in template.states if bit in state.high])
            assembly.drive(ground_bit(bit, worker), high)

    def is_in(self, states: Sequence[str]) -> int:
        return self._aig.any_of(self._at.get(state, LOW) for state in states)

    def waits_at(self, gate: Gate) -> int:
        moves = zip(self._template.moves, self._applies, strict=True)
        return self._aig.and_(self._wants_turn, self._aig.any_of(on for move, on in moves if gate_of(move) == gate))

    def can_move(self, is_open: Mapping[Gate, int]) -> int:
        return self._aig.and_(self._wants_turn, self._aig.any_of(self._enabled(is_open)))

    def move(self, turn: int, is_open: Mapping[Gate, int]) -> None:
        targets = [self._codes[move.target] for move in self._template.moves]
        enabled = self._enabled(is_open)
        for bit, latch in enumerate(self._state):
            code = self._by_first(enabled, [target >> bit & 1 for target in targets])
            latch.next = self._aig.mux(turn, code, latch.literal)
        for sampler in self._samplers:
            sampler.load_on(self._aig.or_(turn, self._started ^ 1))

    def _enabled(self, is_open: Mapping[Gate, int]) -> list[int]:
        moves = zip(self._template.moves, self._applies, strict=True)
        return [self._aig.and_(applies, is_open[gate_of(move)]) for move, applies in moves]

    def _by_first(self, conditions: Sequence[int], values: Sequence[int]) -> int:
        """The value beside the first condition that holds, and low if none does."""
        chosen = LOW
        for condition, value in reversed(list(zip(conditions, values, strict=True))):
            chosen = self._aig.mux(condition, value, chosen)
        return chosen


def _is_open(aig: Aig, spec: Spec, gate: Gate, processes: Sequence[_Process]) -> int:
    """A tree that counts the processes in the gate's states as none, one or more."""
    level = [(process.is_in(gate.states), LOW) for process in processes]
    while len(level) > 1:
        pairs = zip(level[::2], level[1::2], strict=False)
        merged = [(aig.or_(a, b), aig.any_of((aa, bb, aig.and_(a, b)))) for (a, aa), (b, bb) in pairs]
        level = merged + level[2 * len(merged) :]
    some, several = level[0]
    return (several if gate.from_inside else some) ^ (spec.guards is Guards.CONJUNCTIVE)


class _Queue:
    """Picks its waiting workers in a round, lowest first. `done` covers those up to the round's last pick."""

    def __init__(self, aig: Aig, lanes: GateLanes, name: str, waiting: Sequence[int]) -> None:
        self._aig = aig
        self._done = [aig.add_latch(f"{name}.done[{worker}]") for worker in range(len(waiting) - 1)]
        done = [*(latch.literal for latch in self._done), LOW]
        self._left = [aig.and_(waits, gone ^ 1) for waits, gone in zip(waiting, done, strict=True)]
        self._later = lanes.any_below(self._left)
        self.goes_on = aig.any_of(aig.and_(left, later) for left, later in zip(self._left, self._later, strict=True))

    def serve(self, served: int) -> list[int]:
        """The turn of each worker."""
        aig = self._aig
        for latch, later in zip(self._done, self._later, strict=False):
            latch.next = aig.mux(served, aig.and_(self.goes_on, later ^ 1), latch.literal)
        return [aig.all_of((served, left, later ^ 1)) for left, later in zip(self._left, self._later, strict=True)]


def _least_recent(aig: Aig, ready: Sequence[int], goes_on: Sequence[int]) -> list[int]:
    """Serves the ready queue whose last round ended longest ago. A latch for each pair says which that is."""
    pairs = itertools.combinations(range(len(ready)), 2)
    latches = {(a, b): aig.add_latch(f"queue[{a}].behind[{b}]") for a, b in pairs}
    behind = {pair: latch.literal for pair, latch in latches.items()}
    behind.update(((b, a), latch.literal ^ 1) for (a, b), latch in latches.items())
    served = [
        aig.and_(own, aig.any_of(aig.and_(other, behind[a, b]) for b, other in enumerate(ready) if b != a) ^ 1)
        for a, own in enumerate(ready)
    ]
    ends = [aig.and_(turn, more ^ 1) for turn, more in zip(served, goes_on, strict=True)]
    for (a, b), latch in latches.items():
        latch.next = aig.or_(ends[a], aig.and_(latch.literal, ends[b] ^ 1))
    return served
