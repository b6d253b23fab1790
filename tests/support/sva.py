"""Small SystemVerilog modules of assertions, and what the reader makes of them."""

import spot

from parasynth.check.temporal.on_traces import shows
from parasynth.frontend import parse_spec
from parasynth.logic.proof.spot_bridge import to_spot
from parasynth_hdl.model.formula import COUNTED, build, fold, names_in, written_out
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.trace import Trace

BITS = "input logic a, b, c, d"
ARBITER = "input logic [N-1:0] req, output logic [N-1:0] grant"


def module(body, ports=BITS, reset="rst", parameters="N = 4"):
    """The body starts on line 2."""
    disable = reset if reset == "rst" else f"!{reset}"
    return (
        f"module m #(parameter int {parameters}) (input logic clk, {reset}, {ports}); "
        f"default clocking @(posedge clk); endclocking default disable iff ({disable});\n{body}\nendmodule\n"
    )


def read(body, ports=BITS, **parameters):
    return parse_spec(module(body, ports), "case.sv", parameters)


def meaning(text, ports=BITS):
    """The ground formula of `assert property (text)`."""
    spec = read(f"assert property ({text});", ports)
    return ground(spec.properties[0].formula, spec.size)


def random_trace(rng, bits, cycles=6):
    density = {bit: rng.choice([0.15, 0.5, 0.85]) for bit in bits}
    rows = tuple({bit: rng.random() < density[bit] for bit in bits} for _ in range(rng.randint(1, cycles)))
    return Trace(rows, rng.randrange(len(rows)))


def assert_agree(one, other, rng, tries=30):
    """Of two ground formulas, on random runs."""
    bits = names_in(one, other)
    for _ in range(tries):
        trace = random_trace(rng, bits)
        assert shows(trace, one) == shows(trace, other), trace


def in_spot(formula):
    def plain(node, args):
        return written_out(node.op, args, node.data) if node.op in COUNTED else build(node.op, args, node.data)

    return to_spot(fold(formula, plain))


def equivalent(one, other):
    """Each is a ground formula, or PSL in Spot's syntax."""
    one, other = (spot.formula(each) if isinstance(each, str) else in_spot(each) for each in (one, other))
    return one == other or spot.are_equivalent(one, other)
