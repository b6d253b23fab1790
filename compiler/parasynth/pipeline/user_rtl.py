"""Fits a spec and a user's Verilog together: their sizes, and their signals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.aig import HIGH
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Kind, Signal, Spec
from parasynth_hdl.model.wording import SpecWarning

from ..architectures.table import plain_spec
from ..check.rtl.connections import Connection, absent, connection_of, misfit, names_used, require_known
from ..check.rtl.from_model import TwoStateModule
from ..check.rtl.harness import Harness, Setup, harness_of
from ..check.rtl.model import Rtl
from ..frontend.recursion import deep_stack
from ..frontend.rtl.sources import SourceReader
from ..rtl_model import Model, Sources
from ..runtime.deadline import Deadline
from ..runtime.progress import progress
from ..runtime.race import isolated
from .storage.loading import load_spec, require_size


@dataclass(frozen=True)
class Request:
    spec: Path
    n: int | None
    parameters: Mapping[str, int]  # of the spec
    sources: Sources
    setup: Setup


@dataclass(frozen=True)
class Fitted:
    written: Spec
    spec: Spec  # an input of the spec that the module drives, or that is constant, is an output here
    n: int
    rtl: Rtl
    connected: Mapping[Signal, Connection]
    harness: Harness
    warnings: Sequence[SpecWarning]


@dataclass(frozen=True)
class Read:
    rtl: Rtl
    clock: str | None
    warnings: Sequence[SpecWarning]


def read_module(sources: Sources, wanted: Sequence[str], clock: str | None, deadline: Deadline) -> Read:
    """As synthesis sees it. `wanted` are inner wires, by their hierarchical names."""
    return isolated("reading the Verilog", deadline, _read_module, sources, wanted, clock)


def _read_module(sources: Sources, wanted: Sequence[str], clock: str | None) -> Read:
    reader, model = SourceReader(replace(sources, defines=[*sources.defines, "SYNTHESIS=1"])), Model()
    with deep_stack(Position(str(sources.files[0]))), no_collections():
        module = TwoStateModule(model, reader.design(model, sources.parameters), wanted)
    reader.finish(model)
    why = "is skipped, since the check is against a spec; name no spec to check it"
    skipped = {each.label: SpecWarning(f"{each.label} {why}", each.position) for each in model.statements}
    return Read(module.rtl, module.checked_clock(clock), [*model.warnings, *skipped.values()])


def fit(request: Request, deadline: Deadline) -> Fitted:
    n, sources, ports = request.parameters.get("n", request.n), request.sources, request.setup.ports
    if n is not None:
        require_size(n)
    progress(f"reading {sources.files[0]}")
    wanted = names_used(ports.values())
    read = read_module(sources, wanted, request.setup.clock, deadline)
    spec = _read_spec(request, request.n, deadline)
    if (matched := _with_same_widths(request, spec, read.rtl)) != request:
        return fit(matched, deadline)
    require_known([signal.name for signal in _signals(spec)], read.rtl, ports)
    own = (each.name for each in _signals(spec) if each.direction is Direction.LOCAL)
    if inner := [name for name in own if name in read.rtl.inner_names]:
        wanted += inner
        read = read_module(sources, wanted, request.setup.clock, deadline)
    size = _size_of(spec, read.rtl, ports)
    if n is not None and size not in (None, n) and (parameter := size_parameter(read.rtl.parameters, size, sources)):
        sources = replace(sources, parameters={**sources.parameters, parameter: str(n)})
        read = read_module(sources, wanted, request.setup.clock, deadline)
        spec = _read_spec(request, n, deadline)
    elif n is None and spec.size not in (None, size) and size and "n" in dict(spec.parameters):
        spec = _read_spec(request, size, deadline)
    rtl = read.rtl
    n = spec.size or n or size
    if n is None:
        _connections(spec, rtl, 1, request)
        raise InputError("the ports do not tell how many processes there are; give -n")
    checked, connected = _connections(spec, rtl, n, request)
    # Only our own guarded hardware has the held copies of its inputs.
    if spec.kind is not Kind.GUARDED or connected.keys() >= set(_signals(spec)) - set(spec.signals):
        checked = plain_spec(checked)
    harness = harness_of(rtl, connected, n, replace(request.setup, clock=read.clock))
    return Fitted(spec, checked, n, rtl, connected, harness, read.warnings)


def _with_same_widths(request: Request, spec: Spec, rtl: Rtl) -> Request:
    """A `width` and the module's parameter of that name: `-p` sets both, and else the spec follows the module."""
    ours, theirs = dict(request.parameters), dict(request.sources.parameters)
    for signal in spec.signals:
        if (name := signal.width_parameter) and (value := rtl.parameters.get(name, signal.width)) != signal.width:
            if name in request.parameters:
                theirs.setdefault(name, str(signal.width))
            elif isinstance(value, int):
                ours[name] = value
    return replace(request, parameters=ours, sources=replace(request.sources, parameters=theirs))


def _read_spec(request: Request, n: int | None, deadline: Deadline) -> Spec:
    progress(f"reading {request.spec}")
    return load_spec(request.spec, n, request.parameters, deadline)[0]


def _signals(spec: Spec) -> list[Signal]:
    """All that a module may have for the spec."""
    own = [each for each in plain_spec(spec).with_direction(Direction.LOCAL) if not each.definition]
    token = [Signal(name, Direction.LOCAL, per_process=True) for name in (TOKEN, SEND, RECEIVE)]
    return [*spec.ports, *own, *token * (spec.kind is Kind.RING)]


def _size_of(spec: Spec, rtl: Rtl, ports: Mapping[str, str]) -> int | None:
    for port in spec.ports:
        found = connection_of(rtl, port.name, ports, 1 << 16) if port.per_process else None
        if found and max(found.literals) > HIGH and len(found.literals) % (port.width or 1) == 0:
            return len(found.literals) // (port.width or 1)
    return None


def size_parameter(parameters: Mapping[str, int], size: int | None, sources: Sources) -> str | None:
    """A guess, which the widths of the ports must then bear out."""
    equal = [name for name, value in parameters.items() if value == size]
    chosen = [name for name in equal if name in ("N", "n")] or equal
    return chosen[0] if len(chosen) == 1 and chosen[0] not in sources.parameters else None


def _connections(spec: Spec, rtl: Rtl, n: int, request: Request) -> tuple[Spec, dict[Signal, Connection]]:
    ports, connected, missing = request.setup.ports, {}, []
    unused = {literal for wire in rtl.inputs.values() for literal in wire.literals}
    for signal in _signals(spec):
        width, is_local = len(signal.bits(n)), signal.direction is Direction.LOCAL
        found = connection_of(rtl, signal.name, ports, width)
        if is_local and signal.name not in ports and (found is None or len(found.literals) != width):
            continue
        if found is None:
            missing.append(signal.name)
            continue
        if len(found.literals) != width:
            raise InputError(misfit(signal.name, width, found, rtl))
        if found.ascending and signal.per_process:
            lane = width // n
            lanes = (found.literals[k : k + lane] for k in range(width - lane, -1, -lane))
            found = replace(found, literals=[literal for each in lanes for literal in each])
        if signal.direction is Direction.INPUT:
            own = {literal & ~1 for literal in found.literals}
            if len(own) == width and own <= unused:
                unused -= own
            elif signal in spec.signals and max(own) <= HIGH:
                signal = replace(signal, direction=Direction.OUTPUT)
            else:
                cause = f"`{signal.name}` is an input of the spec, so it needs inputs of `{rtl.name}` to itself"
                raise InputError(f"{cause}, which `{found.text}` is not")
        elif found.text in rtl.inputs:
            raise InputError(f"the spec's `{signal.name}` is for the module to drive, but `{found.text}` is an input")
        connected[signal] = found
    if missing:
        raise InputError(absent(missing, rtl, [each.text for each in connected.values()]))
    changed = {signal.name: signal for signal in connected}
    return replace(spec, signals=tuple(changed.get(each.name, each) for each in spec.signals)), connected
