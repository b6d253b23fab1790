"""The names that a `.spec` declares: each is unique, and no macro needs itself."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from parasynth_hdl.model.spec import ENABLE, RECEIVE, SEND, TOKEN, Kind, Timing

from ..source import Source, quoted
from ..syntax import Node, repeated, report_twice
from .parsing.expressions import BINDERS
from .parsing.statements import Macro, Statements

_CYCLE_SHOWN = 8


def built_in_signals(kind: Kind, timing: Timing) -> list[str]:
    if kind is not Kind.RING:
        return []
    return [TOKEN, SEND, RECEIVE] + ([] if timing is Timing.SYNCHRONOUS else [ENABLE])


def check_declared_once(source: Source, statements: Statements, timing: Timing) -> None:
    reserved = dict.fromkeys(built_in_signals(statements.kind, timing), "is a built-in signal of this ring")
    if statements.kind in (Kind.RING, Kind.GUARDED):
        reserved["n"] = "is the number of processes, which is chosen with -n"
    driven = {each.name for each in statements.declarations if each.definition or each.next}
    declared = [each.name for each in statements.constants] + [each.name for each in statements.declarations]
    declared += [each.name for each in statements.macros]
    for name in declared:
        if name.text in reserved:
            source.report(source.error(f"{quoted(name.text)} {reserved[name.text]}; pick another name", name.at))
    for name, first in repeated(sorted(declared, key=lambda each: each.at)):
        fault = "driven" if name in driven or first in driven else "declared"
        report_twice(source, f"{quoted(name.text)} is {fault}", name, first)
    for macro in statements.macros:
        for name, _ in repeated(macro.parameters):
            source.report(source.error(f"the parameter {quoted(name.text)} is listed twice", name.at))


def outer_names(macro: Macro) -> list[Node]:
    """The names in a macro's body that it does not bind itself."""
    found = []
    binders = dict.fromkeys((parameter.text for parameter in macro.parameters), 1)
    stack: list[tuple[Node, int]] = [(macro.body, 1)]
    while stack:
        node, change = stack.pop()
        if node.kind in BINDERS:
            for variable in node.args[2:]:
                binders[variable.text] = binders.get(variable.text, 0) + change
            if change > 0:
                stack += [(node, -1), (node.args[1], 1), (node.args[0], 1)]
            continue
        if node.kind == "call" or (node.kind == "name" and not binders.get(node.text)):
            found.append(node)
        stack += [(arg, 1) for arg in reversed(node.args)]
    return found


def check_no_recursion(source: Source, macros: Mapping[str, Macro]) -> None:
    uses = {name: {node.text: node for node in outer_names(macro)} for name, macro in macros.items()}
    if cycle := find_cycle(uses):
        cause = f"the macro {quoted(cycle[0])} is recursive: {cycle_text(cycle)}"
        source.report(source.error(cause, uses[cycle[0]][cycle[1]].at))


def find_cycle(needs: Mapping[str, Iterable[str]]) -> list[str]:
    """Names that each need the next, with the first repeated at the end; empty if there are none."""
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def cycle_text(cycle: list[str]) -> str:
    return " -> ".join(cycle if len(cycle) <= _CYCLE_SHOWN else [*cycle[: _CYCLE_SHOWN - 1], "...", cycle[-1]])
