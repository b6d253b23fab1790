"""The past. Each `previous` and `since` is a new local signal, until `resolved` rewrites what it can in future LTL.

What remains is held in registers. Before the first cycle every formula is false.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import (
    FALSE,
    INDEX_QUANTIFIERS,
    TRUE,
    Formula,
    Index,
    Op,
    all_of,
    always,
    atom,
    build,
    fold,
    forall,
    implies,
    names_in,
    next_step,
    postorder,
    substitute,
    weak_until,
)
from parasynth_hdl.model.spec import Direction, Register, Signal, Spec, Wiring

from .variables import moved

# Each cycle of looking back copies the formula once more.
_MOST_SHIFTS = 4
_OWN = "i"
_BOOLEAN = frozenset({Op.NOT, Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF, *INDEX_QUANTIFIERS})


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

    def _uses(self, formula: Formula, arity: int) -> dict[Formula, tuple[Formula, ...]]:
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
        properties = tuple(replace(each, formula=self._in_future_terms(each.formula)) for each in spec.properties)
        whole = replace(spec, signals=(*spec.signals, *self.signals))
        needed = whole.cone(*(each.formula for each in properties), *(f for s in spec.signals for f in s.definition))
        added = (signal for signal in self.signals if signal.name in needed)
        return replace(spec, signals=(*spec.signals, *added), properties=properties)

    def _in_future_terms(self, formula: Formula) -> Formula:
        """An equivalent with no history at all; or the formula itself, if none is found."""
        own = self._operands.keys()
        if own.isdisjoint(names_in(formula)):
            return formula
        rewritten = _without_since(formula, self._uses(formula, 2))
        for _ in range(_MOST_SHIFTS):
            rewritten = _shifted(rewritten, self._uses(rewritten, 1))
        return rewritten if own.isdisjoint(names_in(rewritten)) else formula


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


def _without_since(formula: Formula, stand_ins: dict[Formula, tuple[Formula, ...]]) -> Formula:
    """Rewrites each `G` that starts at reset and tests one `since` in its own cycle."""

    def invariant(body: Formula) -> Formula:
        found = [node for node in postorder(body) if node in stand_ins]
        if len(found) != 1 or any(found[0] in postorder(each) for each in _beyond_this_cycle(body, found[0])):
            return always(body)
        held, event = stand_ins[found[0]]
        high, low = (substitute(body, {found[0]: value}) for value in (TRUE, FALSE))
        ends = ~held & ~event
        while_high = always(implies(event, weak_until(high, ends)))
        return while_high & weak_until(low, event) & always(implies(ends, weak_until(low, event)))

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node in stand_ins:
            return stand_ins[node][1]
        if node.op in _BOOLEAN or node.op in (Op.ALL_PATHS, Op.SOME_PATH):
            return build(node.op, args, node.data)
        if node.op is not Op.ALWAYS or node.branching or stand_ins.keys().isdisjoint(postorder(node)):
            return node
        body = node.args[0]
        variables: list[str] = []
        while body.op is Op.FORALL:
            body, variables = body.args[0], [body.data, *variables]
        result = all_of(map(invariant, body.args if body.op is Op.AND else [body]))
        for variable in variables:
            result = forall(variable, result)
        return result

    return fold(formula, combine)


def _beyond_this_cycle(body: Formula, stand_in: Formula) -> list[Formula]:
    """The parts in which a stand-in is not simply true or false: it means another cycle, or another process."""
    return [
        node
        for node in postorder(body)
        if node.args and (node.op not in _BOOLEAN or (node.op in INDEX_QUANTIFIERS and node.data in stand_in.free))
    ]


def _shifted(formula: Formula, stand_ins: dict[Formula, tuple[Formula, ...]]) -> Formula:
    """An equivalent that looks back one cycle less. It is unchanged where it has an operator that cannot be shifted.

    Each subformula is put in two ways: as it is at reset, and as it is one cycle after any cycle. One that looks back
    only under an `X` is the same at reset as in any cycle, and stays in one piece.
    """
    first: dict[Formula, Formula] = {}
    later: dict[Formula, Formula | None] = {}
    exposed = set(stand_ins)
    for node in postorder(formula):
        if node in stand_ins:
            first[node], later[node] = FALSE, stand_ins[node][0]
        elif any(arg in first for arg in node.args):
            now = [first.get(arg, arg) for arg in node.args]
            shifted = [later[arg] if arg in first else _one_later(arg) for arg in node.args]
            then = [each for each in shifted if each is not None]
            if node.op is not Op.NEXT and not exposed.isdisjoint(node.args):
                exposed.add(node)
            if node.op in (Op.ALL_PATHS, Op.SOME_PATH) or (node.op in _BOOLEAN and len(then) < len(now)):
                first[node], later[node] = build(node.op, now, node.data), None
            elif node.op is Op.AUTOMATON or len(then) < len(now):
                return formula
            else:
                rest = later[node] = build(node.op, then, node.data)
                in_one_piece = node not in exposed and node.op is not Op.NEXT
                unrolled = build(node.op, now, node.data) if in_one_piece else _at_reset(node, now, then, rest)
                if unrolled is None:
                    return formula
                first[node] = unrolled
    return first.get(formula, formula)


def _one_later(formula: Formula) -> Formula:
    """A condition on indices alone is the same in every cycle."""
    return next_step(formula) if names_in(formula) else formula


def _at_reset(node: Formula, now: list[Formula], then: list[Formula], rest: Formula) -> Formula | None:
    match node.op:
        case Op.NEXT:
            return then[0]
        case Op.ALWAYS:
            return now[0] & rest
        case Op.EVENTUALLY:
            return now[0] | rest
        case Op.UNTIL | Op.WEAK_UNTIL:
            return now[1] | now[0] & rest
        case Op.RELEASE:
            return now[1] & (now[0] | rest)
    return build(node.op, now, node.data) if node.op in _BOOLEAN else None
