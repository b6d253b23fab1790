"""A guarded system's top module: the processes, the guards and the scheduler, all on whole vectors."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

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
from .module import indented, instance, wire
from .text_lanes import TextLanes
from .top import Top


def guarded_top(design: Design, n: int) -> Top:
    top = Top(design, n, held_signals(design.spec))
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
        top.declarations += [f"reg {self._started};", f"initial {self._started} = 1'b0;"]
        top.paragraph("In the first cycle the processes read their inputs, and none moves.")
        top.body.append(f"always @(posedge clk) {self._started} <= ~rst;")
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
        module = ProcessModule(top.submodule_name(template.name), self._spec, self._templates, template)
        top.submodules.append(module)
        nets = {}
        for port in module.names:
            if port in top.names:
                nets[port] = top.whole(port) if port in module.inputs() else top.names[port]
            else:
                nets[port] = self._shared.get(port) or self._declared(top.lanes * many, template.name + port)
        head = f"{module.name} {top.fresh(template.name)}{' [N-1:0]' * many}"
        top.paragraph()
        top.body += instance(head, {module.names[port]: net for port, net in nets.items()})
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
        gates = gates_of(worker)
        names = [f"queue{number}" for number in range(len(gates))]
        top.paragraph("The scheduler. A queue is ready if a process waits in it and its guard is open.")
        ready = [self._ready(worker, [gate], name) for gate, name in zip(gates, names, strict=True)]
        if leader:
            names.append(leader.name)
            ready.append(self._ready(leader, gates_of(leader), leader.name))
        served = self._least_recent(names, ready)
        picks = [self._rotating(*each) for each in zip(gates, names, served, strict=False)]
        top.paragraph()
        top.body.append(f"assign {self._workers[TURN]} = {' | '.join(picks)};")
        if leader:
            top.body.append(f"assign {self._nets[leader.name][TURN]} = {served[-1]};")

    def _least_recent(self, names: Sequence[str], ready: Sequence[Expression]) -> list[str]:
        top = self._top
        top.paragraph("Of the ready queues, the one whose last turn is longest ago is served.")
        pairs = itertools.combinations(range(len(names)), 2)
        flags = {(a, b): top.fresh(f"{names[a]}_behind_{names[b]}") for a, b in pairs}
        behind = {pair: Expression(flag) for pair, flag in flags.items()}
        behind.update(((b, a), inverted(Expression(flag))) for (a, b), flag in flags.items())
        top.body += [line for flag in flags.values() for line in (f"reg {flag};", f"initial {flag} = 1'b0;")]
        served = []
        for a, own in enumerate(ready):
            unopposed = (inverted(joined(Op.AND, (other, behind[a, b]))) for b, other in enumerate(ready) if b != a)
            served.append(self._defined("", f"{names[a]}_served", joined(Op.AND, [own, *unopposed]).text))
        for (a, b), flag in flags.items():
            top.body.append(f"always @(posedge clk) {flag} <= ~rst & ({served[a]} | ({flag} & ~{served[b]}));")
        return served

    def _rotating(self, gate: Gate, name: str, served: str) -> str:
        top, waiting = self._top, self._workers[waits_port(gate)]
        top.paragraph(f"{name} picks the first waiting worker after its last pick, wrapping round.")
        after = top.fresh(f"{name}_after")
        top.body += [f"reg {top.lanes} {after};", f"initial {after} = 0;"]
        pool = self._defined(top.lanes, f"{name}_pool", f"|({waiting} & {after}) ? {waiting} & {after} : {waiting}")
        passed = self._defined(top.lanes, f"{name}_passed", f"{pool} ^ -{pool}")
        update = [f"if (rst) {after} <= 0;", f"else if ({served}) {after} <= {passed};"]
        top.body += ["always @(posedge clk)", *indented(update)]
        return self._defined(top.lanes, f"{name}_pick", f"{served} ? {pool} & ~{passed} : 0")
