"""Fits a spec and a user's Verilog together: their sizes, and their signals."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Kind, Signal, Spec

from ..architectures.table import plain_spec
from ..check.rtl.connections import Connection, connection_of, names_used
from ..check.rtl.harness import Harness, Setup, harness_of
from ..check.rtl.model import Rtl
from ..check.rtl.reading.header import Sources
from ..check.rtl.reading.sources import read_sources
from ..check.rtl.resets import find_reset
from ..frontend import SVA_EXTENSIONS
from ..frontend.sva import read_checker
from ..runtime.deadline import Deadline
from ..runtime.progress import progress
from ..runtime.race import isolated
from ..suggestions import did_you_mean
from .storage.loading import load_spec, require_size

_PORTS_LISTED = 8


@dataclass(frozen=True)
class Request:
    spec: Path
    n: int | None
    parameters: Mapping[str, int]  # of the spec
    sources: Sources
    setup: Setup

    @property
    def is_checker(self) -> bool:
        return self.spec.suffix.lower() in SVA_EXTENSIONS


@dataclass(frozen=True)
class Fitted:
    written: Spec
    spec: Spec  # an input of the spec that the module drives, or that is constant, is an output here
    n: int
    rtl: Rtl
    connected: Mapping[Signal, Connection]
    harness: Harness


def fit(request: Request, deadline: Deadline) -> Fitted:
    n, sources, ports = request.parameters.get("n", request.n), request.sources, request.setup.ports
    if n is not None:
        require_size(n)
    progress(f"reading {sources.files[0]}")
    wanted = names_used(ports.values())
    rtl = read_sources(sources, wanted, deadline)
    spec = _read_spec(request, rtl, request.n, deadline)
    if (matched := _with_same_widths(request, spec, rtl)) != request:
        return fit(matched, deadline)
    _require_signals(spec, rtl, ports)
    if inner := [each.name for each in _signals(spec) if each.name in rtl.inner_names and _may_be_inner(each, request)]:
        wanted += inner
        rtl = read_sources(sources, wanted, deadline)
    size = _size_of(spec, rtl, ports)
    if n is not None and size not in (None, n) and (parameter := _size_parameter(rtl, size, sources)):
        rtl = read_sources(replace(sources, parameters={**sources.parameters, parameter: str(n)}), wanted, deadline)
        spec = _read_spec(request, rtl, n, deadline)
    elif n is None and spec.size not in (None, size) and size and (request.is_checker or "n" in dict(spec.parameters)):
        spec = _read_spec(request, rtl, size, deadline)
    n = spec.size or n or size
    if n is None:
        _connections(spec, rtl, 1, request)
        raise InputError("the ports do not tell how many processes there are; give -n")
    checked, connected = _connections(spec, rtl, n, request)
    # Only our own guarded hardware has the held copies of its inputs.
    if spec.kind is not Kind.GUARDED or connected.keys() >= set(_signals(spec)) - set(spec.signals):
        checked = plain_spec(checked)
    return Fitted(spec, checked, n, rtl, connected, harness_of(rtl, connected, n, request.setup))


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


def _read_spec(request: Request, rtl: Rtl, n: int | None, deadline: Deadline) -> Spec:
    progress(f"reading {request.spec}")
    if not request.is_checker:
        return load_spec(request.spec, n, request.parameters, deadline)[0]
    return isolated("reading the spec", deadline, _read_checker, request, rtl, n)


def _read_checker(request: Request, rtl: Rtl, n: int | None) -> Spec:
    sources, setup, parameters = request.sources, request.setup, dict(request.parameters)
    size = parameters.pop("n", n)
    read = functools.partial(
        read_checker,
        request.spec,
        libraries=sources.files,
        include_dirs=sources.include_dirs,
        defines=sources.defines,
        parameters=parameters,
        inherited=rtl.parameters,
        size=size,
        outputs={*rtl.outputs, *(name for name, text in setup.ports.items() if text in rtl.outputs)},
    )
    # A checker that is written for this module has its reset, whatever the name.
    with contextlib.suppress(InputError):
        if setup.has_reset and (reset := find_reset(rtl, setup.reset, setup.active_low, ())):
            return read(reset=reset.port, reset_active_low=reset.active_low)
    return read()


def _signals(spec: Spec) -> list[Signal]:
    """All that a module may have for the spec."""
    own = [each for each in plain_spec(spec).with_direction(Direction.LOCAL) if not each.definition]
    token = [Signal(name, Direction.LOCAL, per_process=True) for name in (TOKEN, SEND, RECEIVE)]
    return [*spec.ports, *own, *token * (spec.kind is Kind.RING)]


def _may_be_inner(signal: Signal, request: Request) -> bool:
    """A checker sees all that `bind` would show it, and its own variables are its own."""
    return (signal.direction is Direction.LOCAL) != request.is_checker


def _require_signals(spec: Spec, rtl: Rtl, ports: Mapping[str, str]) -> None:
    names = [signal.name for signal in _signals(spec)]
    for name, text in ports.items():
        if name not in names:
            swapped = f"; the spec's name comes first: --port {text}={name}" * (text in names)
            is_input = f"; hold an input of the module with --tie {name}={text}" * (name in rtl.inputs)
            advice = swapped or (text[0].isdigit() and is_input) or did_you_mean(name, names)
            raise InputError(f"--port {name}={text}: the spec has no signal `{name}`{advice}")


def _size_of(spec: Spec, rtl: Rtl, ports: Mapping[str, str]) -> int | None:
    for port in spec.ports:
        found = connection_of(rtl, port.name, ports, 1 << 16) if port.per_process else None
        if found and max(found.literals) > HIGH and len(found.literals) % (port.width or 1) == 0:
            return len(found.literals) // (port.width or 1)
    return None


def _size_parameter(rtl: Rtl, size: int | None, sources: Sources) -> str | None:
    """A guess, which the widths of the ports must then bear out."""
    equal = [name for name, value in rtl.parameters.items() if value == size]
    chosen = [name for name in equal if name in ("N", "n")] or equal
    return chosen[0] if len(chosen) == 1 and chosen[0] not in sources.parameters else None


def _connections(spec: Spec, rtl: Rtl, n: int, request: Request) -> tuple[Spec, dict[Signal, Connection]]:
    ports, connected, missing = request.setup.ports, {}, []
    unused = {literal for wire in rtl.inputs.values() for literal in wire.literals}
    for signal in _signals(spec):
        width, is_local = len(signal.bits(n)), signal.direction is Direction.LOCAL
        found = None if is_local and request.is_checker else connection_of(rtl, signal.name, ports, width)
        if is_local and signal.name not in ports and (found is None or len(found.literals) != width):
            continue
        if found is None:
            missing.append(signal)
            continue
        if len(found.literals) != width:
            raise InputError(_misfit(signal, width, found, rtl))
        if found.ascending and signal.per_process and not request.is_checker:
            lane = width // n
            lanes = (found.literals[k : k + lane] for k in range(width - lane, -1, -lane))
            found = replace(found, literals=[literal for each in lanes for literal in each])
        if signal.direction is Direction.INPUT:
            own = {literal & ~1 for literal in found.literals}
            if len(own) == width and own <= unused:
                unused -= own
            elif signal in spec.signals and (request.is_checker or max(own) <= HIGH):
                signal = replace(signal, direction=Direction.OUTPUT)
            else:
                cause = f"`{signal.name}` is an input of the spec, so it needs inputs of `{rtl.name}` to itself"
                raise InputError(f"{cause}, which `{found.text}` is not")
        elif found.text in rtl.inputs:
            raise InputError(f"the spec's `{signal.name}` is for the module to drive, but `{found.text}` is an input")
        connected[signal] = found
    if missing:
        raise InputError(_absent(missing, rtl, connected))
    changed = {signal.name: signal for signal in connected}
    return replace(spec, signals=tuple(changed.get(each.name, each) for each in spec.signals)), connected


def _misfit(signal: Signal, width: int, found: Connection, rtl: Rtl) -> str:
    cause = f"the spec's `{signal.name}` has {width} bit{'s' * (width != 1)}"
    cause += f", but `{found.text}` of `{rtl.name}` has {len(found.literals)}"
    equal = [name for name, value in rtl.parameters.items() if value == len(found.literals)]
    return f"{cause}; if {equal[0]} sets that, give -P {equal[0]}={width}" if equal else cause


def _absent(missing: Sequence[Signal], rtl: Rtl, connected: Mapping[Signal, Connection]) -> str:
    taken = names_used(each.text for each in connected.values())
    spare = [name for name in (*rtl.inputs, *rtl.outputs) if name not in taken]
    names = ", ".join(f"`{signal.name}`" for signal in missing)
    flags = " ".join(f"--port {signal.name}=NAME" for signal in missing)
    listed = ", ".join([*spare[:_PORTS_LISTED], *["..."] * (len(spare) > _PORTS_LISTED)])
    others = f" (its other ports are {listed})" * bool(spare)
    return f"`{rtl.name}` has no port for the spec's {names}{others}; give {flags}, with a port, a wire or a number"
