"""Designs with random logic, and a plain interpreter for them that shares no wiring code with the back end."""

import random

from parasynth_hdl.model import formula as f
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import WANT, Design, Template, TokenMode
from parasynth_hdl.model.formula import Index, Op
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Direction, Kind, Process, Signal, Spec, Timing, Wiring

IN, OUT, LOCAL = Direction.INPUT, Direction.OUTPUT, Direction.LOCAL


def random_controller(rng, inputs, outputs, latches, gates=30, moore=()):
    circuit = Aig()
    ports = [circuit.add_input(name) for name in inputs]
    state = [circuit.add_latch(f"l{k}").literal for k in range(latches)]

    def grown(pool, count):
        for _ in range(count):
            a, b = (rng.choice(pool) ^ rng.getrandbits(1) for _ in range(2))
            pool = [*pool, rng.choice((circuit.and_, circuit.xor))(a, b)]
        return pool

    of_state = grown(state or [0], 4)
    everything = grown(of_state + ports * 2, gates // 2)
    for latch in circuit.latches:
        latch.next = circuit.xor(rng.choice(everything), rng.choice(ports))
    circuit.outputs = {name: rng.choice(of_state if name in moore else everything) for name in outputs}
    resets = tuple(tuple(rng.random() < 0.5 for _ in range(latches)) for _ in range(2))
    for latch, value in zip(circuit.latches, resets[0], strict=True):
        latch.reset = value
    return Controller(circuit, resets)


def random_formula(rng, signals, bound, depth):
    def index():
        var = rng.choice([*bound, *bound, *bound, None])
        return Index(var, rng.choice((0, 0, 0, 0, 1, -1, 2, -3)))

    choice = rng.random()
    if depth == 0:
        if bound and choice < 0.35:
            return rng.choice((f.same_index, f.lower_index))(index(), index())
        signal = rng.choice(signals)
        if signal.holds_index:
            return f.points_at(signal.name, index())
        return f.atom(
            signal.name, index() if signal.per_process else None, signal.width and rng.randrange(signal.width)
        )
    if choice < 0.4:
        var = rng.choice("ijk")
        return rng.choice((f.forall, f.exists))(var, random_formula(rng, signals, [*bound, var], depth - 1))
    op = rng.choice((Op.AND, Op.OR, Op.XOR, Op.IFF, Op.IMPLIES))
    built = f.build(op, [random_formula(rng, signals, bound, rng.randrange(depth // 2, depth)) for _ in range(2)])
    return ~built if choice > 0.85 else built


def _wired(rng, name, direction, readable, depth):
    per_process, width = rng.random() < 0.6, rng.choice((None, None, 1, 2))
    bound = ["i"] if per_process else []
    bits = tuple(random_formula(rng, readable, bound, depth) for _ in range(width or 1))
    return Signal(name, direction, per_process, width, Wiring(bits, "i" if per_process else None))


def _with_wired_outputs(rng, signals, extra=()):
    lowest = Wiring((random_formula(rng, [*signals, *extra], ["i"], 1),), "i", lowest=True)
    signals = [*signals, Signal("who", OUT, wiring=lowest)]
    for number in range(6):
        signals.append(_wired(rng, f"w{number}", OUT, [*signals, *extra], 4))
    return tuple(signals)


_INPUTS = (Signal("req", IN, True), Signal("data", IN, True, 2), Signal("go", IN), Signal("mode", IN, width=2))


def random_ring(seed):
    """The seed's low digits go through the token modes, the timings and the number of templates."""
    rng = random.Random(seed)
    token = (TokenMode.PASS, TokenMode.SKIP)[seed % 2]
    timing = Timing.ASYNCHRONOUS if seed % 3 == 2 else Timing.SYNCHRONOUS
    seen = _wired(rng, "seen", LOCAL, _INPUTS, 3)
    driven = [Signal("grant", OUT, True), Signal("reply", OUT, True, 3), Signal("busy", LOCAL, True)]
    ring_bits = [Signal(name, LOCAL, True) for name in ("tok", "snd", "rcv")]
    signals = _with_wired_outputs(rng, [*_INPUTS, Signal("idle", IN, True), seen, *driven], ring_bits)
    reads = [bit for signal in (*_INPUTS, seen) for bit in signal.template_bits()]
    drives = [bit for signal in driven for bit in signal.template_bits()] + ["tok", "snd"]
    drives += [WANT] * (token is TokenMode.SKIP)
    templates = tuple(
        Template(name, random_controller(rng, [*rng.sample(reads, 4), "rcv"], drives, rng.choice((1, 2, 3, 7))))
        for name in (("process",), ("leader", "follower"))[seed // 2 % 2]
    )
    return Design(Spec("chaos", Kind.RING, signals, (), moore=False, timing=timing), templates, 3, token)


def random_network(seed, n):
    """A Mealy process feeds a Moore one, which feeds it back."""
    rng = random.Random(seed)
    signals = _with_wired_outputs(rng, [*_INPUTS, Signal("ask", LOCAL, True, 2), Signal("answer", OUT, True)])
    processes = (
        Process("back", True, ("ask", "go"), ("answer",)),
        Process("front", False, ("req", "mode", "answer"), ("ask",)),
    )
    bits = {signal.name: signal.bits(n) for signal in signals}
    templates = []
    for process in processes:
        reads, drives = ([bit for name in names for bit in bits[name]] for names in (process.reads, process.drives))
        moore = drives if process.moore else ()
        templates.append(Template(process.name, random_controller(rng, reads, drives, seed % 4, moore=moore)))
    return Design(Spec("mesh", Kind.NETWORK, signals, (), size=n, processes=processes), tuple(templates))


def _evaluate(formula, bits):
    gates = Aig()
    return bool(gates.encode(formula, {name: int(bits[name]) for name in f.names_in(formula)}))


def _wire(signal, n, bits):
    wiring = signal.wiring
    if wiring.lowest:
        lowest = next((i for i in range(n) if _evaluate(ground(wiring.bits[0], n, {wiring.var: i}), bits)), 0)
        values = [bool(lowest >> k & 1) for k in range(len(signal.bits(n)))]
    else:
        processes = range(n if signal.per_process else 1)
        values = [_evaluate(ground(bit, n, {wiring.var: i}), bits) for i in processes for bit in wiring.bits]
    bits.update(zip(signal.bits(n), values, strict=True))


def interpreted_ring_outputs(design, n, stimulus):
    """What `random_ring` does, straight from the definitions."""
    spec, skip = design.spec, design.token is TokenMode.SKIP
    controllers = [design.templates[min(i, len(design.templates) - 1)].controller for i in range(n)]
    starts = [each.resets[int(i > 0 and len(design.templates) == 1)] for i, each in enumerate(controllers)]
    shared = {signal.name for signal in spec.signals if not signal.per_process}
    states, seen = starts, []

    def ground_name(port, i):
        name, bracket, rest = port.partition("[")
        return port if name in shared else f"{name}[{i}]{bracket}{rest}"

    def run(i, received):
        circuit = controllers[i].circuit
        inputs = {port: received if port == "rcv" else bits[ground_name(port, i)] for port in circuit.inputs}
        values = circuit.evaluate(states[i], inputs)
        return {port: values[each] for port, each in circuit.outputs.items()}, [values[x.next] for x in circuit.latches]

    for reset, inputs in stimulus:
        bits = {
            b: bool(inputs[p.name] >> k & 1) for p in spec.ports if p.name in inputs for k, b in enumerate(p.bits(n))
        }
        _wire(spec.signal("seen"), n, bits)
        quiet = [run(i, False)[0] for i in range(n)]
        enabled = [bits.get(f"en[{i}]", True) for i in range(n)]
        senders = [i for i in range(n) if quiet[i]["snd"] and enabled[i]]
        stops = [i for i in range(n) if not skip or quiet[i][WANT] or i in senders]
        receivers = {min(stops, key=lambda stop, i=i: (stop - i - 1) % n) for i in senders}
        steps = [run(i, i in receivers) for i in range(n)]
        for i, (outputs, _) in enumerate(steps):
            outputs |= {"snd": quiet[i]["snd"], "rcv": i in receivers}
            bits |= {ground_name(port, i): value for port, value in outputs.items()}
        for signal in spec.signals:
            if signal.wiring:
                _wire(signal, n, bits)
        seen.append([sum(bits[b] << k for k, b in enumerate(p.bits(n))) for p in spec.with_direction(OUT)])
        states = starts if reset else [steps[i][1] if enabled[i] or i in receivers else states[i] for i in range(n)]
    return seen
