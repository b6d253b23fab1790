"""What each assertion says of a whole run. Cycle 0 is the first after the reset, which then stays off."""

from __future__ import annotations

from dataclasses import dataclass, replace

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, always, implies
from parasynth_hdl.model.spec import Direction, Role
from parasynth_hdl.model.wording import SpecWarning

from ..labels import Labels
from ..source import quoted
from ..verilog.syntax import identity
from .every_size.dependence import OneSizeOnly
from .free_variables import MAX_CASES, FreeVariables, TooManyCases, is_held, timeless
from .interface import Interface
from .members import Assertion, Members, Variable
from .nets import Nets
from .temporal.disabling import abandoned_on
from .temporal.past import effects_of_unknowns, from_cycle, map_atoms, settled, unknown_name


@dataclass(frozen=True)
class Meant:
    assertion: Assertion
    label: str
    formula: Formula


class Meaning:
    def __init__(self, members: Members, interface: Interface, nets: Nets, *, every_size: bool) -> None:
        self._members, self._interface, self._nets = members, interface, nets
        self.warnings: dict[SpecWarning, None] = {}
        self.labels = labels = _labels(members.assertions)
        attempts = [(each, self._attempt(each)) for each in members.assertions if not self._is_setup(each)]
        self.registers = nets.registers_behind(*(formula for _, formula in attempts), *self._driven_outputs())
        free = self._free_variables(attempts, every_size)
        runs = [Meant(each, labels[identity(each.statement)], timeless(formula, free)) for each, formula in attempts]
        runs = [replace(each, formula=self._all_attempts(each)) for each in runs]
        if free:
            runs = self._without(free, runs)
        self._quiet = self._taken_as_zero(runs)
        self.properties = [replace(each, formula=self._settled(each)) for each in runs]

    def _is_setup(self, assertion: Assertion) -> bool:
        """`initial assume (rst)`, or a check of parameters that holds."""
        if not assertion.once:
            return False
        nets = self._nets
        said = nets.resolved(implies(assertion.reached, assertion.plain))
        if said is FALSE:
            raise self._members.error("this never holds with these parameters", assertion.statement)
        return said is TRUE or (assertion.role is Role.ASSUME and nets.with_reset(said, True) is TRUE)

    def _driven_outputs(self) -> list[Formula]:
        ports = (self._nets.variables[name] for name in self._interface.signals)
        return [self._nets.resolved(bit) for each in ports if each.driven for bit in each.bits]

    def _warn(self, meant: Meant, cause: str) -> None:
        position = self._members.parsed.position(meant.assertion.statement)
        self.warnings[SpecWarning(f"{meant.label} {cause}", position, meant.label)] = None

    def _attempt(self, assertion: Assertion) -> Formula:
        nets, error = self._nets, self._members.error
        condition = nets.resolved(assertion.disable)
        after_reset = nets.with_reset(condition, False)
        if after_reset is TRUE:
            cause = "'disable iff' holds whenever the reset is off, so the assertion says nothing"
            raise error(cause, assertion.statement)
        formula = nets.resolved(self._members.attempt(assertion, can_be_disabled=after_reset is not FALSE))
        if after_reset is not FALSE:
            formula = implies(nets.resolved(assertion.reached), abandoned_on(after_reset, formula))
        in_reset = self._interface.in_reset
        if in_reset is not None and nets.with_reset(condition, True) is not FALSE and nets.reads_reset(formula):
            return implies(~nets.with_reset(condition, True) | ~in_reset, formula)
        return formula

    def _all_attempts(self, meant: Meant) -> Formula:
        """One that names the reset is also tried in the last cycle of the reset."""
        in_reset, statement = self._interface.in_reset, meant.assertion.statement
        try:
            if meant.assertion.once:
                return from_cycle(meant.formula, 0, in_reset)
            formula = from_cycle(always(meant.formula), 0, in_reset)
            early = from_cycle(meant.formula, -1, in_reset) if self._nets.reads_reset(meant.formula) else TRUE
        except OverflowError:
            position = self._members.parsed.position(statement)
            raise OneSizeOnly("a delay in the size over a value of the past", position) from None
        is_assumed = meant.assertion.role is Role.ASSUME
        if settled(early, at_best=is_assumed) is not FALSE:
            return early & formula
        if not is_assumed:
            cause = "what signals do during the reset is not supported; use 'disable iff', or '|=>' for the cycle after"
            raise self._members.error(cause, statement)
        return formula

    def _free_variables(self, attempts: list[tuple[Assertion, Formula]], every_size: bool) -> list[Variable]:
        nets, error = self._nets, self._members.error
        nexts = (bit for each in self.registers.values() for bit in each.next)
        free = [each for each in nets.read_by(*(formula for _, formula in attempts), *nexts) if nets.is_free(each)]
        assumed = all_of(always(formula) for each, formula in attempts if each.role is Role.ASSUME and not each.once)
        for variable in free:
            name = quoted(variable.symbol.name)
            if every_size:
                raise OneSizeOnly(f"the free variable {name}", self._members.parsed.position(variable.symbol))
            if not is_held(variable, assumed) and not self._members.elaborated.attribute(variable.symbol, "anyconst"):
                cause = f"nothing drives {name}; for a free constant, assume $stable({variable.symbol.name})"
                raise error(cause, variable.symbol)
        return free

    def _without(self, free: list[Variable], runs: list[Meant]) -> list[Meant]:
        variables = FreeVariables(self._nets, free, self.registers)
        self.registers = variables.registers
        tied = [each for each in runs if each.assertion.role is Role.ASSUME and variables.read_in(each.formula)]
        assumed = all_of(each.formula for each in tied)
        try:
            if tied and variables.for_every_value(assumed, FALSE) is TRUE:
                cause = "the assumptions leave no value for the free variables"
                raise self._members.error(cause, tied[0].assertion.statement)
            # `$stable` has become true. It stays out, as do the other assumptions that are now part of each assertion.
            return [
                replace(each, formula=variables.for_every_value(assumed, each.formula))
                if each.assertion.role is not Role.ASSUME
                else each
                for each in runs
                if each.assertion.role is not Role.ASSUME or (each not in tied and each.formula is not TRUE)
            ]
        except TooManyCases:
            cause = f"the free variables give more cases than the limit of {MAX_CASES:,}"
            raise self._members.error(cause, free[0].symbol) from None

    def _taken_as_zero(self, runs: list[Meant]) -> set[str]:
        """The signals of which no design can allow for every value before the first cycle."""
        claimed = [each.formula for each in runs if each.assertion.role is not Role.ASSUME]
        helps, harms = effects_of_unknowns(*claimed)
        signals = self._interface.signals
        outputs = {name for name in signals if signals[name].direction is Direction.OUTPUT}
        return {name for name in harms if not name.isdigit() and (name in helps or name in outputs)}

    def _settled(self, meant: Meant) -> Formula:
        if meant.assertion.role is Role.ASSUME:
            formula = settled(meant.formula, at_best=True)
        else:
            helps, harms = effects_of_unknowns(meant.formula)
            zeroed = map_atoms(meant.formula, lambda bit: FALSE if unknown_name(bit) in self._quiet else bit)
            formula = settled(zeroed, at_best=False)
            if quiet := [self._nets.variables[name].symbol.name for name in harms if name in self._quiet]:
                cause = f"takes {quoted(quiet[0])} as 0 before the first cycle; with a 1 there it may fail"
                self._warn(meant, f"{cause}. Put 'nexttime' before it to skip that cycle")
            if any(map(str.isdigit, (*helps, *harms))):
                self._warn(meant, "may read an 'x' or an index out of range, and must hold whatever that gives")
        for operator in dict.fromkeys(meant.assertion.idle_waits):
            effect = "is empty: it may wait" if formula is TRUE else "may wait"
            self._warn(meant, f"{effect} for ever at {operator}, since a sequence is weak; write strong(...) around it")
        return formula


def _labels(assertions: list[Assertion]) -> dict[tuple[int, int], str]:
    """The instances of one assertion in a generate loop share a label."""
    numbers = Labels(each.label for each in assertions)
    labels: dict[tuple[int, int], str] = {}
    for each in assertions:
        if identity(each.statement) not in labels:
            stem = "".join(c if c.isascii() and c.isalnum() else "_" for c in each.label)
            is_own = stem and stem not in labels.values()
            default = "assume" if each.role is Role.ASSUME else "assert"
            labels[identity(each.statement)] = stem if is_own else numbers.numbered(stem or default)
    return labels
