"""The table of a small circuit, found by running it: its reachable states, and short conditions for each move.

Verilog and pictures use this rather than the engine's table, so they show the very circuit that was
checked. A function of the inputs is a truth table in an integer; conditions are irredundant sums of
products (Minato, SASIMI 1992).
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ..model.aig import Aig
from ..model.design import WANT
from ..model.spec import SEND, TOKEN
from . import cone

Code = tuple[bool, ...]
Cube = tuple[tuple[str, bool], ...]
Cover = tuple[Cube, ...]  # holds where one of its cubes does
ALWAYS: Cover = ((),)
# Given the truth tables of a state's inputs and outputs by name, the inputs that can occur there.
Possible = Callable[[Mapping[str, int]], int]

_MAX_INPUTS = 14
_MAX_GATES = 5000
_NAME_LENGTH = 24


@dataclass(frozen=True)
class Move:
    target: int
    when: Cover
    otherwise_when: Cover  # shorter, and right once the moves before it are ruled out


@dataclass(frozen=True)
class Row:
    code: Code
    outputs: Mapping[str, Cover]
    moves: tuple[Move, ...]  # staying comes last

    @property
    def high(self) -> list[str]:
        return [name for name, cover in self.outputs.items() if cover == ALWAYS]


def state_table(
    circuit: Aig, starts: Sequence[Code], max_states: int, possible: Possible = lambda _: -1
) -> list[Row] | None:
    """The start states come first. None if the circuit is too large for a table."""
    needed = cone(circuit, [*circuit.outputs.values(), *(latch.next for latch in circuit.latches)])
    inputs = [name for name, literal in circuit.inputs.items() if literal in needed]
    if len(inputs) > _MAX_INPUTS or len(circuit.gates) > _MAX_GATES:
        return None
    functions = _Functions(inputs)
    codes = list(dict.fromkeys(starts))
    rows = []
    for code in codes:
        values = functions.evaluate(circuit, code)
        outputs = {name: values[literal] for name, literal in circuit.outputs.items()}
        care = possible(functions.inputs | outputs) & functions.true
        targets = _successors([values[latch.next] for latch in circuit.latches], care, max_states)
        codes += [target for target in targets if target not in codes]
        if len(codes) > max_states:
            return None
        moves, remaining = [], care
        for target in sorted(targets, key=lambda each: (each == code, codes.index(each))):
            taken = targets[target]
            moves.append(Move(codes.index(target), functions.cover(taken, care), functions.cover(taken, remaining)))
            remaining &= ~taken
        rows.append(Row(code, {name: functions.cover(value, care) for name, value in outputs.items()}, tuple(moves)))
    return rows


def state_names(rows: Sequence[Row]) -> list[str]:
    """Each state's number, and what it shows."""
    names = []
    for number, row in enumerate(rows):
        shown = [name for name in row.high if name not in (TOKEN, SEND, WANT)]
        fallback = "token" if TOKEN in row.high else "wait" if WANT in row.high else "idle"
        while len(shown) > 1 and len("_".join(shown)) > _NAME_LENGTH:
            shown.pop()
        names.append(f"S{number}_{'_'.join(shown) or fallback}".upper())
    return names


def _successors(next_bits: Sequence[int], care: int, limit: int) -> dict[Code, int]:
    """Each next state with the inputs that lead there; cut short, but still over `limit`, if there are more."""
    parts: list[tuple[Code, int]] = [((), care)]
    for bit in next_bits:
        split = [
            ((*code, value), inputs & (bit if value else ~bit)) for code, inputs in parts for value in (False, True)
        ]
        parts = [part for part in split if part[1]][: limit + 1]
    return dict(parts)


class _Functions:
    def __init__(self, inputs: Sequence[str]) -> None:
        self.true = (1 << (1 << len(inputs))) - 1
        self._names = inputs
        self.inputs = {name: self.true // ((1 << (1 << k)) + 1) << (1 << k) for k, name in enumerate(inputs)}

    def evaluate(self, circuit: Aig, code: Code) -> list[int]:
        values = [0, self.true] * (circuit.variables + 1)
        known = [(circuit.inputs[name], value) for name, value in self.inputs.items()]
        known += [(latch.literal, self.true * high) for latch, high in zip(circuit.latches, code, strict=True)]
        for literal, value in known:
            values[literal], values[literal ^ 1] = value, value ^ self.true
        for (a, b), literal in circuit.gates.items():
            values[literal] = values[a] & values[b]
            values[literal ^ 1] = values[literal] ^ self.true
        return values

    def cover(self, function: int, care: int) -> Cover:
        return self._between(function & care, function | (self.true ^ care), len(self._names))[0]

    def _between(self, lower: int, upper: int, variables: int) -> tuple[Cover, int]:
        """A cover over the first `variables` inputs that lies between two functions, and its own function."""
        if not lower:
            return (), 0
        if upper == (1 << (1 << variables)) - 1:
            return ALWAYS, upper
        last = variables - 1
        half, name = 1 << last, self._names[last]
        mask = (1 << half) - 1
        lower0, lower1, upper0, upper1 = lower & mask, lower >> half, upper & mask, upper >> half
        low, covered0 = self._between(lower0 & ~upper1, upper0, last)
        high, covered1 = self._between(lower1 & ~upper0, upper1, last)
        either, covered = self._between(lower0 & ~covered0 | lower1 & ~covered1, upper0 & upper1, last)
        cubes = (*((*cube, (name, False)) for cube in low), *((*cube, (name, True)) for cube in high), *either)
        return cubes, (covered0 | covered) | (covered1 | covered) << half
