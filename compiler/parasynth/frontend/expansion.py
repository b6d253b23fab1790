"""What every reader needs to turn syntax into formulas: operators, arithmetic, and the limits on both."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_DEPTH, MAX_EXPANSION, MAX_GROUND_SIZE, MAX_NUMBER_BITS
from parasynth_hdl.model.formula import SHORT_COUNT, Count, Formula, Op, Window, build, postorder, window
from parasynth_hdl.model.formula_text import count_text
from parasynth_hdl.model.operators import MAX_COUNT
from parasynth_hdl.model.spec import Spec

from .source import Source, did_you_mean, quoted

CONNECTIVES = {
    "!": Op.NOT,
    "&&": Op.AND,
    "||": Op.OR,
    "^": Op.XOR,
    "->": Op.IMPLIES,
    "<->": Op.IFF,
    "X": Op.NEXT,
    "F": Op.EVENTUALLY,
    "G": Op.ALWAYS,
    "U": Op.UNTIL,
    "W": Op.WEAK_UNTIL,
    "R": Op.RELEASE,
    "A": Op.ALL_PATHS,
    "E": Op.SOME_PATH,
}
ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
}
COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_WINDOWS = {"X": Op.DELAY, "F": Op.WITHIN, "G": Op.THROUGHOUT}
_PLENTY_OF_INDICES = MAX_GROUND_SIZE.bit_length()


class Expansion:
    """Builds the formulas of one source, and refuses them once they pass a limit."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._steps_left = MAX_EXPANSION + 2 * len(source.text)
        self._depths: dict[Formula, int] = {}

    def spend(self, steps: int, at: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise self.source.past_limit(f"the spec expands beyond the limit of {MAX_EXPANSION:,} steps", at)

    def connect(self, connective: str, operands: list[Formula], at: int) -> Formula:
        op = CONNECTIVES[connective]
        if op is Op.AND or op is Op.OR:
            # Operands with the same operator are copied into the new node, which is cheap but not free.
            self.spend(sum(len(each.args) for each in operands if each.op is op) // 8, at)
        return self.checked(build(op, operands), at)

    def checked(self, formula: Formula, at: int) -> Formula:
        """The formula, if it is no deeper than the limit."""
        depths, stack = self._depths, [formula]
        while stack:
            try:
                depths[stack[-1]] = 1 + max([depths[arg] for arg in stack[-1].args], default=0)
                stack.pop()
            except KeyError:
                stack.extend([arg for arg in stack[-1].args if arg not in depths])
        self._require_depth(depths[formula], at)
        return formula

    def _require_depth(self, depth: int, at: int) -> None:
        if depth > MAX_DEPTH:
            raise self.source.past_limit(f"the expanded formula is nested deeper than the limit of {MAX_DEPTH}", at)

    def calculate(self, symbol: str, left: int, right: int, at: int) -> int:
        if right == 0 and symbol in "/%":
            raise self.source.error("division by zero", at)
        value = ARITHMETIC[symbol](left, right)
        if value.bit_length() > MAX_NUMBER_BITS:
            raise self.source.past_limit(f"the result is larger than the limit of {MAX_NUMBER_BITS} bits", at)
        return value

    def bounded(self, connective: str, bounds: Sequence[int | Count], body: Formula, at: int) -> Formula:
        """`X[k] p`, or `F[a:b] p` or `G[a:b] p`: p at some, or at each, of the steps a to b from now."""
        if len(bounds) != (1 if connective == "X" else 2):
            example = "one bound, as in X[3]" if connective == "X" else f"two bounds, as in {connective}[1:3]"
            raise self.source.error(f"{connective} takes {example}", at)
        span = self._window(bounds[0], bounds[-1], at)
        if span.low.at(1) < 0:
            raise self.source.error(f"{connective} cannot look back: its bound is {_least_text(span.low)}", at)
        if span.always_empty:
            raise self.source.error(f"the range {count_text(span.low)}:{count_text(span.high)} is empty", at)
        return self._counted(_WINDOWS[connective], [body], span, at)

    def counted_wait(self, waiting: Formula, event: Formula, count: int | Count, at: int) -> Formula:
        """`p W[k] q`: p holds until q has held k times."""
        span = self._window(count, count, at)
        if span.low.at(1) < 1:
            raise self.source.error(f"W needs a count of at least 1, but it is {_least_text(span.low)}", at)
        return self._counted(Op.COUNTED_WAIT, [waiting, event], span, at)

    def _window(self, low: int | Count, high: int | Count, at: int) -> Window:
        span = window(low, high)
        if min(end.per_process for end in span) < 0:
            raise self.source.error("a bound cannot shrink as n grows", at)
        if max(*span.low, *span.high) > MAX_COUNT:
            raise self.source.past_limit(f"the bound is larger than the limit of {MAX_COUNT:,}", at)
        return span

    def _counted(self, op: Op, operands: list[Formula], span: Window, at: int) -> Formula:
        self.spend((len(operands) + 1) * min(max(span.high.constant, 0), SHORT_COUNT), at)
        return self.checked(build(op, operands, span), at)


def _least_text(count: Count) -> str:
    return f"{count.at(1)} at n = 1" if count.per_process else str(count.constant)


def check_grounded_size(spec: Spec) -> None:
    """Refuse a spec of fixed size whose quantifiers would expand beyond the limit."""
    if spec.size is None or spec.size == 1:
        return
    wiring = [(bit, signal.position) for signal in spec.signals for bit in signal.definition]
    places = dict([*wiring, *((each.formula, each.position) for each in spec.properties)])
    nodes = postorder(*places)
    if sum(spec.size ** min(len(node.free), _PLENTY_OF_INDICES) for node in nodes) > MAX_GROUND_SIZE:
        widest = max(nodes, key=lambda node: len(node.free))
        # The nodes are in the order of their roots, and each root comes after all that is inside it.
        root = next((node for node in nodes[nodes.index(widest) :] if node in places), nodes[-1])
        cause = f"at n = {spec.size}, the quantifiers expand beyond the limit of {MAX_GROUND_SIZE:,} subformulas"
        raise InputError(cause, places[root])


def check_overrides(overrides: Mapping[str, int], declared: list[str], file: str) -> None:
    """Refuse a value for a parameter that the spec does not have."""
    for name, value in overrides.items():
        if name not in declared:
            known = f"; it has {', '.join(declared)}" if declared else ""
            hint = did_you_mean(name, declared) or known
            raise InputError(f"the spec has no parameter {quoted(name)}{hint}", Position(file))
        if value.bit_length() > MAX_NUMBER_BITS:
            raise InputError(f"{name} is larger than the limit of {MAX_NUMBER_BITS} bits", Position(file))
