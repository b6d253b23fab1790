"""Variables that nothing drives, as a checker uses them to stand for "any one requester".

Such a variable must be constant over time. An assertion then says: for each of its values, the assumptions on it imply
the property. The values are tried bit by bit, and those that give the same formulas are merged.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    all_of,
    always,
    any_of,
    conjuncts,
    iff,
    implies,
    next_step,
    substitute,
)

from .members import Variable
from .nets import Nets, Stored
from .temporal.past import atoms_in, map_atoms, past, renamed, split_age

MAX_CASES = 20_000
_Values = tuple[tuple[Formula, Formula], ...]


class TooManyCases(Exception):
    pass


def is_held(variable: Variable, assumed: Formula) -> bool:
    """Whether the assumptions say `$stable(variable)`."""
    said = set(conjuncts(assumed))
    return all(
        any(
            always(form) in said
            for same in (iff(bit, past(bit)), iff(past(bit), bit))
            for form in (same, next_step(same))
        )
        for bit in variable.bits
    )


def timeless(root: Formula, variables: list[Variable]) -> Formula:
    names = {each.name for each in variables}
    return map_atoms(root, lambda bit: present if (present := split_age(bit)[0]).name in names else bit)


@dataclass(frozen=True)
class _Case:
    assumed: Formula
    claimed: Formula
    values: _Values = ()  # of the bits that registers read


class FreeVariables:
    def __init__(self, nets: Nets, variables: list[Variable], registers: dict[str, Stored]) -> None:
        self.registers = dict(registers)
        self._nets = nets
        self._bits = [bit for each in variables for bit in reversed(each.bits)]
        self._copies: dict[_Values, int] = {}
        self._dependent = [name for name, each in registers.items() if self.read_in(*each.next)]

    def read_in(self, *roots: Formula) -> list[Formula]:
        """The free bits that the formulas read, also through registers."""
        behind = (bit for each in self._nets.registers_behind(*roots).values() for bit in each.next)
        read = {split_age(bit)[0] for bit in atoms_in(*roots, *behind)}
        return [bit for bit in self._bits if bit in read]

    def for_every_value(self, assumed: Formula, claimed: Formula) -> Formula:
        nexts = (bit for each in self._nets.registers_behind(assumed, claimed).values() for bit in each.next)
        stored = set(self.read_in(*nexts))
        cases = {_Case(assumed, claimed): None}
        for bit in self.read_in(assumed, claimed):
            cases = {
                _Case(
                    allowed, substitute(case.claimed, {bit: value}), case.values + ((bit, value),) * (bit in stored)
                ): None
                for case in cases
                for value in (FALSE, TRUE)
                if (allowed := substitute(case.assumed, {bit: value})) is not FALSE
            }
            if len(cases) > MAX_CASES:
                raise TooManyCases
        conditions: dict[Formula, list[Formula]] = {}
        for case in cases:
            conditions.setdefault(self._own_registers(case.claimed, case.values), []).append(
                self._own_registers(case.assumed, case.values)
            )
        return all_of(implies(any_of(allowed), claim) for claim, allowed in conditions.items())

    def _own_registers(self, root: Formula, values: _Values) -> Formula:
        """A register that reads a free variable has one copy for each value."""
        if not values:
            return root
        is_new = values not in self._copies
        number = self._copies.setdefault(values, len(self._copies))

        def copy_of(bit: Formula) -> Formula:
            return renamed(bit, f"{bit.name}${number}") if bit.name in self._dependent else bit

        for name in self._dependent if is_new else ():
            nexts = tuple(map_atoms(substitute(each, dict(values)), copy_of) for each in self.registers[name].next)
            self.registers[f"{name}${number}"] = replace(self.registers[name], next=nexts)
        return map_atoms(root, copy_of)
