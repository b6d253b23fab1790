"""Counts the assertions, assumptions and covers of an elaboration. slang does the walk, and no reader has a part."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass

import pyslang

from .parsing import Parsed
from .syntax import Node, found_in

_SYMBOL, _STATEMENT, _ACTION = pyslang.ast.SymbolKind, pyslang.ast.StatementKind, pyslang.ast.VisitAction


@dataclass(frozen=True)
class Census:
    in_processes: list[Node]
    in_subroutines: list[Node]  # these run only if something calls them


def census_of(parsed: Parsed, body: Node) -> Census:
    """With the subroutines of packages that it calls. Raises InputError where slang has given up on a process."""
    statements: list[Node] = []
    subroutines: list[Node] = []
    blocks: list[Node] = []

    def set_aside(subroutine: Node) -> Node:
        if not any(subroutine is each for each in subroutines):
            subroutines.append(subroutine)
        return _ACTION.Skip

    def called(call: Node) -> None:
        if not call.isSystemCall:
            set_aside(call.subroutine)

    found: dict[Node, Callable[[Node], Node]] = {pyslang.ast.ExpressionKind.Call: called}
    found |= dict.fromkeys((_STATEMENT.ImmediateAssertion, _STATEMENT.ConcurrentAssertion), statements.append)
    absent = {_SYMBOL.GenerateBlock: lambda block: _ACTION.Skip if block.isUninstantiated else _ACTION.Advance}
    body.visit(lookup_table=found | absent | {_SYMBOL.Subroutine: set_aside, _SYMBOL.ProceduralBlock: blocks.append})
    count = len(statements)
    for each in subroutines:
        each.visit(lookup_table=found)
    for each in (each for each in (*blocks, *subroutines) if each.body and found_in(each.body, _STATEMENT.Invalid)):
        raise parsed.error("slang cannot work out a statement in here; is a range reversed?", each)
    return Census(statements[:count], statements[count:])


def require_all(
    parsed: Parsed, counted: Collection[Node], read: Collection[Node], key: Callable[[Node], Hashable] = id
) -> None:
    known = set(map(key, read))
    for statement in counted:
        if key(statement) not in known:
            raise RuntimeError(f"the assertion at {parsed.position(statement)} was counted, and never read")
