"""Operations that treat all the bits of a value alike."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Index, all_of, any_of, same_index, xor
from parasynth_hdl.model.spec import Signal

from ... import words
from ...words import Word
from .access import Values
from .kinds import DATA_BITS, EACH, Bus, PerProcess, Pointer, Tally, Value, describe, is_data, is_per_process, pointing

ON_NUMBERS: dict[str, Callable[[int, int], int]] = {"&&": operator.and_, "||": operator.or_, "^": operator.xor}

Combine = Callable[[Sequence[Formula]], Formula]


def bit_by_bit(values: Values, operands: Sequence[Value], combine: Combine, at: int) -> Value:
    """A single bit goes with every bit of a bus, and a shared value with every process's."""
    spread = [each for each in operands if isinstance(each, Signal | PerProcess) and is_per_process(each)]
    if not spread:
        return _of_buses(values, operands, combine, at)
    parts = [values.of_process(each, EACH, at) for each in operands]
    own = [part for part, each in zip(parts, operands, strict=True) if is_per_process(each)]
    if all(isinstance(part, Formula) for part in own) and not all(isinstance(p, Formula) or p == 0 for p in parts):
        # One bit for each process meets a bus, so it is a bus too.
        return _of_buses(values, operands, combine, at)
    return PerProcess(spread[0].name, _of_buses(values, parts, combine, at))


def _of_buses(values: Values, operands: Sequence[Value], combine: Combine, at: int) -> Formula | Bus | Word:
    operands = [each.bits[0] if isinstance(each, Bus) and len(each.bits) == 1 else each for each in operands]
    name = next((each.name for each in operands if isinstance(each, Bus | Signal | PerProcess)), "")
    if data := next((each for each in operands if isinstance(each, Bus) and is_data(each)), None):
        columns = [_beside_data(values, each, data, at) for each in operands]
        return Bus(name, tuple(map(combine, zip(*columns, strict=True))), data.width_parameter)
    wide = {k: values.word(each, at) for k, each in enumerate(operands) if not isinstance(each, Formula | int)}
    width = max((len(word.bits) for word in wide.values()), default=1)
    constants = [each for each in operands if isinstance(each, int)]
    exact = any(isinstance(each, Word | Tally) for each in operands)
    if exact:
        width = max([width, *(each.bit_length() for each in constants)]) + 1
    for each in () if exact else constants:
        values.require_fit(~each if -(1 << width) <= each < 0 else each, width, at)
    values.expansion.spend(width * len(operands), at)
    columns = [
        (each,) * width if isinstance(each, Formula) else (wide.get(k) or values.word(each, at)).resized(width)
        for k, each in enumerate(operands)
    ]
    bits = tuple(map(combine, zip(*columns, strict=True)))
    if exact:
        return words.unsigned(bits) if bits[-1] is FALSE else Word(bits, -(1 << width - 1), (1 << width - 1) - 1)
    return Bus(name, bits) if wide else bits[0]


def _beside_data(values: Values, value: Value, data: Bus, at: int) -> tuple[Formula, ...]:
    if isinstance(value, Bus) and value.width_parameter == data.width_parameter:
        return value.bits
    if isinstance(value, Formula) or value == 0:
        return (value if isinstance(value, Formula) else FALSE,) * DATA_BITS
    cause = f"{describe(data)}, goes with data of that width, a single bit or 0, but not with {describe(value)}"
    raise values.expansion.source.error(cause, at)


def in_time(values: Values, value: Value, shift: Callable[[Formula], Formula], at: int) -> Value:
    """The value in another cycle. Unlike `bit_by_bit`, it keeps the kind and the range."""
    if values.size is None and isinstance(value, Signal | Pointer) and (holds := pointing(value)):
        # Before the first cycle it is 0.
        return Pointer(value.name, shift(holds) | ~shift(TRUE) & same_index(EACH, Index(None)))
    if isinstance(value, Tally):
        return Tally(shift(value.holds))
    if isinstance(value, Signal | PerProcess) and is_per_process(value):
        each = in_time(values, values.of_process(value, EACH, at), shift, at)
        assert isinstance(each, Formula | Bus | Word)
        return PerProcess(value.name, each)
    if isinstance(value, Word):
        # Before the first cycle it is 0.
        return Word(tuple(map(shift, value.bits)), min(value.low, 0), max(value.high, 0))
    return bit_by_bit(values, [value], lambda bits: shift(bits[0]), at)


def chosen(values: Values, condition: Formula, then: Value, otherwise: Value, at: int) -> Value:
    """`condition ? then : otherwise`."""
    pair = (then, otherwise)
    if any(map(is_per_process, pair)) or any(map(is_data, pair)) or all(isinstance(v, Formula) for v in pair):
        return bit_by_bit(values, pair, lambda bits: words.either(condition, *bits), at)
    word = words.choose(condition, values.word(then, at), values.word(otherwise, at))
    values.expansion.spend(len(word.bits), at)
    if word.low < 0 or any(isinstance(each, Word | Tally) for each in pair):
        return word
    return Bus("", word.resized(max(len(values.word(each, at).bits) for each in pair)))


def tally(values: Values, value: Value, at: int) -> Value:
    """How many of its bits are high."""
    if is_per_process(value) and isinstance(each := values.of_process(value, EACH, at), Formula):
        return Tally(each)
    bits = values.own_bits(value, at)
    values.expansion.spend(20 * len(bits), at)
    return words.population(bits)


def reduced(values: Values, symbol: str, value: Value, at: int) -> Formula:
    """`|x`, `&x` or `^x`."""
    if symbol != "^" and is_per_process(value) and isinstance(each := values.of_process(value, EACH, at), Formula):
        return values.for_some(each, at) if symbol == "||" else values.for_all(each, at)
    bits = value.bits if isinstance(value, Word) and value.low >= 0 and symbol != "&&" else values.own_bits(value, at)
    if symbol == "^":
        return functools.reduce(xor, bits)
    return any_of(bits) if symbol == "||" else all_of(bits)
