"""Places and routes what `parasynth build` writes, beside public arbiters of the same behaviour.

Every design sits in the same harness and goes through the same commands. docs/fpga.md says what PEERS holds.
"""

from __future__ import annotations

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tools.bench.measure import print_table

SOURCES = Path(__file__).parent / "rtl"
SPECS = Path(__file__).parents[2] / "specs"
PEERS = {
    "rr_same_cycle": ("opentitan_ppc", "opentitan_tree", "bedrock_rr"),
    "rr_registered": ("axis_registered",),
    "wishbone": ("axis_holding",),
    "fixed_priority": ("opentitan_fixed", "bedrock_fixed"),
}
_STEP_SECONDS = 600
_RUN_PASSES = (
    "import sys; from pyosys import libyosys as y; d = y.Design(); [y.run_pass(each, d) for each in sys.argv[1:]]"
)


@dataclass(frozen=True)
class Arbiter:
    source: Path  # Verilog-2005; the tools run in its folder
    module: str
    n: int

    @property
    def macros(self) -> tuple[str, str]:
        return f"-DDUT={self.module}", f"-DN={self.n}"


@dataclass(frozen=True)
class Fit:
    luts: int
    cells: int  # logic cells: each has a LUT, a carry and a flip-flop, and the harness's registers count
    mhz: float


def run(*command: object, folder: Path) -> str:
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True, timeout=_STEP_SECONDS)
    if done.returncode:
        raise SystemExit(f"{command[0]} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def built(spec: str, n: int, folder: Path) -> Arbiter:
    run(sys.executable, "-m", "parasynth", "build", SPECS / f"{spec}.spec", "-n", n, "-o", ".", folder=folder)
    return Arbiter(folder / f"{spec}.v", spec, n)


def elaborated(peers: Path, module: str, n: int, folder: Path) -> Arbiter:
    """The peers are SystemVerilog, which only the Yosys in pyosys reads."""
    libraries = " ".join(f"-I {each.name} -y {each.name}" for each in sorted(peers.iterdir()) if each.is_dir())
    packages = " ".join(str(each.relative_to(peers)) for each in sorted(peers.glob("*/*_pkg.sv")))
    options = f"--timescale 1ns/1ps --unroll-limit 100000 -D SYNTHESIS --top {module} -G N={n}"
    source = folder / f"{module}.v"
    passes = (f"read_slang {options} {libraries} {packages} same_ports.sv", f'write_verilog -noattr "{source}"')
    run(sys.executable, "-c", _RUN_PASSES, *passes, folder=peers)
    return Arbiter(source, module, n)


def mapped_cells(arbiter: Arbiter, flow: str) -> Counter[str]:
    """Leaves netlist.json beside the source."""
    folder = arbiter.source.parent
    read = f'read_verilog {" ".join(arbiter.macros)} {arbiter.source.name} "{SOURCES / "harness.v"}"'
    run("yosys", "-q", "-p", f"{read}; {flow} -top harness; write_json netlist.json", folder=folder)
    cells = json.loads((folder / "netlist.json").read_text())["modules"]["harness"]["cells"]
    return Counter(cell["type"] for cell in cells.values())


def fit(arbiter: Arbiter, seeds: int) -> Fit:
    """On an iCE40 HX8K. The clock rate is the median over the placer's seeds."""
    luts, folder, reports = mapped_cells(arbiter, "synth_ice40")["SB_LUT4"], arbiter.source.parent, []
    for seed in range(1, seeds + 1):
        options = f"--hx8k --package ct256 --json netlist.json --seed {seed} --timing-allow-fail --report report.json"
        run("nextpnr-ice40", *options.split(), folder=folder)
        reports.append(json.loads((folder / "report.json").read_text()))
    rate = statistics.median(clock["achieved"] for report in reports for clock in report["fmax"].values())
    return Fit(luts, reports[0]["utilization"]["ICESTORM_LC"]["used"], rate)


def six_input_luts(arbiter: Arbiter) -> int:
    cells = mapped_cells(arbiter, "synth_xilinx -flatten -noiopad -noclkbuf")
    return sum(count for kind, count in cells.items() if kind.startswith(("LUT", "INV")))


def grants(arbiter: Arbiter) -> str:
    folder = arbiter.source.parent
    run("iverilog", *arbiter.macros, "-o", "traffic", SOURCES / "traffic.v", arbiter.source, folder=folder)
    return run("vvp", "-n", "traffic", folder=folder)


def rows(arguments: argparse.Namespace, folder: Path) -> Iterator[list[object]]:
    for spec in arguments.arbiters:
        for n in arguments.sizes:
            (here := folder / f"{spec}_{n}").mkdir()
            ours = built(spec, n, here)
            expected = grants(ours)
            for arbiter in (ours, *(elaborated(arguments.peers.resolve(), each, n, here) for each in PEERS[spec])):
                found = fit(arbiter, arguments.seeds)
                same = "" if arbiter is ours else "yes" if grants(arbiter) == expected else "no"
                name = "**parasynth**" if arbiter is ours else arbiter.module
                yield [spec, n, name, found.luts, f"{found.mhz:.0f}", found.cells, six_input_luts(arbiter), same]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", metavar="PEERS", type=Path, help="the folder of public arbiters")
    parser.add_argument("--arbiters", nargs="+", choices=PEERS, default=PEERS)
    parser.add_argument("--sizes", nargs="+", type=int, default=(4, 16, 64))
    parser.add_argument("--seeds", type=int, default=3, help="placements of each design")
    arguments = parser.parse_args()
    if not (arguments.peers / "same_ports.sv").is_file():
        parser.error(f"{arguments.peers} has no same_ports.sv; see docs/fpga.md")
    header = ("spec", "n", "design", "LUTs", "MHz", "logic cells", "LUT6s", "same grants")
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(arguments, Path(folder)))


if __name__ == "__main__":
    main()
