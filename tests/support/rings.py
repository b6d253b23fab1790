"""Ring specs, hand-made templates and a test bench for the ring tests."""

from pathlib import Path

from parasynth.architectures import table
from parasynth.frontend import parse_spec, read_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth.verdict import Verdict
from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.formula import TRUE, atom
from parasynth_hdl.model.machine import Edge, Machine, State
from parasynth_hdl.netlist import elaborate
from parasynth_hdl.tables import machine_controller

SPECS = Path(__file__).parents[2] / "specs"

PORTS = "input req[n]; output grant[n];"
MUTEX = "guarantee mutex: forall i, j where i != j: G !(grant[i] & grant[j]);"
RESPONSE = "guarantee response: forall i: G (req[i] -> F grant[i]);"

RCV = atom("rcv")


def ring_spec(*statements):
    return parse_spec("ring test;\n" + "\n".join(statements))


def example(name, **parameters):
    return read_spec(SPECS / f"{name}.spec", parameters)


def answer(spec, **options):
    # A distant deadline replaces the default efforts, which a loaded machine could exhaust.
    return table.synthesize(spec, Options(**options), Deadline.after(3000))


def synthesized(spec, **options):
    result = answer(spec, **options)
    assert result.verdict is Verdict.REALIZABLE, result.reason
    return result


def claims_of(design, size=None):
    return {claim.label: claim for claim in table.verify(design, size, NEVER, 1)}


def handmade(spec, states, starts, inputs=("req", "rcv"), outputs=("grant", "tok", "snd")):
    """A design with one template. Each state is (its high outputs, its next state or {condition: next state})."""
    number = {name: k for k, name in enumerate(states)}

    def state(high, after):
        edges = after.items() if isinstance(after, dict) else [(TRUE, after)]
        return State(frozenset(high.split()), tuple(Edge(when, number[target]) for when, target in edges))

    table = tuple(state(*row) for row in states.values())
    machine = Machine(inputs, outputs, table, tuple(number[name] for name in starts))
    return Design(spec, (Template("process", machine_controller(machine)),))


def taking_turns(spec):
    """Each process grants for one step when the token comes, and passes it in the next."""
    wait = {RCV: "grant", ~RCV: "idle"}
    states = {"idle": ("", wait), "grant": ("tok grant", "send"), "send": ("tok snd", wait)}
    return handmade(spec, states, ("grant", "idle"))


class Bench:
    """Drives a ring's netlist cycle by cycle. Inputs that are not named stay low."""

    def __init__(self, design, n):
        self._circuit = elaborate(design, n)
        self._state = [bool(latch.reset) for latch in self._circuit.latches]

    def step(self, high=()):
        """The outputs that are high in this cycle."""
        values = self._circuit.evaluate(self._state, {name: name in high for name in self._circuit.inputs})
        self._state = [values[latch.next] for latch in self._circuit.latches]
        return {name for name, literal in self._circuit.outputs.items() if values[literal]}


def idle_latency(design, n, request, grant, always=()):
    """The most cycles from a lone request to its grant, over clients near to and far from the last owner."""
    bench, longest = Bench(design, n), 0
    bench.step()
    for client in (n - 1, n // 2, n // 2, 0, 1, n - 1):
        for _ in range(12):
            bench.step(always)
        waited = 0
        while f"{grant}[{client}]" not in bench.step((f"{request}[{client}]", *always)):
            waited += 1
            assert waited < 20 * n
        longest = max(longest, waited)
    return longest


SIGNALS = """input req[n], go; output grant[n];
local busy = exists k: grant[k]; local calm = forall k: !req[k]; output who = index k: grant[k];"""


def random_formula(rng, depth, variables=()):
    def term():
        return rng.choice([*variables * 3, *(f"{var} + 1" for var in variables), "0", "1"])

    if depth == 0:
        choices = [f"grant[{term()}]"] * 3 + [f"req[{term()}]", f"tok[{term()}]", "go", "busy", "calm"]
        if variables:
            var = rng.choice(variables)
            choices += [f"({var} != {term()})", f"({var} < {term()})", f"(who == {var})"]
        return rng.choice(("", "!")) + rng.choice(choices)
    operator = rng.choice(["forall", "forall", "exists", "G", "G", "F", "X", "!", "&", "|", "->", "<->", "U", "W"])
    if operator in ("forall", "exists"):
        var = f"v{len(variables)}"
        return f"({operator} {var}: {random_formula(rng, depth - 1, (*variables, var))})"
    if operator in "GFX!":
        return f"({operator} {random_formula(rng, depth - 1, variables)})"
    return f"({random_formula(rng, depth - 1, variables)} {operator} {random_formula(rng, depth // 2, variables)})"
