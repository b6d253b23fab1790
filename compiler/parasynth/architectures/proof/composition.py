"""The ways in which a netlist could differ from templates joined by a spec's wiring. Each is a literal of one cycle.

They are combinational, so they scale to sizes far beyond the reach of a model checker.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.model.aig import HIGH, Aig, Latch
from parasynth_hdl.model.bit_names import process_bit, signal_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import Spec, Timing
from parasynth_hdl.netlist import elaborate

from ...check.circuit.cone import named_bits
from ...check.circuit.definitions import register_faults, wiring_faults
from ...check.findings import Claim, Status
from ...runtime.deadline import NEVER, Deadline
from ...runtime.jobs import JobFailed
from ...runtime.progress import progress
from ...runtime.race import isolated

STRUCTURE = "structure of the netlist"  # the label of a `mismatch`

Conforms = Callable[[Design, Aig, int, Deadline], bool]


class ProcessBits:
    """A netlist's literals under the names that the template of one process has for them."""

    def __init__(self, spec: Spec, bits: Mapping[str, int], process: int) -> None:
        self._shared = {signal.name for signal in spec.signals if not signal.per_process}
        self._bits, self._process = bits, process

    def __getitem__(self, port: str) -> int:
        return self._bits[port if signal_of(port) in self._shared else process_bit(port, self._process)]


def emitted_netlist(design: Design, n: int) -> Aig:
    return read_aiger(write_aiger(elaborate(design, n), underscore=design.spec.underscore_symbols))


def is_composed(conforms: Conforms, design: Design, netlist: Aig | None, n: int, deadline: Deadline) -> Status:
    """Asks an interconnect's `conforms` under the time limit. Without `netlist`, of the one that the design emits.

    Someone else's netlist that FAILS may be right in another way. Our own is wrong: see `mismatch`.
    """
    if design.spec.timing is not Timing.SYNCHRONOUS:
        return Status.UNKNOWN  # `composition_faults` knows no scheduler
    progress(f"matching the netlist at n = {n} with its templates")
    try:
        matches = isolated(
            "the match", deadline.share(0.5), lambda: conforms(design, netlist or emitted_netlist(design, n), n, NEVER)
        )
    except (TimeoutError, JobFailed):
        return Status.UNKNOWN
    return Status.HOLDS if matches else Status.FAILS


def mismatch(n: int) -> Claim:
    """The failure of an emitted netlist that is not what the arguments for every n are about."""
    note = "it is not the design's templates round their interconnect, which is a fault in parasynth"
    return Claim(STRUCTURE, fails_at=n, note=note)


def process_latches(netlist: Aig, n: int) -> list[list[Latch]]:
    """By their names. A wrong guess only makes a fault."""
    by_owner: dict[str, list[Latch]] = {}
    for latch in netlist.latches:
        by_owner.setdefault(latch.name.partition(".")[0], []).append(latch)
    return [by_owner.get(bit_name("process", process), []) for process in range(n)]


def composition_faults(spec: Spec, circuit: Aig, templates: Sequence[Aig]) -> list[int]:
    """All but the interconnect, with one template for each process. Raises KeyError if the circuit hides a signal."""
    n = len(templates)
    if any(latch.reset is None for latch in circuit.latches):
        return [HIGH]
    faults = [*wiring_faults(spec, circuit, n), *register_faults(spec, circuit, n)]
    bits = named_bits(circuit)
    for process, (template, latches) in enumerate(zip(templates, process_latches(circuit, n), strict=True)):
        faults += _process_faults(circuit, template, latches, ProcessBits(spec, bits, process))
    return faults


def _process_faults(circuit: Aig, template: Aig, latches: Sequence[Latch], bits: ProcessBits) -> Iterator[int]:
    if len(latches) != len(template.latches):
        yield HIGH
        return
    # A latch that starts from the other value than the template's must be its complement.
    pairs = [(model, latch, model.reset != latch.reset) for model, latch in zip(template.latches, latches, strict=True)]
    sources = {literal: bits[port] for port, literal in template.inputs.items()}
    sources.update((model.literal, latch.literal ^ flipped) for model, latch, flipped in pairs)
    expected = circuit.copy_gates(template, sources)
    yield from (circuit.xor(bits[port], expected[literal]) for port, literal in template.outputs.items())
    yield from (circuit.xor(latch.next ^ flipped, expected[model.next]) for model, latch, flipped in pairs)
