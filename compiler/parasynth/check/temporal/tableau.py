"""An LTL formula as a circuit that guesses why the formula holds on a path.

Each temporal subformula has a latch, high while it is still owed, and fresh inputs choose between
disjuncts. A path has the formula exactly if some choices keep `valid` high and make each `fair` literal
high infinitely often. After Claessen, Een and Sterin, "A circuit approach to LTL model checking" (2013).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.imports import deferred
from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch
from parasynth_hdl.model.formula import Formula, Op, any_of, postorder

from ..circuit.cone import fresh_input
from .normal_form import is_boolean, normal_form

with deferred():
    from ...logic.proof.monitor_automata import buchi_table


@dataclass(frozen=True)
class Tableau:
    """All its latches reset to 0, and it starts in the first cycle."""

    valid: tuple[int, ...]
    fair: tuple[int, ...]  # functions of latches alone
    done: int  # of latches alone: nothing more is owed, so the cycles so far prove the formula


def add_tableau(aig: Aig, bits: Mapping[str, int], formula: Formula) -> Tableau:
    return _Builder(aig, bits).build(normal_form(formula))


class _Builder:
    def __init__(self, aig: Aig, bits: Mapping[str, int]) -> None:
        self._aig = aig
        self._bits = bits
        self._demands: dict[Formula, list[int]] = defaultdict(list)
        self._valid: list[int] = []
        self._fair: list[int] = []
        self._owed: list[int] = []
        begun = aig.add_latch("")
        begun.next = HIGH
        self._start = begun.literal ^ 1

    def build(self, root: Formula) -> Tableau:
        self._demands[root].append(self._start)
        for node in reversed(postorder(root)):
            if node in self._demands:
                self._meet(node, self._aig.any_of(self._demands.pop(node)))
        done = self._aig.any_of([self._start, *self._owed]) ^ 1
        return Tableau(tuple(each for each in self._valid if each != HIGH), tuple(self._fair), done)

    def _meet(self, node: Formula, demand: int) -> None:
        """Make `node` hold in the cycles in which `demand` is high."""
        if is_boolean(node):
            self._require(node, demand)
        elif node.op is Op.AND:
            for arg in node.args:
                self._require(arg, demand)
        elif node.op is Op.OR:
            self._choose(node.args, demand)
        elif node.op is Op.NEXT:
            latch = self._debt()
            latch.next = demand
            self._require(node.args[0], latch.literal)
        elif node.op is Op.ALWAYS and demand in (self._start, HIGH):
            self._owed.append(HIGH)
            self._require(node.args[0], HIGH)
        elif node.op in (Op.AUTOMATON, Op.NOT):
            self._run_automaton(node, demand)
        else:
            self._carry(node, demand)

    def _require(self, node: Formula, demand: int) -> None:
        if is_boolean(node):
            self._valid.append(self._aig.or_(demand ^ 1, self._aig.encode(node, self._bits)))
        else:
            self._demands[node].append(demand)

    def _debt(self) -> Latch:
        latch = self._aig.add_latch("")
        self._owed.append(latch.literal)
        return latch

    def _attempt(self, node: Formula, demand: int) -> int:
        """The cycles of `demand` in which `node` is taken to hold. A Boolean one needs no guess."""
        now = [arg for arg in (node.args if node.op is Op.AND and node.temporal else (node,)) if is_boolean(arg)]
        taken = self._aig.all_of([demand, *(self._aig.encode(arg, self._bits) for arg in now)])
        if not is_boolean(node):
            taken = self._aig.and_(taken, fresh_input(self._aig))
            self._demands[node].append(taken)
        return taken

    def _choose(self, options: Sequence[Formula], demand: int) -> None:
        *guessed, last = (option for option in options if not is_boolean(option))
        for option in (any_of(filter(is_boolean, options)), *guessed):
            demand = self._aig.and_(demand, self._attempt(option, demand) ^ 1)
        self._require(last, demand)

    def _carry(self, node: Formula, demand: int) -> None:
        """`F`, `G`, `U`, `W` and `R`, which stay owed until something ends them."""
        latch = self._debt()
        active = self._aig.or_(demand, latch.literal)
        first, last = node.args[0], node.args[-1]
        if node.op in (Op.ALWAYS, Op.RELEASE):
            self._require(last, active)
            ended = self._attempt(first, active) if node.op is Op.RELEASE else LOW
        else:
            ended = self._attempt(last, active)
        latch.next = self._aig.and_(active, ended ^ 1)
        if node.op in (Op.UNTIL, Op.WEAK_UNTIL):
            self._require(first, latch.next)
        if node.op in (Op.UNTIL, Op.EVENTUALLY):
            self._fair.append(latch.literal ^ 1)

    def _run_automaton(self, node: Formula, demand: int) -> None:
        """Guess one run. An automaton stands under Boolean operators only, so it starts once. Code 0 is "off"."""
        aig, table = self._aig, buchi_table(node)
        latches = [self._debt() for _ in range(len(table.edges).bit_length())]
        for latch in latches:
            latch.next = fresh_input(aig)
        codes = range(len(table.edges) + 1)
        off, *here = (_equals(aig, [latch.literal for latch in latches], code) for code in codes)
        stays_off, *there = (_equals(aig, [latch.next for latch in latches], code) for code in codes)
        self._fair.append(aig.any_of([off, *(here[state] for state in table.accepting)]))
        here[0] = aig.or_(here[0], demand)
        moves = [
            aig.all_of([here[state], aig.encode(condition, self._bits), there[target]])
            for state, edges in enumerate(table.edges)
            for condition, target in edges
        ]
        self._valid.append(aig.any_of([aig.all_of([off, demand ^ 1, stays_off]), *moves]))


def _equals(aig: Aig, bits: Sequence[int], value: int) -> int:
    return aig.all_of(bit if value >> place & 1 else bit ^ 1 for place, bit in enumerate(bits))
