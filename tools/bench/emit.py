"""Times `emit` at a usual size and at ten times that size, to show that it grows linearly."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

import parasynth
from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.design_file import read_design
from parasynth_hdl.emit import render
from parasynth_hdl.model.design import Design
from tools.bench.measure import Measurement, measure, print_table

SPECS = Path(__file__).parents[2] / "specs"
DEFAULT_SOURCES = [SPECS / "handshake_arbiter.spec", SPECS / "amba_ahb.spec"]


def designs(sources: list[Path], limit: float) -> Iterator[Design]:
    for source in sources:
        if source.suffix == ".json":
            yield read_design(source)
            continue
        for token in ("pass", "skip"):
            design = parasynth.synthesize(source, token=token, timeout=limit).design
            if design is None:
                raise SystemExit(f"no design for {source.name} with --token {token} within {limit} s")
            yield design


def gate_count(data: bytes) -> int:
    return len(read_aiger(data).gates)


def growth(small: Measurement, large: Measurement) -> list[object]:
    return [small, large, f"{large.seconds / small.seconds:.1f}", f"{large.peak_mb:.0f}"]


def rows(arguments: argparse.Namespace) -> Iterator[list[object]]:
    limit = arguments.limit
    for design in designs(arguments.sources, limit):
        for extension in (".v", ".aag", ".aig"):
            written = [measure(render, design, n, extension, limit=limit) for n in (arguments.n, 10 * arguments.n)]
            yield [design.spec.name, design.token, f"write {extension}", *growth(*written)]
        if all(each.value for each in written):
            read = [measure(gate_count, each.value, limit=limit) for each in written]
            yield [design.spec.name, design.token, "read .aig", *growth(*read)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", type=Path, default=DEFAULT_SOURCES, help="ring specs or design files")
    parser.add_argument("-n", type=int, default=1024, help="the usual size")
    parser.add_argument("--limit", type=float, default=120, help="seconds for each step")
    arguments = parser.parse_args()
    sizes = [f"seconds at n = {n}" for n in (arguments.n, 10 * arguments.n)]
    print_table(["design", "token", "work", *sizes, "ratio", "peak MB"], rows(arguments))


if __name__ == "__main__":
    main()
