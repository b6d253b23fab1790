"""Cuts a formula into a Boolean combination of pieces that each have a small deterministic monitor.

A piece is *universal* if each of its choices is settled by the current letter. Its monitor is then
the set of its pending subformulas (Maidl, The common fragment of CTL and LTL, 2000). Looking a few
steps ahead is replaced by judging a few steps late. Any other piece is determinised by Spot.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import (
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    atom,
    build,
    fold,
    next_step,
    postorder,
)

from .shaping import lookaheads, normal_form
from .untangling import untangled

# Beyond this, delaying every signal of an unbounded piece costs more latches than determinising it.
_MAX_DELAY = 2
_MANY_CASES = 6


@dataclass(frozen=True)
class Group:
    """The conjunction of some pieces and of the negations of some other groups."""

    universal: tuple[Formula, ...]
    general: tuple[Formula, ...]
    refuted: tuple[Group, ...]

    @property
    def has_general(self) -> bool:
        return bool(self.general) or any(group.has_general for group in self.refuted)

    def pieces(self) -> Iterator[Formula]:
        """A long list of lines that is broken at some time counts as its lines."""
        for piece in self.universal:
            yield from _broken_lines(piece)
        yield from self.general
        for group in self.refuted:
            yield from group.pieces()


def _broken_lines(piece: Formula) -> Sequence[Formula]:
    inner = piece
    while inner.op is Op.NEXT:
        inner = inner.args[0]
    cases = inner.args[0].args if inner.op is Op.EVENTUALLY and inner.args[0].op is Op.OR else ()
    return [~case for case in cases] if len(cases) >= _MANY_CASES else (piece,)


@dataclass(frozen=True)
class Past:
    """What a Boolean formula was some steps ago."""

    formula: Formula
    steps: int


@dataclass(frozen=True)
class Decomposition:
    roots: tuple[Group, ...]  # one for each formula
    pasts: dict[str, Past]  # what the atoms that are no signals stand for


def decompose(formulas: Sequence[Formula]) -> Decomposition:
    cutter = _Cutter()
    roots = tuple(cutter.group(normal_form(formula)) for formula in formulas)
    return Decomposition(roots, {name: past for past, name in cutter.past_names.items()})


def split_disjunction(node: Formula) -> tuple[Formula, list[Formula]]:
    """The Boolean part of a disjunction, and its temporal operands."""
    return any_of(arg for arg in node.args if not arg.temporal), [arg for arg in node.args if arg.temporal]


def is_universal(formula: Formula) -> bool:
    return fold(formula, _is_universal)


def _is_universal(node: Formula, args: list[bool]) -> bool:
    if not node.temporal:
        return True
    match node.op:
        case Op.AND | Op.NEXT | Op.ALWAYS:
            return all(args)
        case Op.OR:
            return all(args) and sum(arg.temporal for arg in node.args) == 1
        case Op.EVENTUALLY | Op.UNTIL | Op.WEAK_UNTIL:
            return all(args) and not node.args[-1].temporal
        case Op.RELEASE:
            return args[1] and not node.args[0].temporal
    return False


def _is_refuted_at_once(part: Formula) -> bool:
    """Whether it would be judged many steps late, where its negation needs no shift register at all."""
    if is_universal(part):
        return False
    steps = lookaheads(part)
    late = steps[part] is None and max(ahead or 0 for ahead in steps.values()) > _MAX_DELAY
    return late and is_universal(normal_form(~part))


class _Cutter:
    def __init__(self) -> None:
        self.past_names: dict[Past, str] = {}

    def group(self, formula: Formula, untangling: bool = True) -> Group:
        if formula.op is Op.OR and formula.temporal and lookaheads(formula)[formula] is None:
            return Group((), (), (self.group(normal_form(~formula), untangling),))
        universal: list[Formula] = []
        general, refuted = [], []
        for part in _merge_triggers(_parts(formula)):
            if _is_refuted_at_once(part):
                refuted.append(self.group(normal_form(~part), untangling))
            elif (direct := self._as_universal(part)) is not None:
                universal.append(direct)
            elif len(_parts(negation := normal_form(~part))) > 1 or self._as_universal(negation) is not None:
                refuted.append(self.group(negation, untangling))
            elif untangling and (simple := self._untangled(part)) is not None:
                universal += simple.universal
                refuted += simple.refuted
            else:
                general.append(part)
        return Group(tuple(universal), tuple(general), tuple(refuted))

    def _untangled(self, part: Formula) -> Group | None:
        """Only if that leaves nothing to determinise."""
        known = dict(self.past_names)
        if not (group := self.group(normal_form(untangled(part)), False)).has_general:
            return group
        self.past_names = known
        return None

    def _as_universal(self, part: Formula) -> Formula | None:
        if is_universal(part):
            return part
        steps = lookaheads(part)
        delay = max(ahead or 0 for ahead in steps.values())
        unbounded = [node for node, ahead in steps.items() if ahead is None and node.op is not Op.NEXT]
        if delay > _MAX_DELAY and len(unbounded) > 1 or any(node.op is Op.AUTOMATON for node in unbounded):
            return None
        known = dict(self.past_names)
        delayed = next_step(normal_form(self._delayed(part, delay, steps)), delay)
        if is_universal(delayed):
            return delayed
        self.past_names = known
        return None

    def _delayed(self, part: Formula, delay: int, steps: dict[Formula, int | None]) -> Formula:
        """A formula that holds `delay` steps after `part` does, and whose bounded subformulas are Boolean."""
        ages = {part: {delay}}
        for node in reversed(postorder(part)):
            if node.temporal:
                absorbed = node.op is Op.NEXT and steps[node] is not None
                for arg in node.args:
                    ages.setdefault(arg, set()).update(age - absorbed for age in ages[node])
        late: dict[tuple[Formula, int], Formula] = {}
        for node in postorder(part):
            for age in sorted(ages.get(node, ())) if node.temporal else ():
                absorbed = node.op is Op.NEXT and steps[node] is not None
                args = [
                    late[arg, age - absorbed] if arg.temporal else self._past(arg, age - absorbed)
                    for arg in _grouped_operands(node)
                ]
                late[node, age] = args[0] if absorbed else build(node.op, args)
        return late[part, delay]

    def _past(self, formula: Formula, steps: int) -> Formula:
        if steps == 0:
            return formula
        if formula.op is Op.NOT:
            return ~self._past(formula.args[0], steps)
        return atom(self.past_names.setdefault(Past(formula, steps), f"\0past{len(self.past_names)}"))


def _grouped_operands(node: Formula) -> list[Formula]:
    """The operands, with the Boolean ones of a conjunction or disjunction joined, so that one latch can hold them."""
    boolean = [arg for arg in node.args if not arg.temporal]
    if node.op not in (Op.AND, Op.OR) or not boolean:
        return list(node.args)
    return [build(node.op, boolean), *(arg for arg in node.args if arg.temporal)]


def _parts(formula: Formula) -> list[Formula]:
    """The conjuncts, with those that are not universal cut as finely as the operators distribute."""

    def combine(node: Formula, args: list[tuple[bool, list[Formula]]]) -> tuple[bool, list[Formula]]:
        if _is_universal(node, [universal for universal, _ in args]):
            return True, [node]
        if node.op is Op.AND:
            return False, [part for _, parts in args for part in parts]
        place = _distributing_operand(node)
        if place is None:
            return False, [node]
        before, after = node.args[:place], node.args[place + 1 :]
        return False, [build(node.op, (*before, part, *after)) for part in args[place][1]]

    def top(node: Formula) -> list[Formula]:
        return [node] if node.op is Op.OR else fold(node, combine)[1]

    conjuncts = formula.args if formula.op is Op.AND else (formula,)
    return list(dict.fromkeys(part for conjunct in conjuncts for part in top(conjunct) if part is not TRUE))


def _distributing_operand(node: Formula) -> int | None:
    """The operand whose conjunctions can be moved out of `node`."""
    if node.op in (Op.NEXT, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL):
        return 0
    if node.op is Op.RELEASE:
        return 1
    temporal = [place for place, arg in enumerate(node.args) if arg.temporal]
    return temporal[0] if node.op is Op.OR and len(temporal) == 1 else None


def _merge_triggers(parts: list[Formula]) -> list[Formula]:
    """`G (a -> f)` and `G (b -> f)` become `G (a | b -> f)`, which needs one monitor."""
    excuses: dict[Formula, list[Formula]] = {}
    others = []
    for part in parts:
        if part.op is Op.ALWAYS and part.args[0].op is Op.OR and lookaheads(part)[part.args[0]] is None:
            excuse, temporal = split_disjunction(part.args[0])
            excuses.setdefault(any_of(temporal), []).append(excuse)
        else:
            others.append(part)
    return others + [always(all_of(each) | demand) for demand, each in excuses.items()]
