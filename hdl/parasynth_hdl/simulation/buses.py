"""The bits of a trace, gathered into the vectors that their names spell."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

_LAST_SUBSCRIPT = re.compile(r"(.+)\[(\d+)\]")


def vectors(bits: Iterable[str]) -> dict[str, list[str]]:
    """`req[0]` and `req[1]` under `req`, lowest first; `data[2][0]` under `data[2]`. Other bits stand alone."""
    found: dict[str, dict[int | None, str]] = {}
    for bit in bits:
        match = _LAST_SUBSCRIPT.fullmatch(bit)
        found.setdefault(match[1] if match else bit, {})[int(match[2]) if match else None] = bit
    result = {}
    for name, members in found.items():
        if members.keys() == set(range(len(members))):
            result[name] = [members[place] for place in range(len(members))]
        else:
            result.update((bit, [bit]) for bit in members.values())
    return result


def value_of(bits: list[str], cycle: Mapping[str, bool]) -> int:
    return int("".join(["1" if cycle[bit] else "0" for bit in reversed(bits)]), 2)
