"""CUDD managers, and the conversions between BDDs, formulas and gates."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

from dd import cudd

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, branch_formula, fold

from ..runtime.work import left_to_chance, spend

T = TypeVar("T")

Manager: TypeAlias = Any
Bdd: TypeAlias = Any

restrict: Callable[[Bdd, Bdd], Bdd] = cudd.restrict
and_exists: Callable[[Bdd, Bdd, Iterable[str]], Bdd] = cudd.and_exists


# CUDD's own trigger for sifting depends on memory addresses, so results would differ from run to run.
# It takes over only in games too large to leave unwatched during an operation.
_FIRST_SIFT_NODES = 1_500
_AUTOMATIC_SIFT_NODES = 200_000
_REGROWTH = 8  # in live nodes since the last sifting
_NODES_BEFORE_THRIFT = 6_000_000  # up to here, CUDD grows its tables rather than collect garbage
_ROOMY_NODES = 10_000  # smaller work is faster with small tables, which fit in the processor's cache
_ROOMY_CACHE = 4_000_000  # entries; CUDD allows four for each slot of its tables
_MAX_COVER_STEPS = 5_000


class _Manager(cudd.BDD):
    sift_at = _FIRST_SIFT_NODES
    sifted_nodes = 0
    hoarding = False  # garbage is not being collected
    partners: dict[str, str]  # variables that sifting keeps side by side


def new_manager(names: Iterable[str] = ()) -> Manager:
    # CUDD clears memory in proportion to the estimate, which limits nothing.
    manager = _Manager(memory_estimate=1 << 24, initial_cache_size=1 << 14)
    manager.configure(reordering=False, loose_up_to=_NODES_BEFORE_THRIFT)
    manager.partners = {}
    manager.declare(*names)
    return manager


def tidied(function: Bdd) -> Bdd:
    """The function, after improving the order of the variables if it is the largest for some time.

    Its size stands for the work that it took.
    """
    manager, size = function.bdd, function.dag_size
    spend(10 + size * size.bit_length() // 10)
    if size > _ROOMY_NODES or manager.hoarding:
        _make_room(manager)
    if size > manager.sift_at:
        before = _live_nodes(manager)
        _sift(manager)
        manager.sifted_nodes = len(manager)
        paid_off = manager.sifted_nodes < before * 2 // 3
        manager.sift_at = max(manager.sift_at * 3 // 2, 2 * function.dag_size) if paid_off else 4 * size
        if manager.sift_at > _AUTOMATIC_SIFT_NODES:
            left_to_chance("the BDDs grew so large that CUDD chose when to reorder them")
            manager.configure(reordering=True)
    return function


def _make_room(manager: Manager) -> None:
    """Keep the garbage until the tables are large. CUDD would rather collect it, which wipes all that it has cached."""
    manager.hoarding = manager.configure()["max_cache_soft"] < _ROOMY_CACHE
    manager.configure(garbage_collection=not manager.hoarding)


def settle_order(manager: Manager) -> None:
    """Sift a last time if much has been built since the last, and after that only for a function larger than it all."""
    if _live_nodes(manager) > _REGROWTH * max(manager.sifted_nodes, _FIRST_SIFT_NODES):
        _sift(manager)
    manager.sift_at = max(manager.sift_at, len(manager))


def trust_order(manager: Manager, nodes: int) -> None:
    """Sift for no function of up to so many nodes."""
    manager.sift_at = max(manager.sift_at, nodes)


def _live_nodes(manager: Manager) -> int:
    """Without those that only Python's garbage holds, which depend on when it was last collected."""
    gc.collect()
    return len(manager)


def _sift(manager: Manager) -> None:
    spend(len(manager) * len(manager.vars) // 10)
    manager.reorder()


def declare_beside(manager: Manager, name: str, neighbour: str | None) -> Bdd:
    """A new variable just below `neighbour` in the order, or at the top."""
    if name not in manager.vars:
        above = () if neighbour is None else (neighbour, manager.partners.get(neighbour, neighbour))
        manager.insert_var(name, max(map(manager.level_of_var, above), default=-1) + 1)
    return manager.var(name)


def couple(manager: Manager, upper: str, lower: str) -> None:
    """Keep two variables together from now on, if they are neighbours and both still single."""
    single = upper not in manager.partners and lower not in manager.partners
    if single and manager.level_of_var(lower) == manager.level_of_var(upper) + 1:
        manager.group({upper: 2})
        manager.partners |= {upper: lower, lower: upper}


def conjoin(manager: Manager, functions: Iterable[Bdd]) -> Bdd:
    """In a balanced tree, which keeps the intermediate results small."""
    level = list(functions) or [manager.true]
    while len(level) > 1:
        paired = [tidied(a & b) for a, b in zip(level[::2], level[1::2], strict=False)]
        level = paired + level[2 * len(paired) :]
    return level[0]


def disjoin(manager: Manager, functions: Iterable[Bdd]) -> Bdd:
    return ~conjoin(manager, (~function for function in functions))


def assign(function: Bdd, values: Mapping[str, Any]) -> Bdd:
    """Replace variables, all by truth values, all by BDDs or all by other variables."""
    if function.bdd.hoarding:
        _make_room(function.bdd)
    return function.bdd.let(values, function) if values else function


def is_empty(function: Bdd) -> bool:
    return bool(function == function.bdd.false)


def is_full(function: Bdd) -> bool:
    return bool(function == function.bdd.true)


def from_formula(manager: Manager, formula: Formula, bit: Callable[[str], Bdd] | None = None) -> Bdd:
    """A Boolean formula, whose atoms are the variables of the same name or else what `bit` says."""

    def combine(node: Formula, args: list[Bdd]) -> Bdd:
        return (bit or manager.var)(node.name) if node.op is Op.ATOM else connective(manager, node.op, args)

    return fold(formula, combine)


def connective(manager: Manager, op: Op, args: list[Bdd]) -> Bdd:
    match op:
        case Op.AND | Op.TRUE:
            return conjoin(manager, args)
        case Op.OR | Op.FALSE:
            return disjoin(manager, args)
        case Op.NOT:
            return ~args[0]
        case Op.IMPLIES:
            return args[0].implies(args[1])
        case Op.IFF:
            return args[0].equiv(args[1])
        case Op.XOR:
            return ~args[0].equiv(args[1])
    raise ValueError(f"{op.value} is no Boolean operator")


def cofactors(function: Bdd, name: str) -> tuple[Bdd, Bdd]:
    """The function with `name` high and low, where no variable of it is above `name`."""
    if function.var != name:
        return function, function
    return (~function.high, ~function.low) if function.negated else (function.high, function.low)


def to_formula(function: Bdd) -> Formula:
    manager = function.bdd
    return _rebuild(function, {manager.true: TRUE, manager.false: FALSE}, branch_formula, None)


def _rebuild(root: Bdd, done: dict[Bdd, T], branch: Callable[[str, T, T], T], negate: Callable[[T], T] | None) -> T:
    stack = [root]
    while stack:
        node = stack.pop()
        if node not in done:
            high, low = cofactors(node, node.var)
            if high in done and low in done:
                done[node] = branch(node.var, done[high], done[low])
                if negate:
                    done[~node] = negate(done[node])
            else:
                stack += node, low, high
    return done[root]


class _CoverTooLong(Exception):
    pass


class GateBuilder:
    """Adds BDDs to a circuit. `literals` has the circuit's literal for each variable.

    The manager must not reorder its variables meanwhile.
    """

    def __init__(self, manager: Manager, circuit: Aig, literals: Mapping[str, int]) -> None:
        self._manager = manager
        self._circuit = circuit
        self._literals = literals
        self._built: dict[Bdd, int] = {manager.true: HIGH, manager.false: LOW}
        self._covers: dict[tuple[Bdd, Bdd], tuple[Bdd, int]] = {}
        self._cover_limit = 0

    def multiplexers(self, function: Bdd) -> int:
        """One multiplexer for each node."""
        return _rebuild(function, self._built, self._branch, lambda literal: literal ^ 1)

    def _branch(self, name: str, high: int, low: int) -> int:
        return self._circuit.mux(self._literals[name], high, low)

    def smaller_cover(self, on: Bdd, off: Bdd) -> int:
        """High in `on` and low in `off`, from a cover of whichever of them has the shorter one."""
        self._cover_limit = len(self._covers) + _MAX_COVER_STEPS
        try:
            (high, high_cost), (low, low_cost) = self._cover(on, off), self._cover(off, on)
        except (_CoverTooLong, RecursionError):
            return self.multiplexers(restrict(on, on | off))
        return self._built[high] if high_cost <= low_cost else self._built[low] ^ 1

    def _cover(self, on: Bdd, off: Bdd) -> tuple[Bdd, int]:
        """An irredundant sum of products (Minato, 1992), factored as it is found, and its number of literals."""
        if is_empty(on) or is_empty(off):
            return self._manager.false if is_empty(on) else self._manager.true, 0
        if (on, off) not in self._covers:
            if len(self._covers) > self._cover_limit:
                raise _CoverTooLong
            name = (on if on.level <= off.level else off).var
            (on_high, on_low), (off_high, off_low) = cofactors(on, name), cofactors(off, name)
            high, high_cost = self._cover(on_high & off_low, off_high)
            low, low_cost = self._cover(on_low & off_high, off_low)
            rest, rest_cost = self._cover(on_high & ~high | on_low & ~low, off_high | off_low)
            cover = self._manager.ite(self._manager.var(name), high, low) | rest
            cost = high_cost + low_cost + rest_cost + (not is_empty(high)) + (not is_empty(low))
            self._covers[on, off] = cover, cost
            if cover not in self._built:
                literal = self._circuit.or_(self._branch(name, self._built[high], self._built[low]), self._built[rest])
                self._built[cover], self._built[~cover] = literal, literal ^ 1
        return self._covers[on, off]
