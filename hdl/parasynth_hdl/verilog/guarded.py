"""A guarded system's top module: the processes, the guards and the scheduler, all on whole vectors."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence

from ..guarded.queues import Gate, gates_of, guarding_gates
from ..guarded.signals import held_signals
from ..guarded.text import guard_text
from ..model.design import Design
from ..model.formula import Op
from ..model.guarded import GuardedTemplate
from ..model.spec import Guards
from ..wiring.definitions import drive_wired_signals
from .expressions import Expression, inverted, joined
from .guarded_process import STARTED, TURN, ProcessModule, inside_port, open_port, waits_port, watched_sets
from .house_rules import HouseRules
from .module import wire
from .text_lanes import TextLanes
from .top import Top


def guarded_top(design: Design, n: int, rules: HouseRules) -> Top:
    top = Top(design, n, rules, held_signals(design.spec))
    writer = _Writer(design, top)
    writer.write_guards()
    writer.write_scheduler()
    top.paragraph()
    drive_wired_signals(design.spec, TextLanes(top))
    return top


class _Writer:
    def __init__(self, design: Design, top: Top) -> None:
        assert design.guarded is not None and design.spec.guards is not None
        self._top, self._spec, self._templates, self._guards = top, design.spec, design.guarded, design.spec.guards
        self._started = top.fresh("started")
        top.paragraph("In the first cycle the processes read their inputs, and none moves.")
        top.register(self._started, "", "1'b0", [f"{self._started} <= 1'b1;"])
        self._behind: dict[tuple[int, int], str] = {}  # for two queues, the flag that the first is behind the second
        self._shared = {STARTED: self._started}
        for port in map(open_port, guarding_gates(self._templates)):
            self._shared[port] = self._declared("", port[1:])
        self._nets = {template.name: self._instantiate(template) for template in self._templates.each}
        self._workers = self._nets[self._templates.worker.name]

    def _declared(self, bits: str, wanted: str) -> str:
        name = self._top.fresh(wanted)
        self._top.declarations.append(wire(bits, name))
        return name

    def _defined(self, bits: str, wanted: str, value: str) -> str:
        name = self._top.fresh(wanted)
        self._top.body.append(wire(bits, name, value))
        return name

    def _instantiate(self, template: GuardedTemplate) -> dict[str, str]:
        """The net at each port of its module."""
        top, many = self._top, template is self._templates.worker
        module = ProcessModule(top.submodule_name(template.name), self._spec, self._templates, template, top.rules)
        top.submodules.append(module)
        nets = {}
        for port in module.names:
            if port in top.names:
                nets[port] = top.whole(port) if port in module.inputs() else top.names[port]
            else:
                nets[port] = self._shared.get(port) or self._declared(top.lanes * many, template.name + port)
        # Lint tools object to an instance that is named like something inside it.
        head = f"{module.name} {top.fresh(module.fresh(template.name))}{' [N-1:0]' * many}"
        top.paragraph()
        top.body += top.instance(head, {module.names[port]: net for port, net in nets.items()})
        return nets

    def write_guards(self) -> None:
        for gate in guarding_gates(self._templates):
            besides = ", besides the process that asks" if gate.from_inside else ""
            self._top.paragraph(f"The guard: {guard_text(gate.states, self._guards)}{besides}.")
            seen = self._occupied(gate)
            is_open = inverted(seen) if self._guards is Guards.CONJUNCTIVE else seen
            self._top.body.append(f"assign {self._shared[open_port(gate)]} = {is_open.text};")

    def _occupied(self, gate: Gate) -> Expression:
        """Whether one process is in the gate's states, or two if the one that asks is there itself."""
        some, several = [], []
        for template in self._templates.each:
            if gate.states in watched_sets(self._templates, template):
                inside = self._nets[template.name][inside_port(gate.states)]
                some.append(Expression(f"|{inside}", "reduction"))
                if template is self._templates.worker:
                    several.append(Expression(f"|({inside} & ({inside} ^ -{inside}))", "reduction"))
                elif gate.from_inside:
                    self._top.unused[inside] = None
        return joined(Op.OR, [*several, *[joined(Op.AND, some)] * (len(some) > 1)] if gate.from_inside else some)

    def _ready(self, template: GuardedTemplate, gates: Sequence[Gate], name: str) -> Expression:
        ways = []
        for gate in gates:
            waits = Expression(f"|{self._nets[template.name][waits_port(gate)]}", "reduction")
            ways.append(joined(Op.AND, [Expression(self._shared[open_port(gate)]), waits]) if gate.states else waits)
        ready = joined(Op.AND, [Expression(self._started), joined(Op.OR, ways)])
        return Expression(self._defined("", f"{name}_ready", ready.text))

    def write_scheduler(self) -> None:
        top, worker, leader = self._top, self._templates.worker, self._templates.leader
        top.paragraph("The scheduler. A queue is ready if a process waits in it and its guard is open.")
        queues = {f"queue{number}": (worker, [gate]) for number, gate in enumerate(gates_of(worker))}
        queues |= {"leader": (leader, gates_of(leader))} if leader else {}
        served = self._least_recent({name: self._ready(*waiting, name) for name, waiting in queues.items()})
        rounds = [self._round(gate, name, served[name]) for name, gate in zip(queues, gates_of(worker), strict=False)]
        ends = [end for _, end in rounds] + ([served["leader"]] if leader else [])
        top.paragraph("A queue whose round ends goes behind all the others.")
        for (a, b), flag in self._behind.items():
            top.register(flag, "", "1'b0", [f"{flag} <= {ends[a]} | ({flag} & ~{ends[b]});"])
        top.paragraph()
        top.body.append(f"assign {self._workers[TURN]} = {' | '.join(pick for pick, _ in rounds)};")
        if leader:
            top.body.append(f"assign {self._nets[leader.name][TURN]} = {served['leader']};")

    def _least_recent(self, ready: Mapping[str, Expression]) -> dict[str, str]:
        top, names = self._top, list(ready)
        top.paragraph("Of the ready queues, the one whose last round ended longest ago is served.")
        behind = {}
        for a, b in itertools.combinations(range(len(names)), 2):
            flag = self._behind[a, b] = top.fresh(f"{names[a]}_behind_{names[b]}")
            behind[names[a], names[b]], behind[names[b], names[a]] = Expression(flag), inverted(Expression(flag))
        served = {}
        for name, own in ready.items():
            unopposed = (inverted(joined(Op.AND, (ready[b], behind[name, b]))) for b in names if b != name)
            served[name] = self._defined("", f"{name}_served", joined(Op.AND, [own, *unopposed]).text)
        return served

    def _round(self, gate: Gate, name: str, served: str) -> tuple[str, str]:
        """The worker that the queue picks, and whether that ends its round."""
        top = self._top
        top.paragraph(f"{name} picks its waiting workers in a round, lowest first.")
        done = top.fresh(f"{name}_done")
        left = self._defined(top.lanes, f"{name}_left", f"{self._workers[waits_port(gate)]} & ~{done}")
        later = self._defined(top.lanes, f"{name}_later", f"{left} ^ -{left}")
        pick = self._defined(top.lanes, f"{name}_pick", f"{served} ? {left} & ~{later} : 0")
        ends = self._defined("", f"{name}_ends", f"{served} & ~|({left} & {later})")
        top.register(done, top.lanes, "0", [f"if ({ends}) {done} <= 0;", f"else if ({served}) {done} <= ~{later};"])
        return pick, ends
