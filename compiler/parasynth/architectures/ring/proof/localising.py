"""Bounds an indexed formula by formulas over the bits of one process, called `SELF`.

Of any other process it uses only that the ring has one token, and that a process without the token
keeps some outputs at their quiet values. A lower bound implies the formula, and serves as a guarantee;
an upper bound follows from it, and serves as an assumption. Both hold at every size. This extends the
localisation of Khalimov, Jacobs and Bloem (VMCAI 2013).
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from parasynth_hdl.model.formula import (
    FALSE,
    INDEX_QUANTIFIERS,
    TRUE,
    Formula,
    Index,
    Op,
    all_of,
    any_of,
    atom,
    build,
    constant,
    fold,
    implies,
    names_in,
    postorder,
    substitute,
)
from parasynth_hdl.model.formula_text import index_text
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import SEND, TOKEN

from ....logic.proof.propositional import for_all
from ...proof.indices import COMPARISONS, FIRST_PROCESS, all_terms, bind, replace_terms
from ...proof.ring_signals import RingSignals
from .seats import Seat

SELF = Index("this process")

# Template bits, each with the value that it has in every process without the token.
Quiet = frozenset[tuple[str, bool]]

# Marks the bits that `SELF` cannot see. No signal's name has it.
_UNSEEN = "@"
# Each term that may or may not be `SELF` doubles the cases.
_MOST_OPEN_TERMS = 6


def quiet_condition(quiet: Quiet, suffix: str = "") -> Formula:
    values = (atom(bit + suffix) if high else ~atom(bit + suffix) for bit, high in sorted(quiet))
    return implies(~atom(TOKEN + suffix), all_of(values))


def instantiated(formula: Formula, lower: bool) -> Formula:
    """A bound of a normal form with no quantifier: each becomes `SELF`, or `SELF` and an arbitrary other."""
    others = (Index(f"other {number}") for number in itertools.count())
    needs_all = Op.FORALL if lower else Op.EXISTS

    def expand(root: Formula) -> Formula:
        def instances(node: Formula) -> Formula:
            terms = (SELF, next(others)) if node.op is needs_all else (SELF,)
            cases = [expand(bind(node.args[0], node.data, term)) for term in terms]
            return all_of(cases) if lower else any_of(cases)

        return substitute(root, {node: instances(node) for node in _outermost_quantifiers(root)})

    return expand(formula)


def _outermost_quantifiers(root: Formula) -> list[Formula]:
    found, seen, stack = [], {root}, [root]
    while stack:
        node = stack.pop()
        if node.op in INDEX_QUANTIFIERS:
            found.append(node)
        else:
            stack += [arg for arg in node.args if arg not in seen]
            seen.update(node.args)
    return found


@dataclass
class Bound:
    """Bounds quantifier-free normal forms, one Boolean part at a time."""

    signals: RingSignals
    seat: Seat
    quiet: Quiet
    lower: bool
    gave_up: int = 0  # the parts so far that `SELF` can never vouch for

    def of(self, formula: Formula) -> Formula:
        if not self.lower:
            # Cases are taken part by part: a disjunction of temporal formulas would make a hard assumption.
            return _by_parts(formula, lambda part: ~self._in_every_case(~part, self._vouched_for))
        return self._in_every_case(formula, lambda case: _by_parts(case, self._vouched_for))

    def _in_every_case(self, formula: Formula, bound: Callable[[Formula], Formula]) -> Formula:
        cases = [bound(case) for case in self._cases(formula)]
        return all_of(cases) if cases else FALSE

    def _cases(self, formula: Formula) -> Iterator[Formula]:
        """The formula for each choice of the terms that are `SELF`. None if there are too many."""
        terms = [term for term in all_terms(formula) if term != SELF]
        certain = {FIRST_PROCESS} if self.seat is Seat.FIRST else set()
        open_terms = [term for term in terms if term not in certain and self._may_be_self(term)]
        if len(open_terms) <= _MOST_OPEN_TERMS:
            for choice in itertools.product((False, True), repeat=len(open_terms)):
                own = certain.union(itertools.compress(open_terms, choice))
                yield replace_terms(formula, _to_self(own))

    def _may_be_self(self, term: Index) -> bool:
        if term == FIRST_PROCESS:
            return self.seat is Seat.ANY
        return term.var is None or term.offset != 0

    def _vouched_for(self, case: Formula) -> Formula:
        """The weakest condition on the bits of `SELF` under which a Boolean formula, or an automaton, holds."""
        formula = self._over_bits(case)
        if not any(_UNSEEN in name for name in names_in(formula)):
            return formula
        if formula.temporal:
            return FALSE
        at_rest = substitute(formula, {atom(bit): constant(high) for bit, high in self._at_rest})
        own = atom(TOKEN) & formula | ~atom(TOKEN) & at_rest
        claim = implies(self._facts_of([term for term in all_terms(case) if term != SELF]), own)
        bound = _whatever_is_unseen(claim)
        self.gave_up += bound is FALSE
        return bound

    @property
    def _at_rest(self) -> Quiet:
        return self.quiet | {(SEND, False)}

    def _facts_of(self, others: list[Index]) -> Formula:
        holds = {other: atom(TOKEN + _suffix(other)) for other in others}
        each = (quiet_condition(self._at_rest, _suffix(other)) & ~(atom(TOKEN) & holds[other]) for other in others)
        pairs = (implies(holds[a] & holds[b], _are_same(a, b)) for a, b in itertools.combinations(others, 2))
        return all_of((*each, *pairs))

    def _over_bits(self, case: Formula) -> Formula:
        """With template bits for the signals of `SELF`. Every term but `SELF` is another process."""
        leaves = (node for node in postorder(case) if node.op is Op.ATOM or node.op in COMPARISONS)
        return substitute(case, {leaf: self._bit(leaf) for leaf in leaves})

    def _bit(self, leaf: Formula) -> Formula:
        if leaf.op is Op.SAME_INDEX:
            return FALSE if SELF in leaf.data else _are_same(*leaf.data)
        if leaf.op is Op.LOWER_INDEX:
            first = SELF if self.seat is Seat.FIRST else FIRST_PROCESS
            if leaf.data[1] == first or (leaf.data[0] == first and SELF in leaf.data):
                return TRUE if leaf.data[0] == first else FALSE
            return atom("below" + "".join(map(_suffix, leaf.data)))
        name, process, bit = leaf.data
        if process not in (None, SELF):
            return atom(bit_name(name, None, bit) + _suffix(process))
        return atom(bit_name(name, None, bit) + ("" if self.signals.is_template_signal(name) else _UNSEEN))


@functools.lru_cache(maxsize=4096)
def _whatever_is_unseen(claim: Formula) -> Formula:
    return for_all([name for name in names_in(claim) if _UNSEEN in name], claim)


def _by_parts(formula: Formula, bound: Callable[[Formula], Formula]) -> Formula:
    """A normal form with `bound(part)` for each automaton and for each largest Boolean part."""

    def is_part(node: Formula) -> bool:
        return not node.temporal or node.op in (Op.AUTOMATON, Op.NOT)

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if is_part(node):
            return node
        operands = list(zip(node.args, args, strict=True))
        if node.op in (Op.AND, Op.OR):
            boolean = build(node.op, [old for old, _ in operands if not old.temporal])
            operands = [(boolean, boolean), *((old, new) for old, new in operands if old.temporal)]
        return build(node.op, [bound(old) if is_part(old) else new for old, new in operands], node.data)

    return bound(formula) if is_part(formula) else fold(formula, combine)


def _to_self(own: set[Index]) -> Callable[[Index], Index]:
    return lambda term: SELF if term in own else term


def _suffix(term: Index) -> str:
    return _UNSEEN + index_text(term)


def _are_same(a: Index, b: Index) -> Formula:
    return atom("same" + "".join(sorted((_suffix(a), _suffix(b)))))
