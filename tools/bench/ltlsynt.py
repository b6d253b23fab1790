"""The peer: Spot's `ltlsynt` with its default settings. It gets the expanded formula, and expanding is not timed."""

from __future__ import annotations

import tempfile

from parasynth.engines.game.parity import mealy_formula
from parasynth.engines.problem import Interface
from parasynth.logic.proof.spot_bridge import to_spot
from parasynth_hdl.model.formula import Formula, atom, substitute
from tools.bench.commands import Run, run_command


def run_ltlsynt(program: str, formula: Formula, interface: Interface, limit: float, core: int | None = None) -> Run:
    # It lower-cases the names in its arguments.
    inputs = {name: f"i{number}" for number, name in enumerate(interface.inputs)}
    outputs = {name: f"o{number}" for number, name in enumerate(interface.outputs)}
    renaming = {atom(name): atom(plain) for name, plain in (inputs | outputs).items()}
    with tempfile.NamedTemporaryFile("w", suffix=".ltl") as file:
        print(to_spot(substitute(mealy_formula(formula, interface), renaming)), file=file, flush=True)
        ports = [f"--ins={','.join(inputs.values())}", f"--outs={','.join(outputs.values())}"]
        return run_command([program, "--aiger", "-F", file.name, *ports], limit, core)
