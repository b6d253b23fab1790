"""The ways in which a property of the ring follows from a property of each process by itself.

A local guarantee picks the process that answers for the property: a quantified one, one named by a constant, or
the holder of the token. Every other process is then bounded as in `localising`.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Index,
    Op,
    all_of,
    always,
    atom,
    build,
    fold,
    names_in,
    postorder,
    same_index,
)
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import SEND, TOKEN

from ...proof.indices import bind, inside, replace_terms, signal_terms
from ...proof.negation import normal_form
from ...proof.ring_signals import RingSignals
from .localising import SELF, Bound, Quiet, instantiated
from .seats import Seat

_MOST_ANCHORS = 4
# Up to this many outputs, every choice of quiet values is tried.
_FEW_BITS = 3
# The operand from which `forall` may move outward: `(forall i: a) U b` is `forall i: (a U b)`.
UNIVERSAL_OPERAND = {Op.ALWAYS: 0, Op.NEXT: 0, Op.UNTIL: 0, Op.WEAK_UNTIL: 0, Op.RELEASE: 1, Op.FORALL: 0}
_HOLDER = atom(TOKEN, SELF)


@dataclass(frozen=True)
class LocalGuarantee:
    """If each process keeps the formula of its seat, and is quiet without the token, the property holds."""

    formulas: tuple[tuple[Seat, Formula], ...]
    quiet: Quiet
    gave_up: int  # the parts of the property that were bounded by false

    def at(self, seat: Seat) -> Formula:
        return dict(self.formulas)[seat]

    @property
    def is_exclusion(self) -> bool:
        """The single token and the quiet outputs are all that it takes."""
        return all(formula is TRUE for _, formula in self.formulas)

    @property
    def rank(self) -> tuple[bool, int, int, int]:
        """One that ties no bit down for good, and asks less of the token, leaves the template more freedom."""
        nodes = postorder(*(formula for _, formula in self.formulas))
        tied = sum(node.op is Op.ALWAYS and not node.args[0].temporal and len(names_in(node)) == 1 for node in nodes)
        return not self.is_exclusion, self.gave_up, tied, sum(atom(TOKEN) in node.args for node in nodes)


def local_guarantees_of(
    formula: Formula, signals: RingSignals, seats: Sequence[Seat], process: Index | None = None
) -> tuple[LocalGuarantee, ...]:
    """The local guarantees of an LTL formula, most promising first. With `process`, only those from that process."""
    readings = dict.fromkeys((signals.inlined(formula), signals.unwired(formula)))
    anchors = (anchor for reading in readings for anchor in _anchors(reading, process))
    best = dict.fromkeys(_best_local_guarantee(instantiated(anchor, lower=True), signals, seats) for anchor in anchors)
    possible = (local for local in best if all(each is not FALSE for _, each in local.formulas))
    return tuple(sorted(possible, key=lambda local: local.rank))


def local_assumption(formula: Formula, signals: RingSignals, seat: Seat, quiet: Quiet) -> Formula:
    """What an assumption on the ring implies for one process."""
    bounded = instantiated(normal_form(signals.inlined(formula)), lower=False)
    return Bound(signals, seat, quiet, lower=False).of(bounded)


def _anchors(formula: Formula, process: Index | None) -> Iterator[Formula]:
    """Normal forms with `SELF` free, each of which implies the formula if it holds for every process."""
    normal = normal_form(formula)
    if process is not None:
        yield _at_constant(normal, process) if process.var is None else _at_leading_variable(formula, process)
        return
    for pulled in fold(normal, _pulled):
        offsets = [term.offset for term in signal_terms(pulled) if term.var == SELF.var] or [0]
        yield from (bind(pulled, str(SELF.var), Index(SELF.var, -offset)) for offset in offsets)
    yield from (_at_constant(normal, term) for term in signal_terms(normal) if term.var is None)
    yield always(~_HOLDER | normal.args[0]) if normal.op is Op.ALWAYS else ~_HOLDER | normal


def _at_constant(normal: Formula, process: Index) -> Formula:
    return ~same_index(SELF, process) | replace_terms(normal, lambda term: SELF if term == process else term)


def _at_leading_variable(formula: Formula, process: Index) -> Formula:
    """The formula without the leading `forall` that binds `process`."""
    prefix, inner = [], formula
    while inner.args and (inner.op is not Op.FORALL or inner.data != process.var):
        prefix.append(inner)
        inner = inner.args[-1]
    if inner.op is not Op.FORALL:
        return normal_form(formula)  # inlined wiring has left no use of the variable
    return normal_form(inside(prefix, bind(inner.args[0], inner.data, Index(SELF.var, -process.offset))))


def _pulled(node: Formula, inner: list[list[Formula]]) -> list[Formula]:
    """Formulas `f` such that `forall SELF: f` implies the node: each moves one quantifier to the front."""
    found = []
    if node.op is Op.FORALL:
        found.append(bind(node.args[0], node.data, SELF))
    elif node.op is Op.EXISTS:
        found.append(~_HOLDER | bind(node.args[0], node.data, SELF))
    elif node.op is Op.AND:
        choices = [pulls or [arg] for arg, pulls in zip(node.args, inner, strict=True)]
        for k in range(max(map(len, inner))):
            found.append(all_of(choice[min(k, len(choice) - 1)] for choice in choices))
    for position, pulls in enumerate(inner):
        if node.op is Op.OR or UNIVERSAL_OPERAND.get(node.op) == position:
            before, after = node.args[:position], node.args[position + 1 :]
            found += [build(node.op, (*before, pulled, *after), node.data) for pulled in pulls]
    return found[:_MOST_ANCHORS]


def _best_local_guarantee(anchor: Formula, signals: RingSignals, seats: Sequence[Seat]) -> LocalGuarantee:
    """The local guarantee under the quiet values that serve it best, without those that it does not need."""

    def under(quiet: Quiet) -> LocalGuarantee:
        bounds = [Bound(signals, seat, quiet, lower=True) for seat in seats]
        formulas = tuple((bound.seat, bound.of(anchor)) for bound in bounds)
        return LocalGuarantee(formulas, quiet, sum(bound.gave_up for bound in bounds))

    best = min(map(under, _quiet_choices(_outputs_of_others(anchor, signals))), key=lambda each: each.rank)
    for value in sorted(best.quiet):
        fewer = under(best.quiet - {value})
        if fewer.formulas == best.formulas:
            best = fewer
    return best


def _outputs_of_others(anchor: Formula, signals: RingSignals) -> list[str]:
    references = (node.data for node in postorder(anchor) if node.op is Op.ATOM)
    outputs = signals.driven - {TOKEN, SEND}
    return sorted({bit_name(name, None, bit) for name, term, bit in references if name in outputs and term != SELF})


def _quiet_choices(bits: list[str]) -> Iterator[Quiet]:
    few = len(bits) <= _FEW_BITS
    choices = itertools.product((False, True), repeat=len(bits)) if few else ([v] * len(bits) for v in (False, True))
    return (frozenset(zip(bits, values, strict=True)) for values in choices)
