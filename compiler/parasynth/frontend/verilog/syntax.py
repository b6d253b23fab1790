"""Small questions about the nodes of slang's syntax tree and AST."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import pyslang

Node = Any  # of slang's syntax tree or AST


def kind(node: Node) -> str:
    return str(node.kind._name_)


def spelled(name: str) -> str:
    """slang's name for a construct, in plain words."""
    return re.sub(r"(?<!^)(?=[A-Z])", " ", name).lower()


def descendants(syntax: Node) -> Iterator[Node]:
    """The syntax node, and all nodes and tokens under it, in reading order."""
    stack = [syntax]
    while stack:
        node = stack.pop()
        if node is not None:
            yield node
            if isinstance(node, pyslang.syntax.SyntaxNode):
                stack.extend(reversed(list(node)))


def tokens(syntax: Node) -> list[Node]:
    return [each for each in descendants(syntax) if isinstance(each, pyslang.parsing.Token)]


def found_in(node: Node, *kinds: Any) -> list[Node]:
    """The nodes of these kinds at or under `node`. slang does the walk, which is far quicker than `descendants`."""
    found: list[Node] = []
    node.visit(lookup_table=dict.fromkeys(kinds, found.append))
    return found


def location_of(node: Node) -> Node:
    if hasattr(node, "location"):
        return node.location
    return (node if hasattr(node, "sourceRange") else node.syntax).sourceRange.start


def identity(syntax: Node) -> tuple[int, int]:
    """The same for all that one piece of text elaborates to."""
    start = location_of(syntax)
    return start.buffer.id, start.offset


def is_automatic(symbol: Node) -> bool:
    return hasattr(symbol, "lifetime") and symbol.lifetime.name == "Automatic"


def left_to_right(span: Node) -> range:
    step = 1 if span.left <= span.right else -1
    return range(span.left, span.right + step, step)
