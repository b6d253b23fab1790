"""`$past`, and values that nobody knows.

A past value is an atom with its age in its name. `from_cycle` removes these by looking at the whole formula a few
cycles later, which costs no register. What reaches back beyond the first cycle becomes an unknown, as an `x` does, and
`settled` then takes each unknown at its worst or its best.
"""

from __future__ import annotations

from collections.abc import Callable

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    WINDOWS,
    Formula,
    Index,
    Op,
    all_of,
    any_of,
    atom,
    build,
    constant,
    counted_wait,
    delayed,
    fold,
    implies,
    next_step,
    postorder,
    throughout,
    weak_until,
    within,
)

# No SystemVerilog name holds a space.
_AGE, _UNKNOWN = " ago ", " unknown "


def map_atoms(root: Formula, replace: Callable[[Formula], Formula]) -> Formula:
    return fold(root, lambda node, args: replace(node) if node.op is Op.ATOM else build(node.op, args, node.data))


def atoms_in(*roots: Formula) -> list[Formula]:
    return [node for node in postorder(*roots) if node.op is Op.ATOM]


def renamed(bit: Formula, name: str) -> Formula:
    return atom(name, bit.data.process, bit.data.bit)


def unknown(name: str, process: Index | None = None, bit: int | None = None) -> Formula:
    return atom(_UNKNOWN + name, process, bit)


def unknown_name(bit: Formula) -> str | None:
    """For an unknown: the signal whose early value it is, or the number of an `x`."""
    return bit.name.rpartition(_UNKNOWN)[2].split()[0] if bit.name.startswith(_UNKNOWN) else None


def split_age(bit: Formula) -> tuple[Formula, int]:
    name, _, age = bit.name.partition(_AGE)
    return (renamed(bit, name), int(age)) if age else (bit, 0)


def past(value: Formula, cycles: int = 1) -> Formula:
    def older(bit: Formula) -> Formula:
        present, age = split_age(bit)
        return renamed(present, f"{present.name}{_AGE}{age + cycles}")

    return map_atoms(value, older) if cycles else value


def from_cycle(root: Formula, start: int, reset: Formula | None) -> Formula:
    """What holds in cycle 0 if and only if `root` holds in cycle `start`. The literal `reset` holds in cycle -1."""
    return _Shift(root, reset).at(root, start)


class _Shift:
    def __init__(self, root: Formula, reset: Formula | None) -> None:
        self._reset_bit = atoms_in(reset)[0] if reset is not None else None
        self._active = reset is self._reset_bit
        self._done: dict[tuple[Formula, int], Formula] = {}
        self._reach: dict[Formula, int] = {}  # how far back each subformula looks
        self._plain: set[Formula] = set()
        for node in postorder(root):
            present, age = split_age(node) if node.op is Op.ATOM else (node, 0)
            ahead = node.data.low.constant if node.op in WINDOWS else int(node.op is Op.NEXT)
            self._reach[node] = max([age, *(self._reach[arg] - ahead for arg in node.args)])
            if not age and present is not self._reset_bit and self._plain.issuperset(node.args):
                self._plain.add(node)

    def at(self, node: Formula, cycle: int) -> Formula:
        if (node, cycle) not in self._done:
            self._done[node, cycle] = self._moved(node, cycle)
        return self._done[node, cycle]

    def _moved(self, node: Formula, cycle: int) -> Formula:
        op = node.op
        if cycle >= 0 and node in self._plain:
            # A comparison of indices is the same in every cycle.
            return delayed(node, cycle) if cycle and atoms_in(node) else node
        if op is Op.ATOM:
            present, age = split_age(node)
            return self._bit(present, cycle - age)
        if op is Op.NEXT:
            return self.at(node.args[0], cycle + 1)
        if op in WINDOWS and not (node.data.grows and cycle >= self._reach[node.args[0]]):
            return self._window(node, cycle)
        if op in _UNTILS and cycle < self._reach[node]:
            return self._unrolled(node, cycle)
        return build(op, [self.at(arg, cycle) for arg in node.args], node.data)

    def _bit(self, bit: Formula, cycle: int) -> Formula:
        if bit is self._reset_bit and cycle >= -1:
            return constant(self._active == (cycle == -1))
        return delayed(bit, cycle) if cycle >= 0 else unknown(f"{bit.name} {cycle}", bit.data.process, bit.data.bit)

    def _window(self, node: Formula, cycle: int) -> Formula:
        if node.data.grows:
            raise OverflowError("a bound that depends on the size stands over a value of the past")
        body, first, last = node.args[0], cycle + node.data.low.constant, cycle + node.data.high.constant
        settled_from = max(first, self._reach[body])
        parts = [self.at(body, each) for each in range(first, min(settled_from, last + 1))]
        join, window = (all_of, throughout) if node.op is Op.THROUGHOUT else (any_of, within)
        if settled_from <= last:
            reach = self._reach[body]
            parts.append(window(self.at(body, reach), settled_from - reach, last - reach))
        return join(parts)

    def _unrolled(self, node: Formula, cycle: int) -> Formula:
        first, last = self.at(node.args[0], cycle), self.at(node.args[-1], cycle)
        if node.op is Op.COUNTED_WAIT:
            count = node.data.low.constant
            rest = counted_wait(node.args[0], node.args[1], count - 1) if count > 1 else TRUE
            once = weak_until(node.args[0], node.args[1] & next_step(rest))
            return _Shift(once, self._reset()).at(once, cycle)
        later = self.at(node, cycle + 1)
        match node.op:
            case Op.ALWAYS:
                return first & later
            case Op.EVENTUALLY:
                return first | later
            case Op.RELEASE:
                return last & (first | later)
        return last | first & later

    def _reset(self) -> Formula | None:
        return self._reset_bit if self._active or self._reset_bit is None else ~self._reset_bit


_UNTILS = frozenset({Op.ALWAYS, Op.EVENTUALLY, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE, Op.COUNTED_WAIT})


def effects_of_unknowns(*roots: Formula) -> tuple[list[str], list[str]]:
    """The names of the unknowns that, being 1, may help the formulas to hold, and of those that may harm."""
    signs: dict[Formula, set[bool]] = {root: {True} for root in roots}
    nodes = postorder(*roots)
    for node in reversed(nodes):
        for place, arg in enumerate(node.args):
            flips = node.op is Op.NOT or (node.op is Op.IMPLIES and place == 0)
            own = {True, False} if node.op in (Op.IFF, Op.XOR) else {sign != flips for sign in signs[node]}
            signs.setdefault(arg, set()).update(own)
    found = [(name, signs[node]) for node in nodes if node.op is Op.ATOM and (name := unknown_name(node))]
    helps, harms = (list(dict.fromkeys(name for name, each in found if sign in each)) for sign in (True, False))
    return helps, harms


def settled(root: Formula, *, at_best: bool) -> Formula:
    """Without unknowns: true where `root` is true whatever they are, or `at_best` where it may be."""

    def bounds(node: Formula, args: list[tuple[Formula, Formula]]) -> tuple[Formula, Formula]:
        if node.op is Op.ATOM and unknown_name(node) is not None:
            return FALSE, TRUE
        if all(low is high is arg for (low, high), arg in zip(args, node.args, strict=True)):
            return node, node
        (low, high), (other_low, other_high) = args[0], args[-1]
        if node.op is Op.NOT:
            return ~high, ~low
        if node.op is Op.IMPLIES:
            return implies(high, other_low), implies(low, other_high)
        if node.op in (Op.IFF, Op.XOR):
            same, differ = low & other_low | ~high & ~other_high, low & ~other_high | ~high & other_low
            return (same, ~differ) if node.op is Op.IFF else (differ, ~same)
        lows, highs = zip(*args, strict=True)
        return build(node.op, lows, node.data), build(node.op, highs, node.data)

    return fold(root, bounds)[at_best]
