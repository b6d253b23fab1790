"""What a formula over all processes implies of a sample of them.

A `forall` holds of the sampled processes too. An `exists` that needs one witness in the whole run holds of a sample
that has that witness, and costs a place in it. Any other `exists` is given up. A run that breaks a property thus
breaks the property's projection on some sample of a known size.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.design import WIN
from parasynth_hdl.model.formula import (
    COUNTED,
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
    eventually,
    exists,
    fold,
    forall,
    implies,
    names_in,
    next_step,
    postorder,
    substitute,
)

from ...proof.indices import all_terms, has_operator, inside
from ...proof.negation import is_safety, normal_form
from ...proof.ring_signals import RingSignals
from .sample import ADJACENT, ONLY_SAMPLED_WIN, Shape, abstract_name

# The operands that have to hold at one time only, if the operator does.
_ONCE = {Op.NEXT: 0, Op.EVENTUALLY: 0, Op.UNTIL: 1, Op.WITHIN: 0, Op.DELAY: 0}
_NAMED = atom(ONLY_SAMPLED_WIN)


@dataclass(frozen=True)
class Projection:
    formula: Formula  # to be grounded at the size of the sample
    witnesses: int
    repeated: Formula  # the weaker form for a place where it has to hold many times, which needs no witness


def project(formula: Formula, signals: RingSignals, winners: int) -> Projection:
    """Of a formula in which the wires that no process reads are inlined."""

    def combine(node: Formula, parts: list[Projection]) -> Projection:
        if node is _NAMED:
            return Projection(node, winners, TRUE)
        if not node.args or node.op in (Op.NOT, Op.AUTOMATON):
            leaf = node if _is_visible(node, signals) else TRUE
            return Projection(leaf, 0, leaf)
        repeated = [part.repeated for part in parts]
        if node.op is Op.EXISTS:
            near, places = _neighbourhood(node)
            return Projection(exists(node.data, near & parts[0].formula), places + parts[0].witnesses, TRUE)
        if node.op is Op.FORALL:
            near, _ = _neighbourhood(node)
            weaker = forall(node.data, ~near | repeated[0]) & _of_abstract_winners(node.data, repeated[0], winners)
            return Projection(weaker, 0, weaker)
        if node.op in (Op.AND, Op.OR):
            witnesses = (sum if node.op is Op.AND else max)(part.witnesses for part in parts)
            return Projection(build(node.op, [part.formula for part in parts]), witnesses, build(node.op, repeated))
        once = [part.formula if k == _ONCE.get(node.op) else part.repeated for k, part in enumerate(parts)]
        witnesses = parts[_ONCE[node.op]].witnesses if node.op in _ONCE else 0
        return Projection(_at_any_size(node, once), witnesses, _at_any_size(node, repeated))

    return fold(normal_form(formula), combine)


def _at_any_size(node: Formula, args: Sequence[Formula]) -> Formula:
    """The size of a sample is not n, so a count that grows with n is given up."""
    if node.op in COUNTED and node.data.grows:
        return eventually(args[0]) if node.op in (Op.WITHIN, Op.DELAY) else TRUE
    return build(node.op, args, node.data)


def _is_visible(leaf: Formula, signals: RingSignals) -> bool:
    for node in postorder(leaf):
        if node.op in INDEX_QUANTIFIERS or node.op is Op.POINTS_AT:
            return False
        if node.op is Op.ATOM and not (signals.is_template_signal(node.name) or node.name.startswith("sel.")):
            return False
    return True


def _neighbourhood(quantifier: Formula) -> tuple[Formula, int]:
    """That the sample has each process which the body reaches from the variable, and how many those are."""
    offsets = [0, *(term.offset for term in all_terms(quantifier.args[0]) if term.var == quantifier.data)]
    between = range(min(offsets), max(offsets))
    return all_of(atom(ADJACENT, Index(quantifier.data, offset)) for offset in between), len(between) + 1


def _of_abstract_winners(var: str, body: Formula, winners: int) -> Formula:
    """What holds of every process within one cycle holds of an abstract process that wins."""
    if body.op is Op.ALWAYS:
        return always(_of_abstract_winners(var, body.args[0], winners))
    terms = all_terms(body)
    if body.temporal or has_operator(body, *INDEX_QUANTIFIERS) or any(term.var and term.offset for term in terms):
        return TRUE
    leaves = [node for node in postorder(body) if not node.args and var in node.free]
    if any(leaf.op is Op.LOWER_INDEX for leaf in leaves):
        return TRUE

    def of(stage: int) -> Formula:
        return substitute(
            body,
            {
                leaf: atom(abstract_name(leaf.name, stage), None, leaf.data.bit) if leaf.op is Op.ATOM else FALSE
                for leaf in leaves
            },
        )

    return all_of(~atom(abstract_name(WIN, stage)) | of(stage) for stage in range(winners))


def violations(claim: Formula, known: Formula = TRUE) -> Iterator[list[Formula]]:
    """Ways to say that the claim is broken, the cheapest first. In each, one of the formulas then holds.

    What is said of all processes at the time of the violation tells most if the winners of that time are sampled.
    For an invariant, the cycle before its first violation tells more still. `known` holds in every cycle, and
    brings its own witnesses into the sample.
    """
    broken = normal_form(~claim)
    if not has_operator(broken, Op.FORALL):
        yield [broken]
        # An abstract process may hold on for no reason, and a sampled winner cannot.
        yield from [[_at_violation(broken, _NAMED & next_step(_NAMED))]] * is_safety(claim)
        return
    forms = [[broken]]
    prefix, body = [], normal_form(claim)
    while body.op is Op.FORALL:
        prefix.append(body)
        body = body.args[0]
    if body.op is Op.ALWAYS:
        now = body.args[0]
        forms.append([normal_form(~inside(prefix, each)) for each in (now, always(implies(now, next_step(now))))])
    for named in (_NAMED, _NAMED & next_step(_NAMED)) if known is TRUE else (known, known & _NAMED):
        yield from ([_at_violation(each, named) for each in form] for form in forms)


def witnessed_invariant(claim: Formula) -> Formula | None:
    """What a claim says of every cycle, if that is the existence of some process."""
    normal = normal_form(claim)
    body = normal.args[0] if normal.op is Op.ALWAYS else TRUE
    return body if not body.temporal and has_operator(body, Op.EXISTS) else None


def _at_violation(broken: Formula, named: Formula) -> Formula:
    prefix = []
    while broken.op in (Op.EXISTS, Op.NEXT, Op.EVENTUALLY):
        prefix.append(broken)
        broken = broken.args[0]
    if broken.op is Op.OR:
        return inside(prefix, build(Op.OR, [_at_violation(each, named) for each in broken.args]))
    guarded = [each for each in broken.args if each.op is Op.EVENTUALLY] if broken.op is Op.AND else []
    if len(guarded) == 1 and not any(each.op is Op.EVENTUALLY for each in prefix):
        rest = [each for each in broken.args if each is not guarded[0]]
        return inside(prefix, all_of([*rest, _at_violation(guarded[0], named)]))
    return inside(prefix, broken & named)


def shape_for(witnesses: int, formulas: Sequence[Formula], special: Index | None) -> Shape:
    """A sample with room for the witnesses, the special process, and each process that a number names."""
    terms = [*(term for formula in formulas for term in all_terms(formula)), *([special] if special else [])]
    numbers = [term.offset for term in terms if term.var is None]
    lowest, highest = max((number + 1 for number in numbers), default=0), -min(numbers, default=0)
    lowest, highest = max(lowest, 0), max(highest, 0)
    neighbours = ADJACENT in names_in(*formulas) or any(term.var and term.offset for term in terms)
    return Shape(max(1, witnesses + lowest + highest), lowest, highest, neighbours)
