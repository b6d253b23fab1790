"""Statements of Graphviz's DOT language, in which users' text stays text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..lines import one_line

TOKEN_FILL, PLAIN_FILL, TOKEN_COLOUR, GUARD_COLOUR = "#ffe9a8", "#eef3f8", "#b07d00", "#a03030"
_MAX_LINE = 200
_ENTITY = re.compile(r"&(?=#?\w+;)")


def quoted(text: str) -> str:
    """Only `\\n` keeps a meaning, as a line break."""
    lines = (one_line(line) for line in text.split("\n"))
    cut = (line if len(line) <= _MAX_LINE else line[:_MAX_LINE] + "..." for line in lines)
    escaped = (_ENTITY.sub("&amp;", line) for line in cut)
    return '"' + "\\n".join(line.replace("\\", "\\\\").replace('"', '\\"') for line in escaped) + '"'


def _attributes(attributes: dict[str, str]) -> str:
    return f" [{', '.join(f'{key}={quoted(value)}' for key, value in attributes.items())}]" if attributes else ""


def defaults(kind: str, **attributes: str) -> str:
    """`kind` is graph, node or edge."""
    return f"{kind}{_attributes(attributes)};"


def node(name: str, label: str, **attributes: str) -> str:
    return f"{quoted(name)}{_attributes({'label': label, **attributes})};"


def edge(source: str, target: str, label: str = "", **attributes: str) -> str:
    return f"{quoted(source)} -> {quoted(target)}{_attributes(({'label': label} if label else {}) | attributes)};"


def block(head: str, lines: Iterable[str]) -> list[str]:
    return [f"{head} {{", *(f"  {line}" for line in lines), "}"]


def cluster(name: str, title: str, lines: Iterable[str]) -> list[str]:
    return block(f"subgraph {quoted(f'cluster {name}')}", [defaults("graph", label=title), *lines])
