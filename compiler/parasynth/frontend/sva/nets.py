"""Replaces each helper variable by what drives it, until only ports, registers and free variables are left."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.formula import FALSE, Formula, Index, constant, substitute

from ..source import quoted
from ..variables import moved
from ..verilog.operators import Bits, value_of
from .interface import Interface
from .members import LANE, Members, Variable
from .temporal.past import atoms_in, map_atoms, past, split_age, unknown_name


@dataclass(frozen=True)
class Stored:
    """A register."""

    variable: Variable
    next: Bits
    reset: Bits


class Nets:
    def __init__(self, members: Members, interface: Interface) -> None:
        self._members = members
        self._interface = interface
        self.variables = {each.name: each for each in members.variables.values()}
        self._resets: dict[str, Bits | None] = {}
        self._done: dict[tuple[Formula, bool], Formula] = {}
        self._open: set[tuple[Formula, bool]] = set()

    def resolved(self, root: Formula, *, through_registers: bool = True) -> Formula:
        """A register without a reset is the `$past` of its next value."""

        def replace(bit: Formula) -> Formula:
            if unknown_name(bit) is not None or bit.name.startswith(" "):
                return bit
            present, age = split_age(bit)
            variable = self.variables[present.name]
            value = self._definition(variable, present.data.bit, through_registers)
            return past(moved(value, LANE, present.data.process) if variable.is_vector else value, age)

        return map_atoms(root, replace)

    def _definition(self, variable: Variable, place: int, through_registers: bool) -> Formula:
        own, name = variable.bits[place], quoted(variable.symbol.name)
        if variable is self._interface.clock:
            raise self._members.error(f"the clock {name} is read as a value", variable.symbol)
        if place not in variable.driven:
            if variable.driven:
                raise self._members.error(f"nothing drives bit {place} of {name}", variable.symbol)
            first = variable.first
            return first[place] if first is not None and not self._is_input(variable) else own
        if variable.clocked and (not through_registers or self.reset_value(variable) is not None):
            return own
        key = own, through_registers
        if key in self._open:
            if any(self.variables[each.name].clocked for each, _ in self._open):
                cause = f"{name} depends on its own earlier value, so it needs a constant reset value"
            else:
                cause = f"{name} depends on itself: a combinational loop, or a latch that lacks a default value"
            raise self._members.error(cause, variable.symbol)
        if key not in self._done:
            self._open.add(key)
            value = self._driven(variable, place, through_registers)
            self._open.remove(key)
            self._done[key] = past(value) if variable.clocked else value
        return self._done[key]

    def _driven(self, variable: Variable, place: int, through_registers: bool = True) -> Formula:
        value = self.resolved(variable.driven[place], through_registers=through_registers)
        return moved(value, variable.lane_loop, Index(LANE)) if variable.lane_loop else value

    def _is_input(self, variable: Variable) -> bool:
        return variable.name in self._interface.signals or variable is self._interface.reset

    def with_reset(self, root: Formula, active: bool) -> Formula:
        in_reset = self._interface.in_reset
        if in_reset is None:
            return root
        (bit,) = atoms_in(in_reset)
        return substitute(root, {bit: constant(active == (bit is in_reset))})

    def reads_reset(self, root: Formula) -> bool:
        return self._interface.reset is not None and self._interface.reset.bits[0] in atoms_in(root)

    def reset_value(self, variable: Variable) -> Bits | None:
        if variable.name not in self._resets:
            value = variable.first
            if self._interface.reset is not None:
                nexts = (variable.driven.get(place, FALSE) for place in range(variable.width))
                value = tuple(self.with_reset(self.resolved(each, through_registers=False), True) for each in nexts)
            self._resets[variable.name] = value if value is not None and value_of(value) is not None else None
        return self._resets[variable.name]

    def register(self, variable: Variable) -> Stored:
        reset = self.reset_value(variable)
        assert reset is not None
        nexts = (self._driven(variable, k) if k in variable.driven else FALSE for k in range(variable.width))
        return Stored(variable, tuple(self.with_reset(each, False) for each in nexts), reset)

    def registers_behind(self, *roots: Formula) -> dict[str, Stored]:
        found: dict[str, Stored] = {}
        waiting = list(roots)
        while waiting:
            for variable in self.read_by(waiting.pop()):
                if variable.clocked and variable.name not in found:
                    found[variable.name] = self.register(variable)
                    waiting += found[variable.name].next
        return found

    def read_by(self, *roots: Formula) -> list[Variable]:
        names = (unknown_name(bit) or split_age(bit)[0].name for bit in atoms_in(*roots))
        return [self.variables[name] for name in dict.fromkeys(names) if name in self.variables]

    def is_free(self, variable: Variable) -> bool:
        """Asked of what a resolved formula reads."""
        return not variable.clocked and not self._is_input(variable)
