"""Runs the outputs of a design under real tools. A stimulus has `(rst, input values)` for each cycle."""

import random
import re
import subprocess

from amaranth.hdl import ClockDomain, Module
from amaranth.sim import Simulator

from parasynth_hdl import Hardware
from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.component import member_names
from parasynth_hdl.emit import render
from parasynth_hdl.model.spec import Direction


def run_tool(*command, cwd=None):
    """Its output and its warnings. It must succeed."""
    done = subprocess.run([str(part) for part in command], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def write_verilog(design, n, folder, monitors=None):
    """The file and the name of its top module."""
    path = folder / "design.v"
    path.write_bytes(render(design, n, ".v", monitors))
    return path, re.search(r"^module (\S+)", path.read_text(), re.MULTILINE)[1]


def assert_lint_free(path, n=None):
    """With `n`, the parameter N is overridden."""
    assert run_tool("verilator", "--lint-only", "-Wall", *([f"-GN={n}"] if n else []), path) == ""


def ports(design, direction):
    return [port for port in design.spec.ports if port.direction is direction]


def random_stimulus(design, n, cycles, seed=0):
    """Stretches of sparse, even and dense inputs, with a reset at the start and one in mid-run."""
    rng = random.Random(seed)
    run = []
    for cycle in range(cycles):
        density = (0.5, 0.1, 0.9)[cycle // 8 % 3]
        inputs = {
            port.name: sum((rng.random() < density) << k for k in range(len(port.bits(n))))
            for port in ports(design, Direction.INPUT)
        }
        run.append((cycle in (0, 2 * cycles // 3), inputs))
    return run


def aiger_outputs(design, n, stimulus, extension=".aig"):
    aig = read_aiger(render(design, n, extension))

    def symbols(port):
        bits = port.bits(n)
        return [re.sub(r"\[(\d+)\]", r"_\1", bit) for bit in bits] if design.spec.underscore_symbols else bits

    state, seen = [False] * len(aig.latches), []
    for reset, inputs in stimulus:
        bits = {b: inputs[p.name] >> k & 1 for p in ports(design, Direction.INPUT) for k, b in enumerate(symbols(p))}
        values = aig.evaluate(state, bits)
        outputs = ports(design, Direction.OUTPUT)
        seen.append([sum(values[aig.outputs[b]] << k for k, b in enumerate(symbols(p))) for p in outputs])
        state = [not reset and values[latch.next] for latch in aig.latches]
    return seen


def icarus_outputs(design, n, stimulus, folder, default=None):
    """With `default`, the file is written for that size and N is overridden. Registers start as X."""
    path, top = write_verilog(design, default or n, folder)
    uninitialised = folder / "uninitialised.v"
    uninitialised.write_text(re.sub(r"(?m)^ *initial .*;$", "", path.read_text()))
    wires = {port.name: f"p{k}" for k, port in enumerate(design.spec.ports)}
    shown = [wires[port.name] for port in ports(design, Direction.OUTPUT)]
    lines = ["module hdl_bench;", "reg clk = 0, rst = 1;"]
    for port in design.spec.ports:
        kind = "reg" if port.direction is Direction.INPUT else "wire"
        lines.append(f"{kind} [{len(port.bits(n)) - 1}:0] {wires[port.name]};")
    lines += [f"{top} {f'#(.N({n}))' if default else ''} dut ({', '.join(['clk', 'rst', *wires.values()])});"]
    lines += ["initial begin", "#1 clk = 1; #1 clk = 0;"]
    for reset, inputs in stimulus:
        lines += [
            f"rst = {int(reset)};",
            *(f"{wires[name]} = {max(v.bit_length(), 1)}'h{v:x};" for name, v in inputs.items()),
        ]
        lines.append(
            f'#1 $display("{" %h" * len(shown)}"{"".join(f", {each}" for each in shown)}); clk = 1; #1 clk = 0;'
        )
    (folder / "bench.v").write_text("\n".join([*lines, "end", "endmodule", ""]))
    assert run_tool("iverilog", "-g2005", "-Wall", "-o", "bench", uninitialised, "bench.v", cwd=folder) == ""
    return [[int(word, 16) for word in line.split()] for line in run_tool("vvp", "bench", cwd=folder).splitlines()]


def amaranth_outputs(design, n, stimulus):
    component, members = Hardware(design).component(n), member_names(port.name for port in design.spec.ports)
    m = Module()
    m.domains.sync = sync = ClockDomain()
    m.submodules.dut = component
    seen = []

    async def bench(context):
        for reset, inputs in stimulus:
            context.set(sync.rst, reset)
            for name, value in inputs.items():
                context.set(getattr(component, members[name]), value)
            seen.append([context.get(getattr(component, members[p.name])) for p in ports(design, Direction.OUTPUT)])
            await context.tick()

    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return seen


def assert_formats_agree(design, n, folder, cycles=48, default=None):
    stimulus = random_stimulus(design, n, cycles)
    expected = aiger_outputs(design, n, stimulus)
    assert icarus_outputs(design, n, stimulus, folder, default) == expected
    assert amaranth_outputs(design, n, stimulus) == expected
    return expected
