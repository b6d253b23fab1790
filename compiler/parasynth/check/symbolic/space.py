"""BDD variables for the inputs and latches of circuits."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from dd import cudd

from parasynth_hdl.model.aig import LOW, Aig

from ..circuit.cone import Fanin

Bdd: TypeAlias = Any

_MEMORY_BYTES = 2 << 30
# Sifting is dear, so it waits for a BDD this large, or for a task that has taken about as long as it would.
_SIFTING_NODES = 100_000
_SIFTING_SECONDS = 0.3  # with 100 variables; it grows with their square


def primed(state: str) -> str:
    return state + "'"


class Space:
    def __init__(self, eager_to_sift: bool = True) -> None:
        """If it is not eager, only the size of a BDD starts sifting, and time does not."""
        self.manager = cudd.BDD(memory_estimate=1 << 28, initial_cache_size=1 << 16)
        self.manager.configure(reordering=False, max_memory=_MEMORY_BYTES)
        self._sifting, self._patience = False, _SIFTING_SECONDS if eager_to_sift else math.inf
        self._task_began = time.process_time()
        self.true: Bdd = self.manager.true
        self.false: Bdd = self.manager.false

    def variable(self, name: str, is_state: bool, on_top: bool = False) -> Bdd:
        """Declare it if it is new. A state variable has a primed twin, which sifting keeps next to it."""
        if name not in self.manager.vars:
            for level, each in enumerate((name, primed(name)) if is_state else (name,)):
                self.manager.insert_var(each, level if on_top else len(self.manager.vars))
            if is_state:
                self.manager.group({name: 2})
        return self.manager.var(name)

    def functions(self, aig: Aig, sources: Mapping[int, Bdd], roots: Sequence[int], care: Bdd = None) -> list[Bdd]:
        """The BDDs of `roots`, given those of the inputs and latches. With `care`, they are right only there.

        Inner gates are freed after their last use.
        """
        fanin = Fanin(aig)
        gates = sorted(literal for literal in fanin.walk(roots, through_latches=False) if literal in fanin.operands)
        uses = Counter(literal & ~1 for literal in (*roots, *(each for gate in gates for each in fanin.operands[gate])))
        known = {LOW: self.false, **sources}
        worth_simplifying = 0 if care is None else len(care) // 32  # it takes time in proportion to `care`

        def take(literal: int) -> Bdd:
            plain = literal & ~1
            uses[plain] -= 1
            function = known[plain] if uses[plain] else known.pop(plain)
            return ~function if literal & 1 else function

        for gate in gates:
            a, b = fanin.operands[gate]
            function = take(a) & take(b)
            if care is not None and len(function) > worth_simplifying:
                function = cudd.restrict(function, care)
            known[gate] = self.watched(function)
        return [take(root) for root in roots]

    def watched(self, function: Bdd) -> Bdd:
        """The function itself. Sifting starts once the first order has proved poor."""
        if not self._sifting:
            patience = self._patience * (len(self.manager.vars) / 100) ** 2
            if len(function) > _SIFTING_NODES or time.process_time() - self._task_began > patience:
                self._sifting = True
                self.manager.configure(reordering=True)
        return function

    def begin_task(self) -> None:
        self._task_began = time.process_time()

    def all_of(self, functions: Iterable[Bdd]) -> Bdd:
        result = self.true
        for function in functions:
            result = self.watched(result & function)
        return result

    def pick(self, function: Bdd, names: Iterable[str]) -> dict[str, bool]:
        """One satisfying assignment, low wherever that is possible in the order of the BDD."""
        chosen = {}
        while function != self.true:
            low, high = cofactors(function)
            chosen[function.var] = low == self.false
            function = high if low == self.false else low
        return {name: chosen.get(name, False) for name in names}


def cofactors(function: Bdd) -> tuple[Bdd, Bdd]:
    """The function with its top variable low, and with it high."""
    return (~function.low, ~function.high) if function.negated else (function.low, function.high)
