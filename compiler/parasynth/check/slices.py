"""An invariant about a word, bit by bit. Bits whose cones are the same circuit need one proof between them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import atom, eventually

from ..runtime.deadline import NEVER, Deadline
from .abc.prover import PDR, ask, is_proved_by_reachability
from .abc.queries import prefix_query
from .agenda import Agenda, Answer
from .circuit.cone import Fanin, extensible, named_bits

_FEWEST_SLICES = 4
_MOST_SLICES = 1024
_DEEPEST = 6  # of the alternations of AND and OR above the word
_COLOURING_ROUNDS = 3
_BDD_LATCHES, _BDD_SECONDS = 120, 4.0


def decide_by_slices(circuit: Aig, agenda: Agenda, invariants: Mapping[int, tuple[str, bool]]) -> Iterator[Answer]:
    """It leaves alone an invariant whose slices are not mostly alike."""
    aig, bits = extensible(circuit), named_bits(circuit)
    operands, plans = Fanin(aig).operands, []
    sliced = {
        number: _slices(aig, operands, bits[name] ^ value, _DEEPEST) for number, (name, value) in invariants.items()
    }
    sliced = {number: slices for number, slices in sliced.items() if _FEWEST_SLICES <= len(slices) <= _MOST_SLICES}
    if not sliced:
        return
    fanin, colours = Fanin(aig), _colours(aig)
    for number, slices in sliced.items():
        shapes = {_shape(fanin, colours, each): each for each in slices}
        if 2 * len(shapes) <= len(slices):
            plans.append((sum(map(len, shapes)), number, list(shapes.values())))
    for _, number, slices in sorted(plans):
        for literal in slices:
            if not agenda.is_open(number):
                break
            aig.probes["(slice)"] = literal
            query = prefix_query(aig, (), eventually(atom("(slice)")))
            is_small = len(query.cone.aig.latches) <= _BDD_LATCHES
            if is_small and is_proved_by_reachability(query, Deadline.after(_BDD_SECONDS)):
                continue
            if (run := ask(query, PDR, NEVER)) is not None:
                yield number, run
                break
        else:
            yield number, None


def _conjuncts(operands: Mapping[int, tuple[int, int]], root: int) -> list[int]:
    found, seen, pending = [], set(), [root]
    while pending:
        if (literal := pending.pop()) not in seen:
            seen.add(literal)
            if literal in operands and not _is_xor(operands, literal):
                pending += operands[literal]
            else:
                found.append(literal)
    return found


def _is_xor(operands: Mapping[int, tuple[int, int]], gate: int) -> bool:
    one, other = (operands.get(each ^ 1) for each in operands[gate])
    return one is not None and other is not None and {each ^ 1 for each in one} == set(other)


def _slices(aig: Aig, operands: Mapping[int, tuple[int, int]], bad: int, depth: int) -> list[int]:
    """Literals whose disjunction is `bad`. It splits at the comparison of words that gives the most."""
    if depth == 0 or bad & ~1 not in operands or _is_xor(operands, bad & ~1):
        return [bad]
    parts = _conjuncts(operands, bad & ~1)
    if bad & 1:
        found = [each for part in parts for each in _slices(aig, operands, part ^ 1, depth - 1)]
        compared = sum(part & ~1 in operands and _is_xor(operands, part & ~1) for part in parts)
        return found if len(found) > len(parts) or compared >= _FEWEST_SLICES else [bad]
    options = [(_slices(aig, operands, part, depth - 1), part) for part in parts]
    widest, chosen = max(options, key=lambda option: len(option[0]))
    if len(widest) == 1:
        return [bad]
    rest = aig.all_of(part for part in parts if part != chosen)
    return [aig.and_(rest, each) for each in widest]


def _colours(aig: Aig) -> list[int]:
    """For each literal a hash of what feeds it, so that like cones are walked in the same order."""
    colours = [0, 1] + [2, 3] * aig.variables
    for _ in range(_COLOURING_ROUNDS):
        for literal, colour in [(each.literal, hash((bool(each.reset), colours[each.next]))) for each in aig.latches]:
            colours[literal], colours[literal ^ 1] = colour, ~colour
        for (a, b), literal in aig.gates.items():
            colour = hash((min(colours[a], colours[b]), max(colours[a], colours[b]), 0))
            colours[literal], colours[literal ^ 1] = colour, ~colour
    return colours


def _shape(fanin: Fanin, colours: list[int], root: int) -> tuple[object, ...]:
    """The whole cone, with its nodes numbered as they are met. Equal shapes are the same circuit."""
    numbers, order = {0: 0}, []

    def numbered(literal: int) -> int:
        if literal & ~1 not in numbers:
            numbers[literal & ~1] = 2 * len(numbers)
            order.append(literal & ~1)
        return numbers[literal & ~1] | literal & 1

    shape: list[object] = [numbered(root)]
    for node in order:
        if node in fanin.operands:
            shape.append(tuple(map(numbered, sorted(fanin.operands[node], key=colours.__getitem__))))
        elif node in fanin.latches:
            shape.append(("latch", fanin.latches[node].reset, numbered(fanin.latches[node].next)))
        else:
            shape.append("input")
    return tuple(shape)
