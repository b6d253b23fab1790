"""The built-in functions. Their names mean them only in a call, and only where no macro has the name."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from parasynth_hdl.limits import MAX_DEPTH
from parasynth_hdl.model.formula import TRUE, Formula, any_of

from ... import words
from ...history import History
from ...source import counted, quoted
from .access import Values
from .arithmetic import Arithmetic
from .bitwise import bit_by_bit, in_time, tally
from .kinds import Tally, Value, formulas_in

COUNTING = ("count", "onehot", "onehot0")
_PREVIOUS = ("prev", "previous")
FUNCTIONS = (*_PREVIOUS, "rose", "fell", "stable", "once", "historically", "since", "clog2", *COUNTING)


class Functions:
    def __init__(self, values: Values, history: History) -> None:
        self._values, self._history, self._arithmetic = values, history, Arithmetic(values)
        self._error = values.expansion.source.error

    def call(self, name: str, arguments: Sequence[Value], at: int) -> Value:
        wanted = 2 if name == "since" or (name in _PREVIOUS and len(arguments) == 2) else 1
        if len(arguments) != wanted:
            raise self._error(f"{quoted(name)} takes {counted(wanted, 'argument')}, but is given {len(arguments)}", at)
        if name == "clog2":
            return max(self._values.number(arguments[0], at) - 1, 0).bit_length()
        if name in COUNTING:
            return self._counting(name, arguments[0], at)
        if any(each.temporal or each.branching for value in arguments for each in formulas_in(value)):
            raise self._error(f"{quoted(name)} looks back, so what it reads takes no temporal operator", at)
        if name in _PREVIOUS:
            return self._previous(arguments[0], self._values.number(arguments[1], at) if wanted == 2 else 1, at)
        if name == "stable":
            return self._arithmetic.compare("==", arguments[0], self._previous(arguments[0], 1, at), at)
        previous = self._history.previous
        rules: dict[str, Callable[[Sequence[Formula]], Formula]] = {
            "rose": lambda bits: bits[0] & ~previous(bits[0]),
            "fell": lambda bits: ~bits[0] & previous(bits[0]),
            "once": lambda bits: self._since(TRUE, bits[0], at),
            "historically": lambda bits: ~self._since(TRUE, ~bits[0], at),
            "since": lambda bits: self._since(bits[0], bits[1], at),
        }
        return bit_by_bit(self._values, arguments, rules[name], at)

    def _counting(self, name: str, value: Value, at: int) -> Value:
        number = tally(self._values, value, at)
        if name == "count":
            return number
        if isinstance(number, Tally):
            return self._arithmetic.compare("==" if name == "onehot" else "<=", number, 1, at)
        bits = self._values.own_bits(value, at)
        return ~words.at_least_of(2, bits) & (any_of(bits) if name == "onehot" else TRUE)

    def _previous(self, value: Value, cycles: int, at: int) -> Value:
        if not 1 <= cycles <= MAX_DEPTH:
            raise self._error(f"'prev' looks back 1 to {MAX_DEPTH} cycles, not {cycles}", at)
        if isinstance(value, int):
            value = words.number(value)
        for _ in range(cycles):
            self._values.expansion.spend(4 * len(formulas_in(value)), at)
            value = in_time(self._values, value, self._history.previous, at)
        return value

    def _since(self, held: Formula, event: Formula, at: int) -> Formula:
        if len(held.free | event.free) > 1:
            raise self._error("'since', 'once' and 'historically' can speak of one process at a time", at)
        return self._history.since(held, event)
