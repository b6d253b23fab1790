"""Walks over the shared graph of a formula, without recursion."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol, Self, TypeVar

from .operators import Op


class Node(Protocol):
    @property
    def op(self) -> Op: ...
    @property
    def args(self) -> tuple[Self, ...]: ...
    @property
    def data(self) -> Any: ...


N = TypeVar("N", bound=Node)
T = TypeVar("T")


def postorder(*roots: N) -> list[N]:
    """Each distinct subformula once, operands first."""
    order: list[N] = []
    seen: set[N] = set()
    stack = [(root, False) for root in reversed(roots)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((arg, False) for arg in reversed(node.args))
    return order


def fold(root: N, combine: Callable[[N, list[T]], T]) -> T:
    """Compute `combine(node, its operands' results)` once for each subformula."""
    results: dict[N, T] = {}
    for node in postorder(root):
        results[node] = combine(node, [results[arg] for arg in node.args])
    return results[root]
