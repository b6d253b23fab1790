"""Writes a spec for other tools: as an SVA checker, or as TLSF, where CTL* becomes its reduction to LTL."""

from __future__ import annotations

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Kind, Spec

from ..architectures.fixed_size import central_spec
from ..architectures.machine.exported import exported_problem
from ..architectures.table import plain_spec
from ..engines.ctl.reduction import reduce_to_ltl, single_semantics
from ..frontend.sva_writer import checker_text
from ..frontend.tlsf_writer import tlsf_text
from .storage.loading import DEFAULT_SIZE, has_any_size


def convert_to_sva(spec: Spec, size: int | None) -> str:
    return checker_text(plain_spec(spec), size, spec.default_size or DEFAULT_SIZE)


def convert(spec: Spec, size: int | None, witnesses: int | None) -> str:
    """A ring or a guarded spec becomes one machine for `size` clients."""
    if spec.kind is Kind.NETWORK:
        raise InputError("TLSF describes one machine that sees every input, so it cannot hold a network", spec.position)
    if witnesses is not None and witnesses < 1:
        raise InputError(f"--witnesses must be at least 1, not {witnesses}")
    if has_any_size(spec):
        if size is None:
            raise InputError("TLSF describes one size; give it with -n", spec.position)
        # One machine reads the ports of a guarded system, and has no held copies of them.
        spec = central_spec(spec if spec.kind is Kind.GUARDED else plain_spec(spec), size)
    problem = single_semantics(reduce_to_ltl(exported_problem(spec), witnesses))
    interface = problem.interface
    obligations = [(each.assumptions, each.guarantees) for each in problem.obligations]
    return tlsf_text(spec.name, interface.inputs, interface.outputs, bool(interface.moore), obligations)
