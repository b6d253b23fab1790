"""Designs with random logic under a selector, and an interpreter that shares no code with the back end."""

import random

from parasynth_hdl.circuits import cofactored
from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.design import WIN, Design, Order, Selector, Template, want_name
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Direction, Kind, Signal, Spec
from tests.support.random_designs import random_controller

IN, OUT = Direction.INPUT, Direction.OUTPUT
ROTATING, LOWEST, HIGHEST, SOLE = Order
SELECTORS = [
    Selector((ROTATING,)),
    Selector((LOWEST,)),
    Selector((HIGHEST,), last_is_special=True),
    Selector((SOLE, ROTATING)),
    Selector((ROTATING, ROTATING, SOLE), last_is_special=True),
    Selector((ROTATING,), winners=2),
    Selector((HIGHEST, ROTATING, LOWEST, ROTATING), winners=3),
]


def bare_selector(selector):
    """The ports are the selector's own: `ask0`, `ask1`, ... and `grant`."""
    circuit, ranks = Aig(), range(len(selector.classes))
    circuit.outputs = {want_name(rank): circuit.add_input(f"ask{rank}") for rank in ranks}
    circuit.outputs["grant"] = circuit.add_input(WIN)
    signals = (*(Signal(f"ask{rank}", IN, True) for rank in ranks), Signal("grant", OUT, True))
    templates = (Template("client", Controller(circuit, ((),))),)
    return Design(Spec("bare", Kind.RING, signals, (), moore=False), templates, 4, selector=selector)


def random_selected(seed):
    rng, selector = random.Random(seed), SELECTORS[seed % len(SELECTORS)]
    inputs = (Signal("req", IN, True), Signal("data", IN, True, 2), Signal("go", IN))
    outputs = (Signal("grant", OUT, True), Signal("reply", OUT, True, 3))
    reads, drives = ([bit for signal in part for bit in signal.template_bits()] for part in (inputs, outputs))
    wants = [want_name(rank) for rank in range(len(selector.classes))]
    templates = []
    for name in (("client",), ("special", "client"))[seed % 2]:
        found = random_controller(rng, [*reads, WIN], [*drives, *wants], rng.choice((0, 1, 2, 5)))
        circuit = cofactored(found.circuit, wants, {WIN: LOW})
        circuit.outputs["grant"] = circuit.xor(circuit.outputs["grant"], circuit.inputs[WIN])
        templates.append(Template(name, Controller(circuit, found.resets[:1])))
    spec = Spec("chaos", Kind.RING, (*inputs, *outputs), (), moore=False)
    return Design(spec, tuple(templates), 3, selector=selector)


def select(selector, wants, last):
    """The winners, given each class's set of processes. `last` has each class's last winner, and is updated."""
    winners = set()
    for _ in range(selector.winners):
        rank = next((rank for rank, want in enumerate(wants) if want - winners), None)
        if rank is None:
            break
        order, want = selector.classes[rank], wants[rank] - winners
        if order is ROTATING:
            last[rank] = min([i for i in want if i > last.get(rank, i)] or want)
            winners.add(last[rank])
        else:
            winners |= want if order is SOLE else {min(want) if order is LOWEST else max(want)}
    return winners


def interpreted_outputs(design, n, stimulus):
    spec, selector = design.spec, design.selector
    special = n - 1 if selector.last_is_special else 0
    controllers = [design.templates[0 if i == special else -1].controller for i in range(n)]
    starts = [each.resets[0] for each in controllers]
    states, last, seen = starts, {}, []

    def run(i, wins):
        bits = {WIN: wins}
        for port in spec.with_direction(IN):
            names = port.template_bits()
            bits |= {bit: inputs[port.name] >> i * len(names) * port.per_process + k & 1 for k, bit in enumerate(names)}
        circuit = controllers[i].circuit
        values = circuit.evaluate(states[i], bits)
        return {port: values[each] for port, each in circuit.outputs.items()}, [values[x.next] for x in circuit.latches]

    for reset, inputs in stimulus:  # noqa: B007
        quiet = [run(i, False)[0] for i in range(n)]
        wants = [{i for i in range(n) if quiet[i][want_name(rank)]} for rank in range(len(selector.classes))]
        winners = select(selector, wants, last)
        steps = [run(i, i in winners) for i in range(n)]
        ports = [[outputs[bit] for outputs, _ in steps for bit in p.template_bits()] for p in spec.with_direction(OUT)]
        seen.append([sum(value << k for k, value in enumerate(port)) for port in ports])
        states, last = (starts, {}) if reset else ([following for _, following in steps], last)
    return seen
