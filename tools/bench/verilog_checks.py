"""`check` on public arbiters and on a starving mutant of each, and what the proof of its Verilog costs a `build`."""

from __future__ import annotations

import argparse
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import parasynth
from parasynth.pipeline.storage.verilog_files import Packaging, proved_verilog
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.design import Design
from parasynth_hdl.verilog.house_rules import DEFAULT_RULES
from tools.bench.commands import Run, run_command
from tools.bench.measure import measure, print_table

SPECS = Path(__file__).parents[2] / "specs"
BUILT = ("rr_same_cycle", "rr_registered", "wishbone", "two_classes", "two_of_n", "handshake_arbiter", "amba_ahb")
SOURCES = ("same_ports.sv", "opentitan/prim_[aul][rte]*.sv", "bedrock-rtl/br_*.sv", "verilog-axis/*er.v")
# The limit that counts is the one on CPU time.
PATIENT = ("--timeout", "3600", "--json")


@dataclass(frozen=True)
class Peer:
    top: str
    spec: str
    file: str
    mutation: tuple[str, str]  # after it, the winner keeps its priority, or the priority never moves
    flags: tuple[str, ...] = ()


_AXIS_MUTATION = ("(masked_request_index + 1)", "masked_request_index")
PEERS = (
    Peer("opentitan_ppc", "rr_same_cycle", "opentitan/prim_arbiter_ppc.sv", ("<= mask_next", "<= ppc_out")),
    Peer("opentitan_tree", "rr_same_cycle", "opentitan/prim_arbiter_tree.sv", ("<= prio_mask_d", "<= prio_mask_q")),
    Peer("bedrock_rr", "rr_same_cycle", "bedrock-rtl/br_rr_state_internal.sv", ("t, grant,", "t, last_grant,")),
    Peer("axis_registered", "rr_registered", "verilog-axis/arbiter.v", _AXIS_MUTATION),
    Peer("axis_holding", "wishbone", "verilog-axis/arbiter.v", ("<= mask_next", "<= 0"), ("--port", "cyc=req")),
)


def command(*words: object, limit: float) -> Run:
    return run_command([sys.executable, "-m", "parasynth", *map(str, words), *PATIENT], limit)


def checked(peer: Peer, folder: Path, n: int, failing: list[str], limit: float) -> str:
    files = [path for pattern in SOURCES for path in sorted(folder.glob(pattern))]
    flags = ["-I", folder / "opentitan", "-I", folder / "bedrock-rtl", "--top", peer.top, "-P", f"N={n}", *peer.flags]
    run = command("check", SPECS / f"{peer.spec}.spec", *files, *flags, limit=limit)
    if run.code is None:
        return str(run)
    found = [each["label"] for each in json.loads(run.output)["labels"] if each["status"] != "holds"]
    return str(run) if found == failing and run.code == len(failing) else f"unexpected: {found}"


def check_rows(peers: Path, sizes: list[int], limit: float) -> Iterator[list[object]]:
    for peer in PEERS:
        with tempfile.TemporaryDirectory() as scratch:
            mutant = shutil.copytree(peers, Path(scratch, "peers"), copy_function=shutil.copyfile)
            (mutant / peer.file).write_text((peers / peer.file).read_text().replace(*peer.mutation))
            holding = [checked(peer, peers, n, [], limit) for n in sizes]
            yield [peer.top, peer.spec, *holding, *(checked(peer, mutant, n, ["fair"], limit) for n in sizes)]


def proof_seconds(design: Design, n: int) -> float:
    _, proof = proved_verilog(design, n, Path("unused.v"), Packaging(DEFAULT_RULES), NEVER)
    assert n in proof.proved, proof.summary()
    return sum(os.times()[:4])


def build_rows(sizes: list[int], limit: float) -> Iterator[list[object]]:
    for name in BUILT:
        spec, cells = SPECS / f"{name}.spec", []
        design = parasynth.synthesize(spec).design
        for n in sizes:
            with tempfile.TemporaryDirectory() as scratch:
                run = command("build", spec, "-n", n, "-o", scratch, limit=limit)
            cells += ["failed" if run.code else run, measure(proof_seconds, design, n, limit=10 * limit).value]
        yield [name, *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", type=Path, nargs="?", help="the folder of public arbiters; without it, time builds")
    parser.add_argument("--sizes", type=int, nargs="+", help="default: 8 and 32 for checks, 8 and 1024 for builds")
    parser.add_argument("--limit", type=float, default=60, help="CPU seconds for each command")
    arguments = parser.parse_args()
    if arguments.peers:
        sizes = arguments.sizes or [8, 32]
        header = [f"{kind}, n = {n}" for kind in ("holds", "mutant fails") for n in sizes]
        print_table(["arbiter", "spec", *header], check_rows(arguments.peers, sizes, arguments.limit))
    else:
        sizes = arguments.sizes or [8, 1024]
        header = [f"{kind}, n = {n}" for n in sizes for kind in ("build", "its Verilog proof")]
        print_table(["spec", *header], build_rows(sizes, arguments.limit))


if __name__ == "__main__":
    main()
