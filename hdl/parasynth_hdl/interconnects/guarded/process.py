"""One guarded process as gates: its held inputs, its moves, and what it tells the guards and the scheduler."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...guarded.signals import held_name, input_groups, own_inputs, own_outputs, template_bits
from ...model.aig import HIGH, LOW, Aig
from ...model.guarded import GuardedTemplate, GuardedTemplates
from ...model.spec import Signal, Spec
from .ports import STARTED, TURN, inside_port, open_port, waits_port, watched_sets
from .queues import Gate, gate_of, gates_of, is_rest, state_width


def process_circuit(spec: Spec, templates: GuardedTemplates, template: GuardedTemplate) -> Aig:
    aig, worker, moves = Aig(), template is templates.worker, template.moves
    for port in (*template_bits(own_inputs(spec, worker)), STARTED, TURN):
        aig.add_input(port)
    is_open = {Gate(): HIGH} | {gate: aig.add_input(open_port(gate)) for gate in gates_of(template) if gate.states}
    state = [aig.add_latch(f"state[{bit}]") for bit in range(state_width(template))]
    codes = {each.name: code for code, each in enumerate(template.states)}
    at = {
        name: aig.all_of(latch.literal ^ (~code >> bit & 1) for bit, latch in enumerate(state))
        for name, code in codes.items()
    }

    def is_in(states: Iterable[str]) -> int:
        return aig.any_of(at.get(name, LOW) for name in states)

    held: dict[str, int] = {}
    news = [_sample(aig, group, held) for group in input_groups(spec, worker)]
    applies = [aig.and_(at[move.source], aig.encode(move.when, held)) for move in moves]
    rests = _by_first(aig, applies, [HIGH if is_rest(move) else LOW for move in moves])
    wants_turn = aig.any_of([rests ^ 1, *news])
    enabled = [aig.and_(fits, is_open[gate_of(move)]) for move, fits in zip(moves, applies, strict=True)]
    for bit, latch in enumerate(state):
        code = _by_first(aig, enabled, [codes[move.target] >> bit & 1 for move in moves])
        latch.next = aig.mux(aig.inputs[TURN], code, latch.literal)

    for name in template_bits(own_outputs(spec, worker)):
        aig.outputs[name] = is_in(each.name for each in template.states if name in each.high)
    for gate in gates_of(template):
        fitting = aig.any_of(fits for move, fits in zip(moves, applies, strict=True) if gate_of(move) == gate)
        aig.outputs[waits_port(gate)] = aig.and_(wants_turn, fitting)
    aig.outputs.update((inside_port(states), is_in(states)) for states in watched_sets(templates, template))
    return aig


def _sample(aig: Aig, group: Sequence[Signal], values: dict[str, int]) -> int:
    """Adds the group's held bits to `values`, and returns whether a new value waits.

    `now` is what the process reads; `seen` keeps the first value to differ from it.
    """
    bits, started = template_bits(group), aig.inputs[STARTED]
    latches = [(aig.add_latch(f"{bit}.now"), aig.add_latch(f"{bit}.seen")) for bit in bits]
    news = aig.any_of(aig.xor(now.literal, seen.literal) for now, seen in latches)
    load = aig.or_(aig.inputs[TURN], started ^ 1)
    copies = template_bits(replace(signal, name=held_name(signal.name)) for signal in group)
    for bit, copy, (now, seen) in zip(bits, copies, latches, strict=True):
        port = aig.inputs[bit]
        fresh = aig.mux(news, seen.literal, port)
        now.next, seen.next = aig.mux(load, fresh, now.literal), aig.mux(load, port, fresh)
        values[bit], aig.outputs[copy] = now.literal, aig.mux(started, now.literal, port)
    return news


def _by_first(aig: Aig, conditions: Sequence[int], values: Sequence[int]) -> int:
    """The value beside the first condition that holds, and low if none does."""
    chosen = LOW
    for condition, value in reversed(list(zip(conditions, values, strict=True))):
        chosen = aig.mux(condition, value, chosen)
    return chosen
