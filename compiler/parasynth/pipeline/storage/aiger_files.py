"""Reads the AIGER file that a user wants checked, allowing for how other tools write ports."""

from __future__ import annotations

from pathlib import Path

from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.spec import Spec

from .files import read_bytes

_NO_NAMES = (
    "the file has no names for its {}, and ports are matched by name; "
    "write it with `write_aiger -symbols` in Yosys, or with `write_aiger -s` in ABC"
)


def read_circuit(path: Path, spec: Spec) -> Aig:
    circuit = read_aiger(read_bytes(path), str(path))
    if not circuit.outputs:
        # ABC writes the outputs as bad states whenever a latch resets to 1.
        named = {f"o{k}" if name == f"b{k}" else name: each for k, (name, each) in enumerate(circuit.bad.items())}
        circuit.outputs, circuit.bad = (circuit.bad if _declares(spec, "b0") else named), {}
    sides = {"inputs": circuit.inputs, "outputs": circuit.outputs}
    nameless = [side for side, ports in sides.items() if _is_nameless(list(ports), side, spec)]
    if nameless:
        raise InputError(_NO_NAMES.format(" and ".join(nameless)), Position(str(path)))
    return circuit


def _declares(spec: Spec, name: str) -> bool:
    return any(port.name == name for port in spec.ports)


def _is_nameless(names: list[str], side: str, spec: Spec) -> bool:
    """Ports with no symbol are called `i0`, `o1` and so on, and a spec may call them that too."""
    by_place = [f"{side[0]}{place}" for place in range(len(names))]
    wanted = (port.name for port in spec.ports if side.startswith(port.direction))
    return bool(names) and names == by_place and not set(wanted) <= set(by_place)
