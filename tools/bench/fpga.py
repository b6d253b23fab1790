"""Places and routes our arbiters beside conventional round-robin arbiters on an iCE40 HX8K.

Every design sits in the same harness. Latency is simulated under Icarus: the cycles from a lone request on
an idle bus to its grant, over all clients and many starting cycles.
"""

from __future__ import annotations

import argparse
import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import parasynth
from parasynth_hdl import Hardware
from tools.bench.measure import print_table

SOURCES = Path(__file__).parent / "rtl"
SPECS = Path(__file__).parents[2] / "specs"
BASELINE = "round robin"


@dataclass(frozen=True)
class Arbiter:
    source: Path
    module: str


@dataclass(frozen=True)
class Fit:
    luts: int
    cells: int  # logic cells: each has a LUT, a carry and a flip-flop, and the harness's registers count
    mhz: float


def run(*command: object, folder: Path, limit: float) -> str:
    words = list(map(str, command))
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True, timeout=limit).stdout


def arbiters(kind: str, folder: Path, limit: float) -> dict[str, Arbiter]:
    found = {BASELINE: Arbiter(SOURCES / "round_robin.v", f"{kind}_round_robin")}
    for token in ("pass", "skip"):
        design = parasynth.synthesize(SPECS / f"{kind}_arbiter.spec", token=token, timeout=limit).design
        if design is None:
            raise SystemExit(f"no {kind} arbiter with --token {token} within {limit} s")
        found[token] = Arbiter(folder / f"{kind}_{token}.v", design.spec.name)
        found[token].source.write_text(Hardware(design).verilog(4))
    return found


def fit(arbiter: Arbiter, n: int, seeds: int, folder: Path, limit: float) -> Fit:
    """The clock rate is the median over the placer's seeds."""
    script = (
        f'read_verilog -DDUT={arbiter.module} "{arbiter.source}" "{SOURCES / "harness.v"}"; '
        f"chparam -set N {n} harness; synth_ice40 -top harness -json netlist.json"
    )
    run("yosys", "-q", "-p", script, folder=folder, limit=limit)
    cells = json.loads((folder / "netlist.json").read_text())["modules"]["harness"]["cells"]
    reports = []
    for seed in range(1, seeds + 1):
        options = f"--hx8k --package ct256 --json netlist.json --seed {seed} --timing-allow-fail --report report.json"
        run("nextpnr-ice40", *options.split(), folder=folder, limit=limit)
        reports.append(json.loads((folder / "report.json").read_text()))
    return Fit(
        sum(cell["type"] == "SB_LUT4" for cell in cells.values()),
        reports[0]["utilization"]["ICESTORM_LC"]["used"],
        statistics.median(clock["achieved"] for report in reports for clock in report["fmax"].values()),
    )


def latencies(arbiter: Arbiter, n: int, folder: Path, limit: float) -> list[int]:
    sources = (SOURCES / "latency.v", arbiter.source)
    options = (f"-DDUT={arbiter.module}", f"-Platency.N={n}", "-s", "latency")
    run("iverilog", *options, "-o", "bench", *sources, folder=folder, limit=limit)
    return [int(word) for word in run("vvp", "-n", "bench", folder=folder, limit=limit).split() if word.isdigit()]


def rows(arguments: argparse.Namespace, folder: Path) -> Iterator[list[object]]:
    for kind in arguments.arbiters:
        candidates = arbiters(kind, folder, arguments.limit)
        for n in arguments.sizes:
            fits: dict[str, Fit] = {}
            for name, arbiter in candidates.items():
                ours = fits[name] = fit(arbiter, n, arguments.seeds, folder, arguments.limit)
                waits = latencies(arbiter, n, folder, arguments.limit)
                ratios = [ours.luts / fits[BASELINE].luts, ours.mhz / fits[BASELINE].mhz]
                latency = [f"{statistics.mean(waits):.1f}", max(waits)]
                yield [kind, n, name, ours.luts, ours.cells, f"{ours.mhz:.0f}", *ratios, *latency]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arbiters", nargs="+", choices=("simple", "handshake"), default=("simple", "handshake"))
    parser.add_argument("--sizes", nargs="+", type=int, default=(4, 16, 64))
    parser.add_argument("--seeds", type=int, default=3, help="placements of each design")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each step")
    arguments = parser.parse_args()
    header = ("arbiter", "n", "design", "LUTs", "logic cells", "MHz", "LUT ratio", "clock ratio")
    with tempfile.TemporaryDirectory() as folder:
        print_table((*header, "mean latency", "worst latency"), rows(arguments, Path(folder)))


if __name__ == "__main__":
    main()
