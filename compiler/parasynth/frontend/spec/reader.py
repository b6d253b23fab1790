"""A `.spec` text becomes a typed Spec in passes: syntax, names, shapes, then formulas.

Each pass reports all its errors, and the next runs only if there were none.
"""

from __future__ import annotations

from collections.abc import Mapping

from parasynth_hdl.limits import MAX_SIZE
from parasynth_hdl.model.spec import Direction, Kind, Signal, Spec, Timing

from ..expansion import Expansion, check_overrides
from ..source import Source
from .data import widened
from .evaluation import Evaluator
from .guarded import with_templates
from .names import built_in_signals, check_declared_once, check_no_recursion, outer_names
from .parsing.statements import Statements, parse_statements
from .properties import read_properties
from .scheduled_registers import with_scheduled_registers
from .signals import declare, wire
from .stated_registers import with_stated_registers
from .structure import check_no_loop, read_processes
from .values.functions import FUNCTIONS
from .values.kinds import Size


def read(source: Source, overrides: Mapping[str, int]) -> Spec:
    statements = parse_statements(source)
    timing = _timing(source, statements)
    expansion = Expansion(source)
    evaluator = Evaluator(expansion, {macro.name.text: macro for macro in statements.macros})
    check_declared_once(source, statements, timing)
    check_no_recursion(source, evaluator.macros)
    source.raise_reported()

    size, parameters = _read_constants(statements, evaluator, overrides)
    _declare_signals(statements, evaluator, timing)
    signals = _wire_signals(statements, evaluator)
    _check_macro_names(evaluator)
    properties = read_properties(statements, evaluator)
    processes = read_processes(source, statements, signals)
    check_no_loop(source, signals | {each.name: each for each in evaluator.history.signals}, processes)
    source.raise_reported()

    semantics = statements.settings.get("semantics")
    spec = Spec(
        name=statements.name,
        kind=statements.kind,
        signals=tuple(signals.values()),
        properties=properties,
        moore=all(each.moore for each in processes) and (semantics is None or semantics.text == "moore"),
        size=size,
        timing=timing,
        guards=statements.guards,
        processes=processes,
        parameters=parameters,
        position=source.position(statements.at),
    )
    spec = with_stated_registers(spec, evaluator.advanced)
    spec = widened(evaluator.history.resolved(spec), expansion)
    return with_templates(source, with_scheduled_registers(spec), statements.templates, evaluator.constants)


def _timing(source: Source, statements: Statements) -> Timing:
    setting = statements.settings.get("timing")
    if setting and statements.kind is not Kind.RING:
        source.report(source.error("only a ring has a 'timing'", setting.at))
    return Timing(setting.text) if setting else Timing.SYNCHRONOUS


def _read_constants(
    statements: Statements, evaluator: Evaluator, overrides: Mapping[str, int]
) -> tuple[int | None, tuple[tuple[str, int], ...]]:
    """The fixed size, if there is one, and the value of each parameter."""
    source = evaluator.source
    size = 1 if statements.kind in (Kind.MACHINE, Kind.NETWORK) else None
    if size is None:
        overrides = {name: value for name, value in overrides.items() if name != "n"}
        evaluator.constants["n"] = Size()
        evaluator.allow_indices(None)
    check_overrides(overrides, [each.name.text for each in statements.constants if each.is_parameter], source.file)
    parameters = []
    for constant in statements.constants:
        name = constant.name.text
        value = overrides[name] if name in overrides else evaluator.number(constant.value)
        if constant.is_width and name in ("n", "N", "clk", "rst"):
            raise source.error(f"a width cannot be called {name}", constant.name.at)
        (evaluator.widths if constant.is_width else evaluator.constants)[name] = value
        if constant.is_parameter:
            parameters.append((name, value))
        if name == "n":
            if not 1 <= value <= MAX_SIZE:
                raise source.error(f"n must be 1 to {MAX_SIZE}, but it is {value}", constant.name.at)
            size = value
            evaluator.allow_indices(size)
    return size, tuple(parameters)


def _declare_signals(statements: Statements, evaluator: Evaluator, timing: Timing) -> None:
    for name in built_in_signals(statements.kind, timing):
        evaluator.signals[name] = Signal(name, Direction.LOCAL, per_process=True)
    for declaration in statements.declarations:
        with evaluator.source.reporting():
            evaluator.signals[declaration.name.text] = declare(declaration, evaluator)
    evaluator.source.raise_reported()


def _wire_signals(statements: Statements, evaluator: Evaluator) -> dict[str, Signal]:
    signals = {}
    for declaration in statements.declarations:
        name = declaration.name.text
        signals[name] = evaluator.signals[name]
        with evaluator.source.reporting():
            signals[name] = wire(signals[name], declaration, evaluator)
    return signals


def _check_macro_names(evaluator: Evaluator) -> None:
    """A misspelt name is an error even in a macro that nothing calls."""
    for macro in evaluator.macros.values():
        for node in outer_names(macro):
            if not evaluator.knows(node.text) and not (node.kind == "call" and node.text in FUNCTIONS):
                evaluator.source.report(evaluator.unknown(node, [each.text for each in macro.parameters]))
