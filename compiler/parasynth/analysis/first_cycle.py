"""Properties that speak only of the start, but look as if they were meant for every cycle.

A reset condition fixes values, or waits for something: `!grant`, `q == 0`, `!grant W req`, `F ready`. An invariant
or a response relates signals to one another: `!(a & b)`, `req -> F grant`, `F (!req | grant)`.
"""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator

from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, Formula, Op, any_of, names_in, postorder
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.wording import SpecWarning

from .naming import about, named
from .plain_ltl import grounded, is_bounded, roomy_size
from .runs import OutOfWork, Work

_WORK = 3_000_000
_CONNECTIVES = frozenset({Op.NOT, Op.AND, Op.OR, Op.IMPLIES, Op.IFF, Op.XOR})

_Signed = tuple[Formula, bool]  # a formula, and whether it is asserted rather than denied


def first_cycle_only(spec: Spec, skipped: Collection[str]) -> Iterator[SpecWarning]:
    work = Work(_WORK)
    for each in spec.properties:
        written = each.with_history or each.formula
        if each.label in skipped or _is_lasting(_without_quantifiers(written), True):
            continue
        with contextlib.suppress(OutOfWork):
            n = roomy_size(written)
            parts = _operands((grounded(written, min(n, spec.size or n), work), True), conjunction=True)
            # Before a `G`, a part is the base case of what that `G` keeps up.
            lasting = next((place for place, part in enumerate(parts) if _is_lasting(*part)), None)
            if any(map(_looks_general, parts if lasting is None else _after(parts, lasting))):
                subject = named(each) if lasting is None else f"a part of {named(each)}"
                advice = "write `G (...)` for every cycle, or `X[0] (...)` if only the first is meant"
                yield about(each, f"{subject} speaks of the first cycle alone, so a `G` may be missing: {advice}")


def _after(parts: list[_Signed], place: int) -> list[_Signed]:
    """The parts after `place`, less the copies for other processes of the parts before it."""
    earlier = {_shape(part) for part, _ in parts[:place]}
    return [part for part in parts[place:] if _shape(part[0]) not in earlier]


def _shape(formula: Formula) -> tuple[str, ...]:
    return tuple(signal_of(node.name) if node.op is Op.ATOM else node.op.value for node in postorder(formula))


def _without_quantifiers(formula: Formula) -> Formula:
    while formula.op in INDEX_QUANTIFIERS or (formula.op is Op.IMPLIES and not names_in(formula.args[0])):
        formula = formula.args[-1]
    return formula


def _is_lasting(formula: Formula, asserted: bool) -> bool:
    """Whether it starts with `G`, or is about paths or runs of an automaton in a way of its own."""
    while formula.op is Op.ALL_PATHS:
        formula = formula.args[0]
    return formula.op in (Op.ALWAYS if asserted else Op.EVENTUALLY, Op.AUTOMATON)


def _operands(start: _Signed, conjunction: bool) -> list[_Signed]:
    """The operands of the conjunction, or of the disjunction, that it is once negations are pushed in."""
    found: list[_Signed] = []
    stack, seen = [start], set()
    while stack:
        formula, asserted = item = stack.pop()
        op, args = formula.op, formula.args
        if item in seen:
            continue
        seen.add(item)
        if op is Op.NOT:
            stack.append((args[0], not asserted))
        elif conjunction and (op is Op.NEXT or (op is Op.ALL_PATHS and asserted)):
            stack.append((args[0], asserted))
        elif op is (Op.AND if asserted == conjunction else Op.OR):
            stack += [(arg, asserted) for arg in reversed(args)]
        elif op is Op.IMPLIES and asserted != conjunction:
            stack += [(args[1], asserted), (args[0], not asserted)]
        else:
            found.append(item)
    return found


def _looks_general(part: _Signed) -> bool:
    formula, asserted = part
    if asserted and (awaited := _awaited(formula)):
        return len({sign for _, sign in _operands((awaited, True), conjunction=False)}) > 1
    if formula.op not in _CONNECTIVES:
        return False
    is_equation = formula.op in (Op.IFF, Op.XOR)
    options = [(arg, True) for arg in formula.args] if is_equation else _operands(part, conjunction=False)
    return not any(map(_has_always, options)) and any(_is_short(option) for option, _ in options)


def _awaited(formula: Formula) -> Formula | None:
    """The `p` of `F p` or `F[a:b] p`, also where that is written out as `p | X (p | ...)`."""
    if formula.op in (Op.EVENTUALLY, Op.WITHIN):
        return formula.args[0]
    if formula.op is Op.OR and formula.args[-1].op is Op.NEXT:
        now, later = formula.args[:-1], formula.args[-1].args[0]
        if set(now) <= set(later.args if later.op is Op.OR else (later,)):
            return any_of(now)
    return None


def _has_always(option: _Signed) -> bool:
    """As on either side of `mode -> G p` or `G p -> done`. In `error -> X G halt`, the outer `G` is missing."""
    if option[0].op is Op.NEXT:
        return False
    return any(each.op is Op.ALWAYS or _is_lasting(each, sign) for each, sign in _operands(option, conjunction=True))


def _is_short(formula: Formula) -> bool:
    return not formula.branching and is_bounded(formula)
