"""Model-checks a design or an AIGER circuit against a spec."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from parasynth_hdl.design_file import read_design
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Direction, Kind, Spec
from parasynth_hdl.netlist import elaborate

from ..architectures import table
from ..architectures.guarded.proof import verification as guarded
from ..architectures.lift import can_lift
from ..architectures.lift.proof.ring_form import ring_form
from ..architectures.lift.proof.verification import verify_lifted
from ..architectures.proof.same_hardware import same_hardware
from ..architectures.proof.sizes import claims_from
from ..check.findings import Claim
from ..check.spec import check_circuit
from ..frontend.spec.guarded import read_templates
from ..runtime.deadline import Deadline
from ..runtime.race import isolated
from .storage.aiger_files import read_circuit
from .storage.loading import has_any_size, size_of

# Without --timeout, a netlist too large to check must not hold up the rest.
DEFAULT_CHECK_SECONDS = 120.0
_WIND_DOWN_SECONDS = 1.0


def check_design(spec: Spec, design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    return _limited(deadline, _design_claims, spec, design, size, jobs)


def check_file(spec: Spec, path: Path, size: int | None, deadline: Deadline, jobs: int, witnesses: bool) -> list[Claim]:
    if _first_bytes(path).startswith(b"{") or path.suffix.lower() == ".json":
        design = read_design(path)
        spec = _watching(spec, (port.name for port in design.spec.with_direction(Direction.OUTPUT)))
        if witnesses and design.spec.size and spec.size and any(each.formula.branching for each in spec.properties):
            return _limited(deadline, _witnessed_claims, spec, design, spec.size, jobs)
        return check_design(spec, design, size, deadline, jobs)
    return _limited(deadline, _circuit_claims, spec, path, size, jobs, witnesses)


def check_netlist(spec: Spec, circuit: Aig, n: int, deadline: Deadline, jobs: int, witnesses: bool) -> list[Claim]:
    return _limited(deadline, _netlist_claims, spec, circuit, n, jobs, witnesses)


def is_verilog(path: Path) -> bool:
    return path.suffix.lower() in (".v", ".sv", ".vh", ".svh", ".vlog", ".verilog")


def names_templates(spec: Spec, path: Path | None) -> bool:
    """Whether a check of `path` is one of guarded templates, and not of a circuit or a design."""
    if spec.kind is not Kind.GUARDED or path is None:
        return spec.kind is Kind.GUARDED
    known = path.suffix.lower() in (".aag", ".aig", ".json")
    return not known and not _first_bytes(path).startswith((b"aag ", b"aig ", b"{"))


def check_templates(spec: Spec, path: Path | None, fairness: str, deadline: Deadline) -> list[Claim]:
    return _limited(deadline, guarded.check_templates, read_templates(path, spec) if path else spec, fairness)


def _watching(spec: Spec, outputs: Iterable[str]) -> Spec:
    """Every port of an SVA checker may be an input, and then the circuit says which of them it drives."""
    if spec.text is None or spec.text.format != ".sv" or spec.with_direction(Direction.OUTPUT):
        return spec
    driven = set(outputs).intersection(port.name for port in spec.ports)
    signals = (replace(each, direction=Direction.OUTPUT) if each.name in driven else each for each in spec.signals)
    return replace(spec, signals=tuple(signals))


def _first_bytes(path: Path) -> bytes:
    """Nothing for a pipe, which can be read only once, or for a file whose reader will say what is wrong."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4)
    return b""


def _limited(deadline: Deadline, function: Callable[..., list[Claim]], *args: object) -> list[Claim]:
    if deadline.timeout is None:
        deadline = Deadline.after(DEFAULT_CHECK_SECONDS)
    soft = deadline.early(_WIND_DOWN_SECONDS, 0.1)
    return isolated("the check", deadline, function, *args, soft)


def _design_claims(spec: Spec, design: Design, size: int | None, jobs: int, deadline: Deadline) -> list[Claim]:
    if same_hardware(spec, design.spec):
        return table.verify_in_full(replace(design, spec=spec), size or design.size, deadline, jobs)
    as_ring = ring_form(spec) if design.spec.kind is Kind.RING and can_lift(spec) else None
    if as_ring is not None and same_hardware(as_ring, design.spec):
        return verify_lifted(spec, as_ring, design, deadline, jobs)
    n = size_of(design, size) if has_any_size(spec) else spec.size or 1
    if not has_any_size(design.spec) and has_any_size(spec):
        n = design.spec.size or 1
    return table.check_sizes(design, [n], deadline, jobs, against=spec)


def _witnessed_claims(spec: Spec, design: Design, n: int, jobs: int, deadline: Deadline) -> list[Claim]:
    return _netlist_claims(spec, elaborate(design), n, jobs, True, deadline)


def _netlist_claims(spec: Spec, circuit: Aig, n: int, jobs: int, witnesses: bool, deadline: Deadline) -> list[Claim]:
    return claims_from(spec, {n: check_circuit(spec, circuit, n, deadline, jobs, witnesses)})


def _circuit_claims(
    spec: Spec, path: Path, size: int | None, jobs: int, witnesses: bool, deadline: Deadline
) -> list[Claim]:
    circuit = read_circuit(path, spec)
    spec = _watching(spec, (signal_of(name) for name in circuit.outputs))
    n = (size or _size_from_ports(spec, circuit, path)) if has_any_size(spec) else spec.size or 1
    # Another tool's guarded circuit has no held copies of its inputs, so the spec is about its ports as written.
    plain = spec if spec.kind is Kind.GUARDED and not circuit.probes else table.plain_spec(spec)
    composed = table.prove_netlist(spec, circuit, n, deadline.share(0.5), jobs)
    claims = {claim.label: claim for claim in composed}
    rest = replace(plain, properties=tuple(each for each in plain.properties if each.label not in claims))
    if not composed or rest.claimed:
        found = _netlist_claims(rest, circuit, n, jobs, witnesses, deadline)
        claims |= {claim.label: claim for claim in found}
    return [*(claims.pop(each.label) for each in plain.properties if each.label in claims), *claims.values()]


def _size_from_ports(spec: Spec, circuit: Aig, path: Path) -> int:
    names = "|".join(re.escape(signal.name) for signal in spec.ports if signal.per_process)
    pattern = re.compile(rf"(?:{names})[\[_](\d{{1,5}})(?!\d)")
    processes = [int(found[1]) for port in (*circuit.inputs, *circuit.outputs) if (found := pattern.match(port))]
    if not names or not processes:
        raise InputError("the ports do not tell how many processes there are; give -n", Position(str(path)))
    return max(processes) + 1
