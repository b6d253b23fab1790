"""Counts the assertions, assumptions and covers of an elaboration. slang does the walk, and no reader has a part."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass

import pyslang

from .parsing import Parsed
from .syntax import Node

_SYMBOL, _STATEMENT, _ACTION = pyslang.ast.SymbolKind, pyslang.ast.StatementKind, pyslang.ast.VisitAction


@dataclass(frozen=True)
class Census:
    in_processes: list[Node]
    in_subroutines: list[Node]  # these run only if something calls them


def census_of(body: Node) -> Census:
    statements: list[Node] = []
    subroutines: list[Node] = []

    def set_aside(subroutine: Node) -> Node:
        subroutines.append(subroutine)
        return _ACTION.Skip

    found = dict.fromkeys((_STATEMENT.ImmediateAssertion, _STATEMENT.ConcurrentAssertion), statements.append)
    absent = {_SYMBOL.GenerateBlock: lambda block: _ACTION.Skip if block.isUninstantiated else _ACTION.Advance}
    body.visit(lookup_table=found | absent | {_SYMBOL.Subroutine: set_aside})
    count = len(statements)
    for each in subroutines:
        each.visit(lookup_table=found)
    return Census(statements[:count], statements[count:])


def require_all(
    parsed: Parsed, counted: Collection[Node], read: Collection[Node], key: Callable[[Node], Hashable] = id
) -> None:
    known = set(map(key, read))
    for statement in counted:
        if key(statement) not in known:
            raise RuntimeError(f"the assertion at {parsed.position(statement)} was counted, and never read")
