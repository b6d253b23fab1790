"""The past. Each `previous` and `since` is a new local signal, until `resolved` rewrites what it can in future LTL.

What remains is held in registers. Before the first cycle every formula is false.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Index, Op, atom, build, fold, names_in, postorder
from parasynth_hdl.model.spec import Direction, Kind, Property, Register, Role, Signal, Spec, Wiring

from ..variables import moved
from .edges import without_edges
from .shifting import shifted_once
from .since import without_since
from .stand_ins import StandIns

# Each cycle of looking back copies the formula once more.
_MOST_SHIFTS = 4
_MOST_NESTED = 3
_OWN = "i"


class History:
    """Operands have no temporal operator. The signals' names have a dot, so they are no user's."""

    def __init__(self) -> None:
        self.signals: list[Signal] = []
        self._names: dict[tuple[Formula, ...], str] = {}
        self._operands: dict[str, tuple[Formula, ...]] = {}  # one for `previous`, two for `since`

    def previous(self, formula: Formula) -> Formula:
        if len(formula.free) <= 1:
            return self._delayed(formula)

        # A register belongs to one process at most, so the parts are delayed one by one.
        def combine(node: Formula, args: list[Formula]) -> Formula:
            return self._delayed(node) if node.op in (Op.ATOM, Op.POINTS_AT) else build(node.op, args, node.data)

        return self._delayed(TRUE) & fold(formula, combine)

    def since(self, held: Formula, event: Formula) -> Formula:
        """`event` has held, now or before, and `held` in every cycle after that. They have one free index at most."""
        if event is TRUE or event is FALSE or held is FALSE:
            return event
        return self._stand_in(held, event)

    def _delayed(self, formula: Formula) -> Formula:
        return FALSE if formula is FALSE else self._stand_in(formula)

    def _stand_in(self, *operands: Formula) -> Formula:
        var = min((var for each in operands for var in each.free), default=None)
        if var:
            operands = tuple(moved(each, var, Index(_OWN)) for each in operands)
        if operands not in self._names:
            name = self._names[operands] = f"{'prev' if len(operands) == 1 else 'since'}.{len(self._names)}"
            self._operands[name] = operands
            self.signals += _signals(name, operands, _OWN if var else None)
        return atom(self._names[operands], Index(var) if var else None)

    def _uses(self, formula: Formula, arity: int) -> StandIns:
        """The stand-ins of `previous`, or of `since`, each with its operands for the process that it names."""
        return {
            node: tuple(moved(each, _OWN, node.data.process or Index(_OWN)) for each in operands)
            for node in postorder(formula)
            if node.op is Op.ATOM and len(operands := self._operands.get(node.name, ())) == arity
        }

    def resolved(self, spec: Spec) -> Spec:
        """The spec with the signals that its history still needs."""
        if not self.signals:
            return spec
        properties = tuple(self._in_future_terms(each, spec.kind is Kind.GUARDED) for each in spec.properties)
        whole = replace(spec, signals=(*spec.signals, *self.signals))
        needed = whole.cone(*(each.formula for each in properties), *(f for s in spec.signals for f in s.definition))
        added = (signal for signal in self.signals if signal.name in needed)
        return replace(spec, signals=(*spec.signals, *added), properties=properties)

    def _in_future_terms(self, written: Property, guarded: bool) -> Property:
        """An equivalent with no history at all; or the property itself, if none is found.

        A guarded system has no registers, and `X` only in `prove` lines, so there it pays to try harder.
        """
        own, formula = self._operands.keys(), written.formula
        if own.isdisjoint(names_in(formula)):
            return written
        for _ in range(_MOST_NESTED if guarded else 1):
            formula = without_since(formula, self._uses(formula, 2), nested=guarded)
        if guarded and own.isdisjoint(names_in(timeless := without_edges(formula, self._uses(formula, 1)))):
            formula = timeless
        for _ in range(_MOST_SHIFTS if not guarded or written.role is Role.PROVE else 0):
            formula = shifted_once(formula, self._uses(formula, 1))
        if not own.isdisjoint(names_in(formula)):
            return written
        return replace(written, formula=formula, with_history=written.formula)


def _signals(name: str, operands: tuple[Formula, ...], var: str | None) -> list[Signal]:
    signal = Signal(name, Direction.LOCAL, per_process=var is not None)
    if len(operands) == 1:
        return [replace(signal, register=Register(operands, (FALSE,), var))]
    held, event = operands
    now, before = (atom(each, Index(var) if var else None) for each in (name, f"{name}.before"))
    return [
        replace(signal, wiring=Wiring((event | held & before,), var)),
        replace(signal, name=before.name, register=Register((now,), (FALSE,), var)),
    ]
