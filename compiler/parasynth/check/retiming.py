"""Restates long waits in terms of the shift registers that a circuit already has.

`G (a -> X[k] f)` says `G (a, k cycles ago -> f)` from cycle k on. Where a chain of latches holds `a` of k cycles
ago, the formula can name that latch, and no method has to follow a pulse along the chain.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence

from parasynth_hdl.model.aig import HIGH, Aig
from parasynth_hdl.model.formula import (
    SHORT_COUNT,
    WINDOWS,
    Formula,
    Op,
    all_of,
    always,
    atom,
    build,
    conjuncts,
    has_counts,
    implies,
    moved,
    postorder,
)

from ..runtime.deadline import NEVER
from .circuit.combinational import is_never_high
from .circuit.cone import Fanin, extensible, named_bits
from .goals import Goal
from .temporal.counting import has_lasted
from .temporal.fragments import is_boolean

_CONNECTIVES = frozenset({Op.NOT, Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF})
_MOST_ADDED = 2 * SHORT_COUNT  # latches, where a chain is a little too short
_MOST_GATES = 500  # of two conditions that are compared

_Task = tuple[Formula, int]  # a formula, to be said so many cycles later


def retimed(circuit: Aig, goals: Sequence[Goal]) -> tuple[Aig, Sequence[Goal]]:
    """Equivalent goals, for a circuit with the same literals and some more probes."""
    if not has_counts(*(goal.formula for goal in goals)) or not (chains := _chains(circuit)):
        return circuit, goals
    retiming = _Retiming(extensible(circuit), chains)
    restated = [
        goal
        if goal.branching
        else Goal(goal.label, tuple(map(retiming.of, goal.assumptions)), retiming.of(goal.formula))
        for goal in goals
    ]
    return retiming.circuit, restated


def _chains(circuit: Aig) -> list[list[int]]:
    """In each, a literal has the value that the one before it had a cycle ago."""
    followers: dict[int, list[int]] = {}
    for latch in circuit.latches:
        followers.setdefault(latch.next & ~1, []).append(latch.literal ^ latch.next & 1)
    latches = {latch.literal for latch in circuit.latches}
    reached: list[tuple[int, int | None]] = [(head, None) for head in followers if head not in latches]
    before: dict[int, int | None] = {}
    for literal, earlier in reached:
        before[literal] = earlier
        reached += ((each ^ literal & 1, literal) for each in followers.get(literal & ~1, ()))
    chains = []
    for last in (literal for literal in before if literal & ~1 not in followers):
        chain = [last]
        while (earlier := before[chain[-1]]) is not None:
            chain.append(earlier)
        chains += [chain[::-1]] if len(chain) > SHORT_COUNT // 2 else []
    return chains


class _Retiming:
    def __init__(self, circuit: Aig, chains: Sequence[Sequence[int]]) -> None:
        self.circuit, self._chains, self._bits = circuit, chains, named_bits(circuit)
        self.of = functools.cache(self._of)
        self._chain_from = functools.cache(self._find_chain)

    def _of(self, formula: Formula) -> Formula:
        parts = conjuncts(formula) if has_counts(formula) else []
        restated = [self._invariant(part.args[0]) or part if part.op is Op.ALWAYS else part for part in parts]
        return formula if restated == parts else all_of(restated)

    def _invariant(self, body: Formula) -> Formula | None:
        waits = {node.data.low.constant for node in postorder(body) if node.op in WINDOWS}
        for cycles in sorted((each for each in waits if each > SHORT_COUNT), reverse=True):
            if (later := self._said_later(body, cycles)) is not None:
                return always(implies(self._probe(has_lasted(self.circuit, HIGH, cycles)), later))
        return None

    def _said_later(self, root: Formula, cycles: int) -> Formula | None:
        """A formula that has, so many cycles later, the value that `root` has now."""
        done: dict[_Task, Formula] = {}
        pending = [(root, cycles)]
        while pending:
            node, ago = task = pending[-1]
            if (said := self._at_once(node, ago)) is None:
                if (parts := _parts(node, ago)) is None:
                    return None
                if waiting := [part for part in parts if part not in done]:
                    pending += waiting
                    continue
                args = [done[part] for part in parts]
                said = build(node.op, args) if node.op in _CONNECTIVES else args[0]
            done[task] = said
            pending.pop()
        return done[root, cycles]

    def _at_once(self, node: Formula, ago: int) -> Formula | None:
        if ago == 0:
            return node
        if node.op in WINDOWS and node.data.low.constant >= ago:
            return moved(node, -ago)
        if not is_boolean(node):
            return None
        chain = self._chain_from(self.circuit.encode(node, self._bits))
        if ago >= len(chain) + _MOST_ADDED:
            return None
        literal = chain[min(ago, len(chain) - 1)]
        for _ in range(ago + 1 - len(chain)):
            latch = self.circuit.add_latch("")
            latch.next, literal = literal, latch.literal
        return self._probe(literal)

    def _find_chain(self, condition: int) -> list[int]:
        """The longest that starts from the condition. It may be the condition alone."""
        fanin = Fanin(self.circuit)
        for chain in sorted(self._chains, key=len, reverse=True):
            for sign in (0, 1):
                if condition ^ sign in chain:
                    return [each ^ sign for each in chain[chain.index(condition ^ sign) :]]
            read, also = (set(fanin.sources([each])) for each in (condition, chain[0]))
            if read == also and len(fanin.walk([condition, chain[0]], through_latches=False)) <= _MOST_GATES:
                for sign in (0, 1):
                    if is_never_high(self.circuit, self.circuit.xor(condition, chain[0] ^ sign), NEVER):
                        return [each ^ sign for each in chain]
        return [condition]

    def _probe(self, literal: int) -> Formula:
        self.circuit.probes[name := f"(retimed {literal})"] = literal
        return atom(name)


def _parts(node: Formula, ago: int) -> list[_Task] | None:
    if node.op in (Op.NEXT, Op.DELAY):
        return [(node.args[0], ago - (1 if node.op is Op.NEXT else node.data.low.constant))]
    if node.op in (Op.AND, Op.OR) and node.temporal:
        now, later = [arg for arg in node.args if not arg.temporal], [arg for arg in node.args if arg.temporal]
        return [(each, ago) for each in ([build(node.op, now)] if now else []) + later]
    return [(arg, ago) for arg in node.args] if node.op in _CONNECTIVES else None
