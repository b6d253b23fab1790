"""Declarations: the shape of each signal, and its wiring or register."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.limits import MAX_WIDTH
from parasynth_hdl.model.formula import FALSE, Formula, Index, names_in
from parasynth_hdl.model.spec import Direction, Register, Signal, Wiring

from ..source import quoted
from ..syntax import Node
from .evaluation import Evaluator, Scope
from .parsing.statements import Declaration

_OWN_VARIABLE = "i"


def declare(declaration: Declaration, evaluator: Evaluator) -> Signal:
    """The signal's shape. Its wiring comes later, since it may name signals that are declared further down."""
    source, name, definition = evaluator.source, declaration.name, declaration.definition
    if (definition or declaration.next) and declaration.direction is Direction.INPUT:
        raise source.error(f"the input {quoted(name.text)} is driven twice: by the environment and here", name.at)
    dimensions = declaration.dimensions
    holds_index = definition is not None and definition.kind == "index" and not declaration.next
    if holds_index and dimensions:
        raise source.error("the width of an 'index' signal follows from n: leave out the brackets", dimensions[0].at)
    per_process = bool(dimensions) and _is_process_dimension(declaration, evaluator)
    widths = [_width(node, evaluator) for node in dimensions[per_process:]]
    if len(widths) > 1:
        raise source.error("a signal is x, x[WIDTH], x[n] or x[n][WIDTH]", dimensions[-1].at)
    wiring = Wiring((FALSE,), _OWN_VARIABLE, lowest=True) if holds_index else None
    width = widths[0] if widths else None
    parameter = dimensions[-1].text if widths and _is_data_width(dimensions[-1], evaluator) else None
    if parameter and not (definition or declaration.next or declaration.direction is Direction.INPUT):
        example = f"{name.text}[{parameter}] = exists i where grant[i]: data[i]"
        raise source.error(f"data is routed, not synthesized: say where it comes from, as in '{example}'", name.at)
    return Signal(
        name.text,
        declaration.direction,
        per_process,
        width,
        wiring,
        source.position(name.at),
        width_parameter=parameter,
    )


def _is_process_dimension(declaration: Declaration, evaluator: Evaluator) -> bool:
    """`x[n]`, or `x[i] = ...` with a new variable."""
    first = declaration.dimensions[0]
    if first.kind != "name":
        return False
    if first.text == "n":
        if "n" not in evaluator.constants:
            raise evaluator.unknown(first, ())
        return True
    is_new = first.text not in evaluator.constants and first.text not in evaluator.widths
    return is_new and (declaration.definition or declaration.next) is not None


def _is_data_width(node: Node, evaluator: Evaluator) -> bool:
    return node.kind == "name" and node.text in evaluator.widths


def _width(node: Node, evaluator: Evaluator) -> int:
    width = evaluator.widths[node.text] if _is_data_width(node, evaluator) else evaluator.number(node)
    if not 1 <= width <= MAX_WIDTH:
        raise evaluator.source.error(f"a bus has 1 to {MAX_WIDTH} bits, but this width is {width}", node.at)
    return width


def wire(signal: Signal, declaration: Declaration, evaluator: Evaluator) -> Signal:
    definition = declaration.definition
    if declaration.next is not None:
        return replace(signal, register=_register(signal, declaration, declaration.next, evaluator))
    if definition is None:
        return signal
    if signal.holds_index:
        wiring = _lowest_index(definition, evaluator)
        _refuse_temporal(wiring.bits, signal, definition, evaluator)
    else:
        scope = _own_scope(declaration.dimensions[0], evaluator) if signal.per_process else Scope()
        wiring = Wiring(_bits(signal, definition, scope, evaluator), scope.own.var if scope.own else None)
    return replace(signal, wiring=wiring)


def _register(signal: Signal, declaration: Declaration, following: Node, evaluator: Evaluator) -> Register:
    scope = _own_scope(declaration.dimensions[0], evaluator) if signal.per_process else Scope()
    start = declaration.definition or Node("number", declaration.name.at)
    if signal.per_process and signal.width is None and start.kind == "number" and start.number:
        cause = "a reset value is each process's own: write 'true' for all of them, or 'i == 0' for the first alone"
        raise evaluator.source.error(cause, start.at)
    reset = _bits(signal, start, scope, evaluator)
    if names_in(*reset):
        raise evaluator.source.error(f"the reset value of {quoted(signal.name)} must be a constant", start.at)
    return Register(_bits(signal, following, scope, evaluator), reset, scope.own.var if scope.own else None)


def _bits(signal: Signal, node: Node, scope: Scope, evaluator: Evaluator) -> tuple[Formula, ...]:
    bits = evaluator.values.assigned(evaluator.value(node, scope), signal, node.at)
    _refuse_temporal(bits, signal, node, evaluator)
    return bits


def _refuse_temporal(bits: tuple[Formula, ...], signal: Signal, definition: Node, evaluator: Evaluator) -> None:
    if any(bit.temporal or bit.branching for bit in bits):
        cause = f"the definition of {quoted(signal.name)} has a temporal operator; state that as a guarantee instead"
        raise evaluator.source.error(cause, _temporal_operator(definition).at)


def _temporal_operator(definition: Node) -> Node:
    return next((node for node in definition.walk() if node.kind in set("XFGUWRAE")), definition)


def _own_scope(dimension: Node, evaluator: Evaluator) -> Scope:
    if dimension.text != "n":
        variables, scope = evaluator.bind([dimension], Scope())
        return replace(scope, own=Index(variables[0]))
    own = Index(_OWN_VARIABLE)
    return Scope({} if evaluator.knows(_OWN_VARIABLE) else {_OWN_VARIABLE: own}, own)


def _lowest_index(definition: Node, evaluator: Evaluator) -> Wiring:
    condition, body, *names = definition.args
    if len(names) > 1:
        raise evaluator.source.error("'index' takes one variable", names[1].at)
    variables, scope = evaluator.bind(names, Scope())
    holds = evaluator.formula(condition, scope) & evaluator.formula(body, scope)
    return Wiring((holds,), variables[0], lowest=True)


def wired_from(signal: Signal) -> list[str]:
    return names_in(*signal.wiring.bits) if signal.wiring else []
