"""Walks over the shared graph of a formula, without recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterator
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
    path: list[tuple[N, Iterator[N]]] = []  # each open node, with the siblings that come after it
    waiting = iter(roots)
    while True:
        for node in waiting:
            if node not in seen:
                seen.add(node)
                if node.args:
                    path.append((node, waiting))
                    waiting = iter(node.args)
                    break
                order.append(node)
        else:
            if not path:
                return order
            node, waiting = path.pop()
            order.append(node)


def fold(root: N, combine: Callable[[N, list[T]], T]) -> T:
    """Compute `combine(node, its operands' results)` once for each subformula."""
    results: dict[N, T] = {}
    for node in postorder(root):
        results[node] = combine(node, [results[arg] for arg in node.args])
    return results[root]
