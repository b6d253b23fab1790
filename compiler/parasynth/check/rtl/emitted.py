"""Proves the Verilog text of a design equal to the netlist that the model checker saw."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import Design
from parasynth_hdl.netlist import elaborate
from parasynth_hdl.verilog import top_module
from parasynth_hdl.verilog.house_rules import HouseRules
from parasynth_hdl.verilog.registers import register_key
from parasynth_hdl.wiring.signals import FIXED_SIZE

from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from ..findings import Status
from .equivalence import Mismatch, Reference, prove_equal
from .reading.text import read_text
from .reading.yosys import with_yosys

_SMALL_SIZES = (1, 2, 3)
# In latches and gates of the netlist. Yosys needs about 8 kB for each.
_MAX_SIZE = 250_000


@dataclass(frozen=True)
class Instance:
    """One way to instantiate the module."""

    n: int
    parameters: Mapping[str, int]  # those that are overridden


@dataclass(frozen=True)
class VerilogProof:
    sized: bool  # whether the module has a parameter N
    proved: tuple[int, ...]
    undecided: tuple[int, ...] = ()
    fails_at: int | None = None
    note: str = ""  # how it differs, or why a size is undecided

    @property
    def status(self) -> Status:
        return Status.FAILS if self.fails_at is not None else Status.HOLDS if self.proved else Status.UNKNOWN

    def summary(self) -> str:
        def at(sizes: Sequence[int]) -> str:
            return f" at N = {', '.join(map(str, sizes))}" * self.sized

        if self.fails_at is not None:
            return f"DIFFERS from the netlist{at([self.fails_at])}: {self.note}"
        parts = [f"proved equal to the netlist from reset{at(self.proved)}"] * bool(self.proved)
        return "; ".join(parts + [f"undecided{at(self.undecided)} ({self.note})"] * bool(self.undecided))


def full_proof(design: Design, n: int, largest: int) -> VerilogProof:
    """What is to be proved of a text for the size `n`. A parameter N is tried only up to `largest`."""
    if design.spec.kind in FIXED_SIZE:
        return VerilogProof(False, (n,))
    return VerilogProof(True, tuple(size for size in sorted({n, *_SMALL_SIZES}) if size <= largest))


def prove_verilog(
    text: str, design: Design, n: int, rules: HouseRules, goal: VerilogProof, deadline: Deadline
) -> VerilogProof:
    """`text` was written for the size `n`. The small sizes go first, so that a time limit leaves them proved."""
    top = top_module(design, n, rules)
    ports = {port.name: top.names[port.name].strip("\\ ") for port in design.spec.ports}
    module = top.name.strip("\\ ")
    proved: list[int] = []
    for size in goal.proved:
        instance = Instance(size, {} if size == n else {"N": size})
        rest = goal.proved[len(proved) :]
        try:
            difference = with_yosys(deadline, _difference, text, module, ports, design, instance, rules, deadline)
        except InputError as refusal:
            difference = refusal.diagnostics[0].cause
        except TimeoutError:
            return VerilogProof(goal.sized, tuple(proved), rest, note="the time limit was reached")
        except JobFailed as failure:
            return VerilogProof(goal.sized, tuple(proved), rest, note=str(failure))
        if difference:
            return VerilogProof(goal.sized, tuple(proved), fails_at=size, note=difference)
        proved.append(size)
    return goal


@no_collections()
def _difference(
    text: str,
    module: str,
    ports: Mapping[str, str],
    design: Design,
    instance: Instance,
    rules: HouseRules,
    deadline: Deadline,
) -> str:
    netlist = elaborate(design, instance.n)
    if netlist.size > _MAX_SIZE:
        raise JobFailed(f"the netlist has over {_MAX_SIZE} gates")
    bits = {ports[port.name]: port.bits(instance.n) for port in design.spec.ports}
    rtl = read_text(text, module, instance.parameters)
    try:
        prove_equal(rtl, Reference(netlist, bits, rules, register_key), deadline)
    except Mismatch as mismatch:
        return str(mismatch)
    return ""
