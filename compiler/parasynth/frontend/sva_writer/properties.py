"""LTL as SVA properties.

Most tools know only `|->`, `##` and `$past`, so these are used wherever they can say it. Negations move down to the
Booleans: under `not`, a weak operator turns strong, and fails where a simulation ends.
"""

from __future__ import annotations

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import (
    COUNTED,
    INDEX_QUANTIFIERS,
    TEMPORAL,
    WINDOWS,
    Count,
    Formula,
    Op,
    Window,
    all_of,
    any_of,
    build,
    delayed,
    fold,
    implies,
    until,
    window,
    written_out,
)

from .blocks import Block, NeedsSize, Text, joined, operand

_OPPOSITES = [
    (Op.AND, Op.OR),
    (Op.ALWAYS, Op.EVENTUALLY),
    (Op.UNTIL, Op.RELEASE),
    (Op.FORALL, Op.EXISTS),
    (Op.THROUGHOUT, Op.WITHIN),
    (Op.COUNTED_WAIT, Op.COUNTED_BREAK),
    (Op.NEXT, Op.NEXT),
    (Op.DELAY, Op.DELAY),
]
_OPPOSITE = {one: other for pair in _OPPOSITES for one, other in (pair, pair[::-1])}
_LONGEST_WAIT = 200


def without_not(formula: Formula) -> Formula:
    """The same with no `!` over a temporal operator at its top, and no `<->` between such."""
    if not formula.temporal:
        return formula
    negated = formula.op is Op.NOT
    node = formula.args[0] if negated else formula
    a, b = node.args[0], node.args[-1]
    if node.op in (Op.IFF, Op.XOR) and _reach(node) is None:
        b = ~b if negated == (node.op is Op.IFF) else b
        return implies(a, b) & implies(b, a)
    if not negated or node.op in (Op.IFF, Op.XOR):
        return formula
    if node.op is Op.IMPLIES:
        return a & ~b
    if node.op is Op.WEAK_UNTIL:
        return until(~b, ~a & ~b)
    return build(_OPPOSITE[node.op], [~arg for arg in node.args], node.data)


def property_text(formula: Formula, block: Block) -> str:
    node = without_not(formula)
    if not node.temporal:
        return Text(" |-> ".join(map(block.value, node.args))) if node.op is Op.IMPLIES else block.value(node)
    if (found := _as_window(node)) is not None:
        return _window_text(*found, block)
    if node.op in (Op.IMPLIES, Op.OR) and (text := _implication(node, block)) is not None:
        return text
    if (reach := _reach(node)) is not None:
        return _delayed_text(reach, block.value(node, reach))
    if node.op in INDEX_QUANTIFIERS:
        raise NeedsSize
    if node.op in COUNTED:
        return _counted_wait(node, block)
    args = (~node.args[0], node.args[1]) if node.op is Op.IMPLIES else node.args
    texts = [property_text(arg, block) for arg in args]
    if node.op in (Op.ALWAYS, Op.EVENTUALLY):
        return Text(f"{'always' if node.op is Op.ALWAYS else 's_eventually'} {operand(texts[0])}")
    if node.op is Op.RELEASE:
        return joined("until_with", *reversed(texts))
    return joined({Op.AND: "and", Op.UNTIL: "s_until", Op.WEAK_UNTIL: "until"}.get(node.op, "or"), *texts)


def _delayed_text(cycles: int, boolean: str) -> Text:
    return Text(f"1'b1 |=> {boolean}" if cycles == 1 else f"##{cycles} {operand(boolean)}")


def _reach(root: Formula) -> int | None:
    """How many cycles it looks ahead, if only by `X`."""

    def combine(node: Formula, below: list[int | None]) -> int | None:
        if None in below or (node.op in TEMPORAL and node.op is not Op.NEXT):
            return None
        return max(filter(None, below), default=0) + (node.op is Op.NEXT)

    return fold(root, combine)


def _after_delay(node: Formula) -> tuple[int, Formula]:
    cycles = 0
    while (node := without_not(node)).op is Op.NEXT or (node.op is Op.DELAY and not node.data.grows):
        cycles, node = cycles + (1 if node.op is Op.NEXT else node.data.low.constant), node.args[0]
    return cycles, node


def _as_window(node: Formula) -> tuple[Op, Window, Formula] | None:
    """Also one that is written out, such as `X (a | X a)`."""
    cycles, rest = _after_delay(node)
    if rest.op in WINDOWS:
        return rest.op, Window(*(Count(end.per_process, end.constant + cycles) for end in rest.data)), rest.args[0]
    if rest.op in (Op.AND, Op.OR) and rest.args[-1].op is Op.NEXT:
        body, later, length = build(rest.op, rest.args[:-1]), rest.args[-1].args[0], 1
        while later.op is rest.op and later.args[:-1] == rest.args[:-1] and later.args[-1].op is Op.NEXT:
            later, length = later.args[-1].args[0], length + 1
        if later is body:
            return Op.WITHIN if rest.op is Op.OR else Op.THROUGHOUT, window(cycles, cycles + length), body
    return (Op.DELAY, window(cycles, cycles), rest) if cycles else None


def _count(count: Count) -> str:
    if not count.per_process:
        return str(count.constant)
    scaled = "N" if count.per_process == 1 else f"{count.per_process} * N"
    return f"{scaled} {'-' if count.constant < 0 else '+'} {abs(count.constant)}" if count.constant else scaled


def _window_text(op: Op, span: Window, body: Formula, block: Block) -> str:
    if span.grows and (block.shared.size is not None or not span.never_empty):
        raise NeedsSize
    low, high = map(_count, span)
    if op is Op.DELAY and not span.grows and (reach := _reach(body)) is not None:
        return _delayed_text(span.low.constant + reach, block.value(body, reach))
    text = operand(property_text(body, block) if body.temporal else block.value(body))
    if body.temporal or (op is Op.THROUGHOUT and span.grows):
        if op is Op.DELAY:
            return Text(f"nexttime [{low}] {text}")
        return Text(f"{'eventually' if op is Op.WITHIN else 'always'} [{low}:{high}] {text}")
    if op is Op.THROUGHOUT:
        return Text(f"{f'##{low} ' * (low != '0')}{text} [*{span.high.constant - span.low.constant + 1}]")
    return Text(f"##[{low}:{high}] {text}")


def _implication(node: Formula, block: Block) -> str | None:
    """With `|->`, if the premise is over before the conclusion starts."""
    if node.op is Op.IMPLIES:
        premise, conclusion = node.args
    else:
        premise = all_of(~each for each in node.args if not each.temporal)
        conclusion = any_of(each for each in node.args if each.temporal)
        if conclusion is node:
            return None
    cycles, rest = _after_delay(conclusion)
    if not premise.temporal and not cycles and _reach(rest) == 1 and _as_window(rest) is None:
        return Text(f"{block.value(premise)} |=> {block.value(rest, 1)}")
    if not premise.temporal:
        length, text = 0, block.value(premise)
    elif (run := _as_window(premise)) and run[0] is Op.THROUGHOUT and not run[1].grows and not run[2].temporal:
        length, text = run[1].high.constant, _window_text(*run, block)
    elif (reach := _reach(premise)) is not None and reach <= cycles and _reach(node) != 1:
        length, text = reach, f"##{reach} {operand(block.value(premise, reach))}"
    else:
        return None
    if length > cycles:
        return None
    then = property_text(delayed(rest, max(0, cycles - length - 1)), block)
    return Text(f"{text} {'|=>' if cycles > length else '|->'} {then}")


def _counted_wait(node: Formula, block: Block) -> str:
    if node.data.grows and block.shared.size is not None:
        raise NeedsSize
    if any(arg.temporal for arg in node.args):
        if node.data.grows:
            raise NeedsSize
        if node.data.high.constant > _LONGEST_WAIT:
            raise InputError(f"SVA counts only Booleans, and a W[k] above {_LONGEST_WAIT} is too long to write out")
        return property_text(written_out(node.op, node.args, node.data), block)
    waiting, event = node.args if node.op is Op.COUNTED_WAIT else (~arg for arg in node.args)
    counted = Text(f"{operand(block.value(event))} [->{_count(node.data.high)}]")
    text = joined("throughout", block.value(waiting | event), counted)
    return text if node.op is Op.COUNTED_WAIT else Text(f"not ({text})")
