"""Specs with long counts: the whole `build`, check included, beside ltlsynt's synthesis alone."""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tools.bench.measure import measure, print_table

SPECS = Path(__file__).parents[2] / "specs"
DELAY = "machine delay; param k = 1; input a; output b; guarantee G (a <-> X[k] b);"
OUR_LIMIT = 120


def build(spec: str, setting: str) -> tuple[str, ...]:
    """The latches and gates of its template."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "it.spec").write_text(spec)
        command = [sys.executable, "-m", "parasynth", "build", "it.spec", "-p", setting]
        text = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
    if "undecided" in text:
        raise ValueError(text)
    return tuple(re.findall(r"(\d+) (?:latch|AND gate)", text))


def peer(program: str, formula: str) -> tuple[str, ...]:
    command = [program, "--semantics=Moore", "--ins=a", "--outs=b", "--aiger", "-f", formula]
    header = subprocess.run(command, check=True, capture_output=True, text=True).stdout.splitlines()[1].split()
    return header[3], header[5]


def cases() -> Iterator[tuple[str, str, str, str | None]]:
    watchdog, time_slice = ((SPECS / f"{name}.spec").read_text() for name in ("watchdog", "time_slice"))
    for k in (12, 100, 1000, 1_000_000):
        yield "watchdog", watchdog, f"cycles={k}", f"G(a -> G[1:{k}] !b) & G(G[0:{k - 1}] !a -> X[{k}] b)"
    for k in (1024, 1_000_000):
        yield "time_slice", time_slice, f"slice={k}", None
    for k in (12, 600):
        yield "delay", DELAY, f"k={k}", f"G(a <-> X[{k}] b)"


def rows(program: str | None, limit: float) -> Iterator[list[object]]:
    for name, spec, setting, formula in cases():
        ours = measure(build, spec, setting, limit=OUR_LIMIT)
        theirs = measure(peer, program, formula, limit=limit) if program and formula else None
        yield [name, setting, ours, *(ours.value or "--"), theirs or "-", *((theirs and theirs.value) or "--")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ltlsynt", default=shutil.which("ltlsynt"), help="the program; default: the one on PATH")
    parser.add_argument("--limit", type=float, default=10, help="ltlsynt's CPU seconds")
    arguments = parser.parse_args()
    header = ["spec", "count", "build, s", "latches", "AND gates", "ltlsynt, s", "latches", "AND gates"]
    print_table(header, rows(arguments.ltlsynt, arguments.limit))


if __name__ == "__main__":
    main()
