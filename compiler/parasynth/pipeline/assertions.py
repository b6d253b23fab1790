"""`check` on sources with assertions: in the design, bound to it, or in a checker that is joined by its ports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.formula import Formula
from parasynth_hdl.model.wording import SpecWarning
from parasynth_hdl.verilog.house_rules import looks_active_low

from ..check.rtl.bench import Bench
from ..check.rtl.joining import Joined, NamedBits, join, size_by_ports
from ..check.rtl.resets import Reset
from ..check.rtl.starts import Start, start_of
from ..check.rtl.verdicts import Judge, Verdict
from ..frontend.recursion import deep_stack
from ..frontend.rtl.sources import SourceReader
from ..rtl_model import Model, Module, Open, Role, Signal
from ..runtime.deadline import Deadline
from ..runtime.progress import progress
from ..runtime.race import isolated
from .checking import DEFAULT_CHECK_SECONDS
from .storage.loading import require_size
from .user_rtl import Request, size_parameter

_GRACE_SECONDS = 5.0  # to report what is known when the time is over


@dataclass(frozen=True)
class Checked:
    module: str
    parameters: Mapping[str, int]
    start: Start
    has_registers: bool
    n: int | None  # of a checker with a parameter that counts its clients
    signals: Mapping[str, str]  # what each port of such a checker is in the design
    inputs: Sequence[str]
    free: Sequence[str]  # the inputs that matter, and that such a checker does not have
    arbitrary: Sequence[str]  # the register bits that matter, and have any value after the reset
    verdicts: Sequence[Verdict]
    warnings: Sequence[SpecWarning]


def check_assertions(request: Request, deadline: Deadline, jobs: int) -> Checked:
    limit = Deadline.after((deadline.remaining if deadline.timeout else DEFAULT_CHECK_SECONDS) + _GRACE_SECONDS)
    return isolated("checking the assertions", limit, _check, request, deadline, jobs)


def _check(request: Request, deadline: Deadline, jobs: int) -> Checked:
    progress(f"reading {request.spec}")
    with deep_stack(Position(str(request.spec))), no_collections():
        model, design, checker, joined = _read(request)
        if checker is not None:
            _lend_clock_and_reset(model, design, joined, request)
        start = start_of(model, design, request.setup)
        if checker is not None and start.reset and not joined.reset and start.reset.port not in joined.texts.values():
            start = replace(start, unreset=f"{checker.name}.")
        bench = Bench(model, design, start)
    progress("checking")
    # A checker in a file of its own has always been read as speaking of the time after the reset.
    lenient = [each.label for each in model.statements if each.in_checker]
    limit = deadline if deadline.timeout else Deadline.after(DEFAULT_CHECK_SECONDS)
    found = Judge(bench, reset_once=request.setup.reset_once, lenient=lenient, jobs=jobs).judge(limit)
    order = {each.label: place for place, each in reversed(list(enumerate(model.statements)))}
    inputs, registers = bench.what_matters()
    return Checked(
        design.name,
        design.parameters,
        start,
        any(each.name for each in bench.gates.registers.values()),
        checker.size if checker is not None and checker.per_process else None,
        joined.texts,
        inputs,
        [name for name in inputs if checker is not None and name not in joined.names_used],
        [name for name in registers if name in start.arbitrary],
        sorted(found.verdicts.values(), key=lambda each: order[each.label]),
        [*model.warnings, *found.warnings],
    )


def _read(request: Request) -> tuple[Model, Module, Module | None, Joined]:
    parameters, sources, ports = dict(request.parameters), request.sources, request.setup.ports
    n = parameters.pop("n", request.n)
    if n is not None:
        require_size(n)
    by_name = bool(ports or parameters or n is not None)
    reader = SourceReader(sources, request.spec, has_ports=bool(ports), has_parameters=by_name)
    model, checker, joined = Model(), None, Joined()
    design = reader.design(model, sources.parameters)
    if reader.checker is not None:
        checker = reader.checker_module(model, parameters, design.parameters, n)
        size = size_by_ports(checker, NamedBits(design).ports, ports)
        changed = size_parameter(design.parameters, size, sources) if n is not None and size not in (None, n) else None
        if changed or (n is None and size and checker.size != size):
            model = Model()
            design = reader.design(model, {**sources.parameters, **({changed: str(n)} if changed else {})})
            checker = reader.checker_module(model, parameters, design.parameters, n or size)
        joined = join(model, checker, NamedBits(design), ports)
    elif by_name:
        cause = "-n, -p and --port are for a spec or a checker that stands first, in a file of its own"
        raise InputError(f"{cause}; set a parameter of `{design.name}` with -P")
    elif not sources.files and design.outputs and all(_is_undriven(model, each) for each in design.outputs.values()):
        raise InputError("name the CIRCUIT to check: Verilog, an AIGER file or a design file")
    reader.finish(model)
    if all(each.role is Role.ASSUME for each in model.statements):
        cause = (
            "the module has no 'assert'; if macros make them, these may need a name defined with -D, as in -D FORMAL"
        )
        raise InputError(cause, (checker or design).position)
    return model, design, checker, joined


def _is_undriven(model: Model, signal: Signal) -> bool:
    definitions = (model.definitions[bit] for bit in signal.bits)
    return all(isinstance(each, Open) and each.origin.is_undriven for each in definitions)


def _lend_clock_and_reset(model: Model, design: Module, joined: Joined, request: Request) -> None:
    """A checker's clock and reset are the design's, whatever their names. If it has none, they become its inputs."""
    if joined.clock is None and joined.reset is None:
        return
    own = replace(model, statements=[each for each in model.statements if not each.in_checker])
    start = start_of(own, design, request.setup)
    bits = {name: bit for each in design.inputs.values() for name, bit in zip(each.names, each.bits, strict=True)}
    for signal, source in ((joined.clock, bits.get(start.clock or "")), (joined.reset, _is_on(start.reset, bits))):
        if signal is not None:
            name = signal.name.rpartition(".")[2]
            if source is None:
                design.inputs[name] = replace(signal, name=name, names=[name])
            else:
                model.definitions[signal.bits[0]] = (
                    ~source if signal is joined.reset and looks_active_low(name) else source
                )


def _is_on(reset: Reset | None, bits: Mapping[str, Formula]) -> Formula | None:
    return None if reset is None else ~bits[reset.port] if reset.active_low else bits[reset.port]
