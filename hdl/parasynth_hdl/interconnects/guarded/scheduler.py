"""The guards, and the scheduler that lets at most one enabled process move in each cycle."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Generic

from ...guarded.text import guard_text
from ...model.formula import Op
from ...model.guarded import GuardedTemplate, GuardedTemplates
from ...model.spec import Guards
from ...wiring.lanes import Lanes, V
from .ports import STARTED, TURN, inside_port, open_port, own_nets, shared_nets, waits_port, watched_sets
from .queues import Gate, gates_of, guarding_gates

_LEADER = "leader"


class Scheduler(Generic[V]):
    def __init__(self, templates: GuardedTemplates, lanes: Lanes[V]) -> None:
        self._templates, self._lanes, self._shared = templates, lanes, shared_nets(templates)
        self._nets = {template.name: own_nets(templates, template) for template in templates.each}

    def _read(self, template: GuardedTemplate, port: str) -> V:
        return self._lanes.read(self._nets[template.name][port])

    def _anyone(self, template: GuardedTemplate, port: str) -> V:
        value = self._read(template, port)
        return self._lanes.reduce(Op.OR, value) if template is self._templates.worker else value

    def drive_guards(self, guards: Guards) -> None:
        lanes = self._lanes
        for gate in guarding_gates(self._templates):
            besides = ", besides the process that asks" if gate.from_inside else ""
            lanes.explain(f"The guard: {guard_text(gate.states, guards)}{besides}.")
            seen = self._occupied(gate)
            lanes.drive(self._shared[open_port(gate)], [lanes.invert(seen) if guards is Guards.CONJUNCTIVE else seen])

    def _occupied(self, gate: Gate) -> V:
        """Whether one process is in the gate's states, or two if the one that asks is there itself."""
        lanes, templates, port = self._lanes, self._templates, inside_port(gate.states)
        watched = [each for each in templates.each if gate.states in watched_sets(templates, each)]
        if not gate.from_inside:
            return lanes.combine(Op.OR, [self._anyone(each, port) for each in watched])
        ways = [lanes.combine(Op.AND, [self._anyone(each, port) for each in watched])] if len(watched) > 1 else []
        if templates.worker in watched:
            inside = self._read(templates.worker, port)
            ways.append(lanes.reduce(Op.OR, lanes.combine(Op.AND, [inside, lanes.any_below(inside)])))
        return lanes.combine(Op.OR, ways) if ways else lanes.constant(False)

    def drive_turns(self) -> None:
        lanes, worker, leader = self._lanes, self._templates.worker, self._templates.leader
        lanes.explain("In the first cycle the processes read their inputs, and none moves.")
        lanes.drive(self._shared[STARTED], [lanes.delayed(lanes.constant(True), "started")])

        lanes.explain("The scheduler. A queue is ready if a process waits in it and its guard is open.")
        queues = {f"queue{number}": gate for number, gate in enumerate(gates_of(worker))}
        ready = {name: self._ready(worker, [gate], name) for name, gate in queues.items()}
        if leader:
            ready[_LEADER] = self._ready(leader, gates_of(leader), _LEADER)
        behind = {(a, b): lanes.register(f"{a}_behind_{b}", ready[a]) for a, b in itertools.combinations(ready, 2)}
        served = self._least_recent(ready, behind)
        rounds = {name: self._round(gate, name, served[name]) for name, gate in queues.items()}

        lanes.explain("A queue whose round ends goes behind all the others.")
        ends = served | {name: end for name, (_, end) in rounds.items()}
        for (a, b), flag in behind.items():
            lanes.load(flag, lanes.combine(Op.OR, [ends[a], lanes.combine(Op.AND, [flag, lanes.invert(ends[b])])]))
        lanes.drive(self._nets[worker.name][TURN], [lanes.combine(Op.OR, [pick for pick, _ in rounds.values()])])
        if leader:
            lanes.drive(self._nets[leader.name][TURN], [served[_LEADER]])

    def _ready(self, template: GuardedTemplate, gates: Sequence[Gate], name: str) -> V:
        lanes, ways = self._lanes, []
        for gate in gates:
            is_open = [lanes.read(self._shared[open_port(gate)])] if gate.states else []
            ways.append(lanes.combine(Op.AND, [*is_open, self._anyone(template, waits_port(gate))]))
        ready = lanes.combine(Op.AND, [lanes.read(self._shared[STARTED]), lanes.combine(Op.OR, ways)])
        return lanes.name(ready, f"{name}_ready")

    def _least_recent(self, ready: Mapping[str, V], flags: Mapping[tuple[str, str], V]) -> dict[str, V]:
        lanes, served = self._lanes, {}
        lanes.explain("Of the ready queues, the one whose last round ended longest ago is served.")
        behind = {**flags, **{(b, a): lanes.invert(flag) for (a, b), flag in flags.items()}}
        for name, own in ready.items():
            opposed = (lanes.combine(Op.AND, [ready[other], behind[name, other]]) for other in ready if other != name)
            served[name] = lanes.name(lanes.combine(Op.AND, [own, *map(lanes.invert, opposed)]), f"{name}_served")
        return served

    def _round(self, gate: Gate, name: str, served: V) -> tuple[V, V]:
        """The worker that the queue picks, and whether that ends its round. `done` covers those up to its last."""
        lanes = self._lanes
        lanes.explain(f"{name} picks its waiting workers in a round, lowest first.")
        waiting = self._read(self._templates.worker, waits_port(gate))
        done = lanes.register(f"{name}_done", waiting)
        left = lanes.name(lanes.combine(Op.AND, [waiting, lanes.invert(done)]), f"{name}_left")
        later = lanes.name(lanes.any_below(left), f"{name}_later")
        goes_on = lanes.name(lanes.reduce(Op.OR, lanes.combine(Op.AND, [left, later])), f"{name}_goes_on")
        lanes.load(done, lanes.only_if(goes_on, lanes.invert(later)), served)
        pick = lanes.only_if(served, lanes.combine(Op.AND, [left, lanes.invert(later)]))
        ends = lanes.combine(Op.AND, [served, lanes.invert(goes_on)])
        return lanes.name(pick, f"{name}_pick"), ends
