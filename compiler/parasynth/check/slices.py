"""An invariant about a word, bit by bit. Bits whose cones are the same circuit need one proof between them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import atom, eventually

from ..runtime.deadline import Deadline
from .abc.prover import PDR, ask, is_proved_by_reachability
from .abc.queries import Query, prefix_query
from .agenda import Agenda, Answer
from .circuit.cone import Fanin, extensible, named_bits
from .replay import Run

_FEWEST_SLICES = 4
_MOST_SLICES = 1024
_DEEPEST = 6  # of the alternations of AND and OR above the word
_COLOURING_ROUNDS = 3
_BDD_LATCHES = 120
_FIRST_SECONDS, _PATIENCE_GROWTH, _TURNS = 2.0, 4, 8


def decide_by_slices(circuit: Aig, agenda: Agenda, invariants: Mapping[int, tuple[str, bool]]) -> Iterator[Answer]:
    """Small cones go to BDDs, which see at once how counters relate. PDR has its own job for whole invariants."""
    aig, bits = extensible(circuit), named_bits(circuit)
    bad = {number: bits[name] ^ value for number, (name, value) in invariants.items()}
    plans = _plans(aig, bad)
    queries = {each: _query(aig, each) for plan in plans.values() for each in plan}
    for seconds in (_FIRST_SECONDS * _PATIENCE_GROWTH**turn for turn in range(_TURNS)):
        for number in sorted(plans, key=lambda each: sum(len(queries[x].cone.aig.latches) for x in plans[each])):
            for literal in (each for each in list(plans[number]) if agenda.is_open(number)):
                try:
                    run = _decided(queries[literal], seconds, with_pdr=literal != bad[number])
                except TimeoutError:
                    break
                plans[number].remove(literal)
                if run is not None or not plans[number]:
                    yield number, run
                    plans[number].clear()
                    break


def _query(aig: Aig, bad: int) -> Query:
    aig.probes["(slice)"] = bad
    return prefix_query(aig, (), eventually(atom("(slice)")))


def _decided(query: Query, seconds: float, *, with_pdr: bool) -> Run | None:
    if len(query.cone.aig.latches) <= _BDD_LATCHES and is_proved_by_reachability(query, Deadline.after(seconds)):
        return None
    if not with_pdr:
        raise TimeoutError
    return ask(query, PDR, Deadline.after(seconds))


def _plans(aig: Aig, bad: Mapping[int, int]) -> dict[int, list[int]]:
    """For each invariant, what must never be high: one slice of each shape if they are mostly alike, or else itself."""
    operands = Fanin(aig).operands
    sliced = {number: _slices(aig, operands, literal, _DEEPEST) for number, literal in bad.items()}
    fanin, colours, plans = Fanin(aig), _colours(aig), {number: [literal] for number, literal in bad.items()}
    for number, slices in sliced.items():
        if _FEWEST_SLICES <= len(slices) <= _MOST_SLICES:
            shapes = {_shape(fanin, colours, each): each for each in slices}
            plans[number] = list(shapes.values()) if 2 * len(shapes) <= len(slices) else plans[number]
    return plans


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
