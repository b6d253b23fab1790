"""Random RTL, read by `check` and run by Icarus and Verilator.

Each simulated trace must be a run of our model, and no assertion that a simulator breaks may be checked.
"""

from __future__ import annotations

import argparse
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from parasynth.check.rtl.gates import Gates
from parasynth.check.rtl.harness import Setup
from parasynth.check.rtl.verdicts import Fate
from parasynth.frontend.rtl.sources import SourceReader
from parasynth.pipeline.assertions import check_assertions
from parasynth.pipeline.user_rtl import Request
from parasynth.rtl_model import Model, Sources
from parasynth.runtime.deadline import Deadline
from parasynth_hdl.model.aig import Aig
from tools.fuzzing.random_rtl import INPUTS, RandomModule

CYCLES = 11
_PERIOD = 10
_Stimulus = Sequence[Mapping[str, int]]


def bench_text(modules: Sequence[RandomModule], stimulus: _Stimulus) -> str:
    """Inputs change, then each signal is printed, and then the clock rises."""
    lines = ["module bench;", "logic clk = 0, rst; logic [3:0] a; logic [2:0] b, s; logic c;"]
    lines += [f"{each.name} {each.name}_i (.clk(clk), .rst(rst), .a(a), .b(b), .s(s), .c(c));" for each in modules]
    lines.append("task show; begin")
    for each in modules:
        names = "".join(f", {each.name}_i.{name}" for name in each.signals)
        lines.append(f'$display("row {each.name}{" %b" * len(each.signals)}"{names});')
    lines += ["end endtask", "initial begin"]
    for cycle in stimulus:
        # The reset comes last, so that it races with no input.
        values = " ".join(f"{name} = {cycle[name]};" for name in INPUTS)
        lines.append(f"#1 {values} #1 rst = {cycle['rst']}; #2 show; #1 clk = 1; #4 clk = 0; #1;")
    return "\n".join([*lines, "$finish; end", "endmodule", ""])


def simulated(folder: Path, files: Sequence[Path], with_verilator: bool) -> list[str]:
    commands: list[list[str | Path]]
    if with_verilator:
        flags = ["--binary", "--assert", "--timing", "-Wno-fatal", "-Wno-lint", "-Wno-style", "-CFLAGS", "-O0"]
        commands = [["verilator", *flags, "--top-module", "bench", *files], [folder / "obj_dir" / "Vbench"]]
    else:
        commands = [
            ["iverilog", "-g2012", "-gstrict-expr-width", "-s", "bench", "-o", "bench", *files],
            ["vvp", "-n", "bench"],
        ]
    for command in commands:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"{command[0]} failed:\n{done.stderr[-2000:]}")
    return done.stdout.splitlines()


def _ternary(aig: Aig, state: Sequence[bool | None], inputs: Mapping[int, bool | None]) -> list[bool | None]:
    values: list[bool | None] = [False, True] + [None, None] * aig.variables
    for literal, value in (*inputs.items(), *zip((each.literal for each in aig.latches), state, strict=True)):
        values[literal], values[literal ^ 1] = value, None if value is None else not value
    for (a, b), literal in aig.gates.items():
        value = False if False in (values[a], values[b]) else values[a] and values[b]
        values[literal], values[literal ^ 1] = value, None if value is None else not value
    return values


def our_rows(file: Path, module: RandomModule, stimulus: _Stimulus) -> list[list[str]]:
    """With `?` where the model allows anything. Against Verilator, which has two states, an `x` is any value."""
    model = Model()
    top = SourceReader(Sources([file], module.name)).design(model, {})
    gates = Gates(model, with_x=not module.for_verilator)
    ports = {name: gates.values(each.bits) for name, each in top.inputs.items()}
    rails = [[gates.rails(bit) for bit in reversed(top.signals[name].bits)] for name in module.signals]
    gates.finish()
    for fault in gates.faults.values():
        raise fault
    aig, rows = gates.circuit, []
    switches = (
        {} if module.for_verilator else dict.fromkeys((gates.x_in_sources, gates.x_at_start, gates.x_is_seen), True)
    )
    # With the second rail on, the value of an `x` is of no account.
    idle = None if module.for_verilator else False
    state = [idle if each.reset is None else each.reset for each in aig.latches]
    for cycle in stimulus:
        given = {bit: bool(cycle.get(name, 0) >> k & 1) for name, bits in ports.items() for k, bit in enumerate(bits)}
        values = _ternary(aig, state, dict.fromkeys(aig.inputs.values(), idle) | given | switches)
        digit = {True: "1", False: "0", None: "?"}
        rows.append(["".join("?" if values[is_x] else digit[values[value]] for value, is_x in each) for each in rails])
        state = [values[each.next] for each in aig.latches]
    return rows


def differences(
    file: Path, module: RandomModule, stimulus: _Stimulus, output: Sequence[str], tally: Counter[str]
) -> Iterator[str]:
    theirs = [line.split()[2:] for line in output if line.startswith(f"row {module.name} ")]
    for cycle, (ours, row) in enumerate(zip(our_rows(file, module, stimulus), theirs, strict=True)):
        for name, expected, found in zip(module.signals, ours, row, strict=True):
            tally["bits"] += len(found)
            tally["bits left open"] += expected.count("?")
            if any(a not in ("?", b) for a, b in zip(expected, found, strict=True)):
                yield f"{name} in cycle {cycle} is {found}, and our model has {expected}"
                return
    # In the first cycle the reset has not acted yet.
    reports = (line.split() for line in output if line.startswith(f"broken {module.name} "))
    broken = {label for _, _, label, time in reports if int(time) > _PERIOD}
    request = Request(file, None, {}, Sources([], module.name), Setup(reset="rst", active_low=False))
    verdicts = {each.label: each for each in check_assertions(request, Deadline.after(60), 1).verdicts}
    if sorted(verdicts) != sorted(module.labels):
        yield f"the report has {sorted(verdicts)}"
    for label, verdict in verdicts.items():
        tally[f"assertions {verdict.fate.value}"] += 1
        tally["assertions that the simulator broke"] += label in broken
        if verdict.fate is Fate.REFUSED or (verdict.fate is Fate.CHECKED and not verdict.caveat and label in broken):
            yield f"{label} is {verdict.fate.value} {verdict.note}, and the simulator broke {sorted(broken)}"


def compare(seeds: Sequence[int], folder: Path, *, with_verilator: bool, tally: Counter[str]) -> list[str]:
    """One run of the simulator for all seeds. Each difference comes with its module."""
    modules = [RandomModule(f"m{seed}", random.Random(seed), with_verilator) for seed in seeds]
    files = [folder / f"{each.name}.sv" for each in modules]
    for file, module in zip(files, modules, strict=True):
        file.write_text(module.text())
    dice = random.Random(seeds[0])
    stimulus = [
        {name: dice.randrange(1 << width) for name, width in INPUTS.items()}
        | {"rst": int(k == 0 or dice.random() < 0.1)}
        for k in range(CYCLES)
    ]
    (folder / "bench.sv").write_text(bench_text(modules, stimulus))
    output = simulated(folder, [*files, folder / "bench.sv"], with_verilator)
    return [
        f"{module.name}: {difference}\n{file.read_text()}"
        for file, module in zip(files, modules, strict=True)
        for difference in differences(file, module, stimulus, output, tally)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("simulator", choices=("icarus", "verilator"))
    parser.add_argument("--first", type=int, default=0, help="seed")
    parser.add_argument("--modules", type=int, default=1000)
    parser.add_argument("--batch", type=int, default=50, help="modules in each run of the simulator")
    arguments = parser.parse_args()
    seeds, tally = range(arguments.first, arguments.first + arguments.modules), Counter[str]()
    for start in range(0, len(seeds), arguments.batch):
        with tempfile.TemporaryDirectory() as folder:
            batch = seeds[start : start + arguments.batch]
            for each in compare(batch, Path(folder), with_verilator=arguments.simulator == "verilator", tally=tally):
                tally["differences"] += 1
                print(each, flush=True)
    print(", ".join(f"{count} {what}" for what, count in sorted(tally.items())))
    sys.exit(bool(tally["differences"]))


if __name__ == "__main__":
    main()
