"""A plain explicit-state CTL* model checker and random instances for it. It shares nothing with the product's."""

import itertools

import networkx

from parasynth_hdl.model import formula as ltl
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Op

INPUTS, OUTPUTS = ("a", "b"), ("x", "y")
_UNARY = (ltl.negate, ltl.next_step, ltl.eventually, ltl.always)
_BINARY = (
    ltl.Formula.__and__,
    ltl.Formula.__or__,
    ltl.implies,
    ltl.iff,
    ltl.xor,
    ltl.until,
    ltl.weak_until,
    ltl.release,
)


def random_circuit(rng, latches=3, gates=8):
    """Its outputs may be Mealy, and a latch may start high or anywhere."""
    circuit = Aig()
    pool = [circuit.add_input(name) for name in INPUTS]
    pool += [circuit.add_latch(f"l{k}", rng.choice([False, False, True, None])).literal for k in range(latches)]

    def pick():
        return rng.choice(pool) ^ rng.getrandbits(1)

    for _ in range(gates):
        pool.append(circuit.and_(pick(), pick()))
    for latch in circuit.latches:
        latch.next = pick()
    circuit.outputs = {name: pick() for name in OUTPUTS}
    return circuit


def random_formula(rng, size, branching=False):
    if size == 0:
        return ltl.atom(rng.choice(INPUTS + OUTPUTS + OUTPUTS))
    if rng.random() < 0.6:
        operators = _UNARY + ((ltl.all_paths, ltl.some_path) if branching else ())
        return rng.choice(operators)(random_formula(rng, size - 1, branching))
    left = rng.randrange(size)
    return rng.choice(_BINARY)(random_formula(rng, left, branching), random_formula(rng, size - 1 - left, branching))


class ExplicitChecker:
    """Lichtenstein and Pnueli's tableau: a node is a state, an input, and a guess at each next value."""

    def __init__(self, circuit):
        values = [(False, True) if latch.reset is None else (latch.reset,) for latch in circuit.latches]
        self.starts = set(itertools.product(*values))
        self.steps = []
        for state in itertools.product((False, True), repeat=len(circuit.latches)):
            for inputs in itertools.product((False, True), repeat=len(circuit.inputs)):
                wires = circuit.evaluate(state, dict(zip(circuit.inputs, inputs, strict=True)))
                bits = {name: wires[literal] for name, literal in (circuit.inputs | circuit.outputs).items()}
                self.steps.append((state, bits, tuple(wires[latch.next] for latch in circuit.latches)))

    def holds(self, formula):
        return not self.starts & self.states_with_path(~formula)

    def states_with_path(self, formula):
        nodes = _path_nodes(formula)
        known = {
            f: self.states_with_path(f.args[0] if f.op is Op.SOME_PATH else ~f.args[0]) for f in nodes if _is_state(f)
        }
        temporal = [f for f in nodes if f.op in ltl.TEMPORAL]
        graph, values = networkx.DiGraph(), {}
        for step, (state, bits, target) in enumerate(self.steps):
            for guess in itertools.product((False, True), repeat=len(temporal)):
                now = values[step, guess] = _values(nodes, state, bits, known, dict(zip(temporal, guess, strict=True)))
                promised = tuple(now[f.args[0] if f.op is Op.NEXT else f] for f in temporal)
                graph.add_edge(("meet", state, promised), (step, guess))
                graph.add_edge((step, guess), ("meet", target, guess))
        good = set()
        for component in networkx.strongly_connected_components(graph):
            inside = [values[node] for node in component if node in values]
            if len(component) > 1 and all(any(_is_honest(f, now) for now in inside) for f in temporal):
                good |= component | networkx.ancestors(graph, next(iter(component)))
        return {self.steps[node[0]][0] for node in good if node in values and values[node][formula]}


def _is_state(formula):
    return formula.op in ltl.PATH_QUANTIFIERS


def _path_nodes(formula):
    below = [] if _is_state(formula) else [node for arg in formula.args for node in _path_nodes(arg)]
    return list(dict.fromkeys([*below, formula]))


def _values(nodes, state, bits, known, later):
    now = {}
    for f in nodes:
        if _is_state(f):
            now[f] = (state in known[f]) == (f.op is Op.SOME_PATH)
        else:
            now[f] = bits[f.name] if f.op is Op.ATOM else _MEANING[f.op]([now[arg] for arg in f.args], later.get(f))
    return now


def _is_honest(f, now):
    """The node does not put off an eventuality of `f` or of its negation."""
    if f.op in (Op.EVENTUALLY, Op.UNTIL):
        return not now[f] or now[f.args[-1]]
    if f.op is Op.WEAK_UNTIL:
        return now[f] or not now[f.args[0]]
    return f.op is Op.NEXT or now[f] or not now[f.args[-1]]


_MEANING = {
    Op.TRUE: lambda v, later: True,
    Op.FALSE: lambda v, later: False,
    Op.NOT: lambda v, later: not v[0],
    Op.AND: lambda v, later: all(v),
    Op.OR: lambda v, later: any(v),
    Op.IMPLIES: lambda v, later: v[1] or not v[0],
    Op.IFF: lambda v, later: v[0] == v[1],
    Op.XOR: lambda v, later: v[0] != v[1],
    Op.NEXT: lambda v, later: later,
    Op.EVENTUALLY: lambda v, later: v[0] or later,
    Op.ALWAYS: lambda v, later: v[0] and later,
    Op.UNTIL: lambda v, later: v[1] or (v[0] and later),
    Op.WEAK_UNTIL: lambda v, later: v[1] or (v[0] and later),
    Op.RELEASE: lambda v, later: v[1] and (v[0] or later),
}
