"""The Boolean connectives at the top of a formula, down to its atoms, comparisons and quantifiers."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from typing import TypeVar

from ..model.formula import INDEX_QUANTIFIERS, Formula, Op, build, fold

T = TypeVar("T")

CONNECTIVES = frozenset({Op.NOT, Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF})
COMPARISONS: dict[Op, Callable[[int, int], bool]] = {Op.SAME_INDEX: operator.eq, Op.LOWER_INDEX: operator.lt}


def fold_skeleton(
    root: Formula,
    enter: Callable[[Formula], bool],
    leaf: Callable[[Formula], T],
    connective: Callable[[Formula, list[T]], T],
) -> T:
    """Like `fold`, but a node that `enter` turns down is a leaf."""
    results: dict[Formula, T] = {}
    stack = [(root, False)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            results[node] = connective(node, [results[arg] for arg in node.args])
        elif node in results:
            continue
        elif enter(node):
            stack.append((node, True))
            stack.extend((arg, False) for arg in reversed(node.args))
        else:
            results[node] = leaf(node)
    return results[root]


def quantifier_depth(root: Formula) -> int:
    def depth(node: Formula, below: list[int]) -> int:
        return max(below, default=0) + (node.op in INDEX_QUANTIFIERS)

    return fold(root, depth)


def _mixes_indices(node: Formula) -> bool:
    return node.op in CONNECTIVES and len(node.free) > 1


def skeleton_leaves(root: Formula) -> list[Formula]:
    """The largest parts with at most one free index, and the leaves with more."""
    leaves: list[Formula] = []
    fold_skeleton(root, _mixes_indices, leaves.append, lambda _node, _args: None)
    return leaves


def replace_leaves(root: Formula, replacements: Mapping[Formula, Formula]) -> Formula:
    """Unlike `substitute`, it stays out of quantifiers, where the same name may be another index."""
    return fold_skeleton(
        root,
        lambda node: node.op in CONNECTIVES and node not in replacements,
        lambda node: replacements.get(node, node),
        lambda node, args: build(node.op, args),
    )
