"""Writes AIGER. Variables are numbered as the binary form demands, so both forms hold the same circuit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from ..circuits import canonical_numbering
from ..errors import InputError
from ..lines import one_line
from ..model.aig import Aig

_SUBSCRIPT = re.compile(r"\[(\d+)\]")


def write_aiger(aig: Aig, *, binary: bool = False, underscore: bool = False, comments: Sequence[str] = ()) -> bytes:
    """With `underscore`, the port `req[0]` gets the symbol `req_0`."""
    number = canonical_numbering(aig)
    head = [_header(aig, binary)]
    if not binary:
        head += (str(number[literal]) for literal in aig.inputs.values())
    head += _latch_lines(aig, number, binary)
    head += (str(number[literal]) for part in (aig.outputs, aig.bad, aig.constraints) for literal in part.values())
    head += (str(len(literals)) for literals in aig.justice.values())
    head += (str(number[literal]) for part in (*aig.justice.values(), aig.fairness.values()) for literal in part)

    tail = list(_symbol_lines(aig, underscore))
    if comments or aig.probes:
        # The mark keeps a comment from being read back as a probe.
        tail += ["c", *(f"# {one_line(comment)}".rstrip() for comment in comments)]
        tail += (f"probe {number[literal]} {one_line(name)}" for name, literal in aig.probes.items())
    gates = _binary_gates(aig, number) if binary else _ascii_gates(aig, number)
    return _join(head) + gates + _join(tail)


def _join(lines: Iterable[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _header(aig: Aig, binary: bool) -> str:
    counts = [len(aig.inputs) + aig.size, len(aig.inputs), len(aig.latches), len(aig.outputs), len(aig.gates)]
    sections = [len(aig.bad), len(aig.constraints), len(aig.justice), len(aig.fairness)]
    return " ".join(["aig" if binary else "aag", *map(str, counts + sections if any(sections) else counts)])


def _latch_lines(aig: Aig, number: list[int], binary: bool) -> Iterator[str]:
    for latch in aig.latches:
        own = number[latch.literal]
        reset = {False: "", True: " 1", None: f" {own}"}[latch.reset]
        yield f"{number[latch.next]}{reset}" if binary else f"{own} {number[latch.next]}{reset}"


def _gates(aig: Aig, number: list[int]) -> Iterator[tuple[int, int, int]]:
    for (a, b), literal in aig.gates.items():
        a, b = number[a], number[b]
        yield (number[literal], a, b) if a > b else (number[literal], b, a)


def _ascii_gates(aig: Aig, number: list[int]) -> bytes:
    return "".join([f"{gate} {a} {b}\n" for gate, a, b in _gates(aig, number)]).encode()


def _binary_gates(aig: Aig, number: list[int]) -> bytes:
    data = bytearray()
    for gate, a, b in _gates(aig, number):
        for delta in (gate - a, a - b):
            while delta > 0x7F:
                data.append(delta & 0x7F | 0x80)
                delta >>= 7
            data.append(delta)
    return bytes(data)


def _symbol_lines(aig: Aig, underscore: bool) -> Iterator[str]:
    inputs, outputs = list(aig.inputs), list(aig.outputs)
    if underscore:
        inputs, outputs = _underscored(inputs), _underscored(outputs)
    latches = [latch.name for latch in aig.latches]
    sections: list[Iterable[str]] = [inputs, latches, outputs, aig.bad, aig.constraints, aig.justice, aig.fairness]
    for letter, names in zip("ilobcjf", sections, strict=True):
        for position, name in enumerate(names):
            if name:
                yield f"{letter}{position} {one_line(name)}"


def _underscored(names: list[str]) -> list[str]:
    owners: dict[str, str] = {}
    for name in names:
        symbol = _SUBSCRIPT.sub(r"_\1", name)
        if owners.setdefault(symbol, name) != name:
            raise InputError(f"`{owners[symbol]}` and `{name}` would share the AIGER symbol `{symbol}`: rename one")
    return list(owners)
