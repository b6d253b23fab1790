"""The Verilog file of a design, its proof, and its SymbiYosys job."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.interconnects.table import interconnect_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.monitors import Monitors
from parasynth_hdl.model.spec import MAX_SIZE
from parasynth_hdl.verilog import top_module, verilog_text
from parasynth_hdl.verilog.house_rules import HouseRules
from parasynth_hdl.verilog.sby import sby_text

from ...check.rtl.emitted import VerilogProof, full_proof, prove_verilog
from ...runtime.deadline import Deadline
from ...runtime.progress import warn
from ...runtime.work import chances, left_to_chance

# Without --timeout, a size too hard to prove must not hold up the build.
_DEFAULT_PROOF_SECONDS = 300.0


@dataclass(frozen=True)
class Packaging:
    rules: HouseRules
    sby: bool = False
    monitors: bool = False  # a SymbiYosys job has them too


def monitors_of(design: Design, n: int) -> Monitors:
    # These load the solvers, which `emit` otherwise does without.
    from ...architectures.table import plain_spec  # noqa: PLC0415
    from ...check.monitors import monitors  # noqa: PLC0415

    return monitors(plain_spec(design.spec), n, design)


@no_collections()
def proved_verilog(
    design: Design, n: int, path: Path, packaging: Packaging, deadline: Deadline
) -> tuple[dict[Path, bytes], VerilogProof]:
    """The text that is proved already has the header of a full proof, so it is the very text that is written."""
    rules, watched = packaging.rules, monitors_of(design, n) if packaging.sby or packaging.monitors else None

    def text_saying(proof: VerilogProof) -> str:
        return verilog_text(design, n, watched, rules, [f"This Verilog, by Yosys and ABC: {proof.summary()}."])

    goal = full_proof(design, n, MAX_SIZE)
    goal = replace(goal, proved=tuple(sorted({*goal.proved, *interconnect_of(design).shape_sizes()})))
    text = text_saying(goal)
    limit = deadline if deadline.timeout is not None else Deadline.after(_DEFAULT_PROOF_SECONDS)
    with chances():  # the proof tells which sizes a time limit cost it
        proof = prove_verilog(text, design, n, rules, goal, limit)
    if proof.undecided and not limit.remaining:
        left_to_chance("the time limit ended the proof of the Verilog")
    files = {path: (text if proof == goal else text_saying(proof)).encode()}
    return files | (_sby_job(design, n, path, rules, watched) if watched and packaging.sby else {}), proof


def _sby_job(design: Design, n: int, path: Path, rules: HouseRules, watched: Monitors) -> dict[Path, bytes]:
    """The job for the Verilog at `path`."""
    if not watched.safety.bad:
        warn("the spec has no safety part, so the SymbiYosys job has nothing to prove")
    return {path.with_suffix(".sby"): sby_text(path.name, top_module(design, n, rules).name.strip()).encode()}


def proof_json(proof: VerilogProof) -> dict[str, Any]:
    return {
        "status": proof.status.value,
        "claim": proof.summary(),
        "proved": list(proof.proved),
        "undecided": list(proof.undecided),
        "fails_at": proof.fails_at,
    }
