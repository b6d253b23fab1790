"""Asks a spec for three processes what a decision may be: who needs a grant, who beats whom, who has it by default.

It goes by the meaning of the guarantees in the cycles round the decision, so their wording does not matter. The
answers only steer the search.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    atom,
    build,
    fold,
    implies,
    names_in,
    next_step,
    substitute,
)
from parasynth_hdl.model.spec import Spec

from ....logic.proof.propositional import for_all, for_some
from ....logic.proof.satisfiability import entails
from ...proof.negation import is_safety
from .grants import Grant
from .instances import Instance, in_window, timed

_SIZE = 3


class _Past(Enum):
    """The inputs of the cycle before the decision that a question takes into account."""

    NONE = auto()
    SHARED = auto()
    ALL = auto()


@dataclass(frozen=True)
class Probe:
    """The selector decides in cycle 0, on that cycle's inputs, and the grant shows in cycle `delay`."""

    spec: Spec
    grant: Grant
    delay: int
    last_is_special: bool
    read: frozenset[str]  # the wires that the processes take as inputs

    @functools.cached_property
    def instance(self) -> Instance:
        return Instance(self.spec, _SIZE, self.read)

    @property
    def special(self) -> int:
        return _SIZE - 1 if self.last_is_special else 0

    @property
    def ordinary(self) -> tuple[int, int]:
        """The lower first."""
        return (0, 1) if self.last_is_special else (1, 2)

    @functools.cached_property
    def awaited(self) -> Formula:
        """The inputs under which a liveness guarantee waits for something, or some grant has to be given."""
        process = self.ordinary[0]
        parts = (part for part in self.instance.guarantees if not is_safety(part))
        unmet = (self._seen_by(process, self._now(~fold(part, _met))) for part in parts)
        return for_all((), any_of([*filter(self._is_private, unmet), self.forced]))

    @functools.cached_property
    def forced(self) -> Formula:
        """The inputs of one process under which some grant has to be given; false if they do not matter."""
        idle = all_of(~self._gets(each) for each in range(_SIZE))
        forced = self._seen_by(self.ordinary[0], ~self._may(idle & self._nobody_holds), universally=True)
        return forced if self._is_private(forced) else FALSE

    @functools.cached_property
    def permitted(self) -> Formula:
        """The inputs under which a process that has no grant may get one; false if its own do not matter."""
        process = self.ordinary[0]
        may = self._seen_by(process, self._may(self._gets(process) & self._nobody_holds))
        return may if self._is_private(may) else FALSE

    def may_win(self, winner: int, loser: int) -> Formula:
        """The inputs of the two, over `timed` bits, under which one may get the grant while the other goes without."""
        served = (self._gets(winner) | self._gets(loser)) & self._nobody_holds
        may = self._may_after_any_cycle(served & ~self._gets(loser), served, between_processes=True)
        return self._onto(may, self.inputs_of(winner, loser))

    def privilege(self, need: Formula) -> Formula:
        """The inputs of the special process under which it may get the grant, and no other that needs it may."""
        others = any_of(self._gets(each) & self.at(each, need) for each in self.ordinary)
        before = TRUE if self._nobody_holds is self._had(self.special) else self._nobody_holds
        ours = self._gets(self.special) & before
        theirs = self._may_after_any_cycle(others & before, others & before | ours)
        return for_all((), self._seen_by(self.special, self._may(ours)) & ~self._seen_by(self.special, theirs))

    def special_comes_last(self, need: Formula) -> bool:
        rival = self.ordinary[0]
        return entails(self.may_win(self.special, rival) & self.at(rival, need), FALSE)

    @functools.cached_property
    def starts_owned(self) -> bool:
        """Someone has the grant at reset, or gets it at the first decision whatever the inputs are."""
        window = range(2)
        start = all_of(in_window(part, window, lambda *_: True, at_reset=True) for part in self.instance.guarantees)
        return entails(start, any_of(self.grant.of(self.instance, each, 0) for each in range(_SIZE)))

    def default_owners(self, need: Formula) -> list[bool | None]:
        """Whether a grant that nobody needs stays with its holder, or None if there is none: the likeliest first."""
        holder = self.ordinary[0]
        idle = all_of(~self.at(each, need) for each in range(_SIZE))
        held = all_of(self._had(each) if each == holder else ~self._had(each) for each in range(_SIZE))
        may_lapse = self._may(held & all_of(~self._gets(each) for each in range(_SIZE)))
        demanded = idle & ~may_lapse & self._may(held)
        if entails(demanded, FALSE):
            return [None]
        stays = entails(demanded, self._may(held & self._gets(holder)))
        # A holder that has the grant only in some cases may simply be keeping it.
        return [stays, not stays] if entails(idle, ~may_lapse) or not stays else [None, True, False]

    def must_keep(self, keeps: Formula, need: Formula) -> Formula:
        """A guarantee of one process: it keeps its place whenever its grant bars the others from having one."""
        low, high = self.ordinary
        cause = for_all((), self._bars(low, high, need) & self._bars(high, low, need))
        places = {name: name.rpartition("@") for name in names_in(cause)}
        start = min((int(cycle) for _, _, cycle in places.values()), default=0)
        bits = {atom(name): next_step(atom(bit), int(cycle) - start) for name, (bit, _, cycle) in places.items()}
        return always(implies(substitute(cause, bits), next_step(keeps, -start)))

    def _bars(self, holder: int, rival: int, need: Formula) -> Formula:
        """Over what the holder knows by the decision, as `timed` bits of its template."""
        known = {
            timed(bit, cycle).name: timed(name, cycle)
            for bit, (owner, name) in self.instance.owners.items()
            for cycle in (-1, 0)
            if owner in (None, holder) and (name in self._readable or cycle < self.delay)
        }
        had, relation = self._had(holder), self._relation(True, _Past.ALL)
        if not known.keys() >= set(names_in(had)):
            return FALSE
        # A privileged process may be let in where an equal may not.
        taken = relation & self._gets(rival) & self.at(rival, need) & ~self.at(self.special, need)
        barred = self._onto(relation & had, known) & ~self._onto(taken & ~self._gets(holder), known)
        free = self._onto(taken & ~had, known.keys() - set(names_in(had)))
        return substitute(barred & free, {atom(name): own for name, own in known.items()})

    def at(self, process: int, formula: Formula) -> Formula:
        """A formula over a template's inputs, for one process at the decision."""
        return substitute(formula, {atom(x): timed(self.instance.bit(process, x), 0) for x in names_in(formula)})

    def inputs_of(self, *processes: int) -> dict[str, tuple[int | None, str]]:
        """The `timed` inputs that these processes see at the decision, with their owners and their template names."""
        owners = self.instance.owners.items()
        seen = ((bit, owner, name) for bit, (owner, name) in owners if owner is None or owner in processes)
        return {timed(bit, 0).name: (owner, name) for bit, owner, name in seen if name in self._readable}

    @functools.cached_property
    def _readable(self) -> frozenset[str]:
        return frozenset(self.instance.signals.readable_bits)

    def _gets(self, process: int) -> Formula:
        return self.grant.of(self.instance, process, self.delay)

    def _had(self, process: int) -> Formula:
        return self.grant.of(self.instance, process, self.delay - 1)

    @property
    def _nobody_holds(self) -> Formula:
        """Or the special process does, where someone always has the grant."""
        nobody = all_of(~self._had(each) for each in range(_SIZE))
        return self._had(self.special) if entails(self._relation(False, _Past.NONE), ~nobody) else nobody

    @functools.cache  # noqa: B019  a probe lives as long as its search
    def _relation(self, between_processes: bool, past: _Past) -> Formula:
        instance, granted = self.instance, set(names_in(self.grant.formula))

        def kept(bit: str, cycle: int) -> bool:
            owner, name = instance.owners.get(bit, (None, ""))
            if name in self._readable:
                return cycle == 0 or (cycle == -1 and (past is _Past.ALL or past is _Past.SHARED and owner is None))
            return cycle >= self.delay - 1 and (name in granted or between_processes)

        parts = [part for part in instance.guarantees if len(instance.processes_in(part)) > between_processes]
        return all_of(in_window(part, range(-1, self.delay + 1), kept) for part in parts)

    def _may(self, situation: Formula) -> Formula:
        """The inputs under which the guarantees allow it."""
        return self._onto(self._relation(False, _Past.NONE) & situation, self.inputs_of(*range(_SIZE)))

    def _may_after_any_cycle(self, situation: Formula, among: Formula, between_processes: bool = False) -> Formula:
        """Whatever the shared inputs were in the cycle before, as long as they leave room for the wider situation."""
        owners = self.instance.owners.items()
        past = [timed(bit, -1).name for bit, (owner, name) in owners if owner is None and name in self._readable]
        relation, kept = self._relation(between_processes, _Past.SHARED), [*past, *self.inputs_of(*range(_SIZE))]
        allowed, possible = (self._onto(relation & each, kept) for each in (situation, among))
        return for_some(past, allowed) & for_all(past, allowed | ~possible)

    def _onto(self, formula: Formula, kept: Iterable[str]) -> Formula:
        names = set(kept)
        return for_some([name for name in names_in(formula) if name not in names], formula)

    def _seen_by(self, process: int, formula: Formula, universally: bool = False) -> Formula:
        """Over the template's inputs: for some values of the other bits, or for all."""
        seen = self.inputs_of(process)
        bound = ~self._onto(~formula, seen) if universally else self._onto(formula, seen)
        return for_all((), substitute(bound, {atom(bit): atom(name) for bit, (_, name) in seen.items()}))

    def _now(self, formula: Formula) -> Formula:
        return substitute(formula, {atom(name): timed(name, 0) for name in names_in(formula)})

    def _is_private(self, formula: Formula) -> bool:
        return any(self.instance.bit(0, name) != name for name in names_in(formula))


def _met(node: Formula, args: Sequence[Formula]) -> Formula:
    """A Boolean condition under which a liveness guarantee leaves nothing to do in this cycle."""
    if not node.temporal:
        return node
    if node.op in (Op.AND, Op.OR):
        return build(node.op, args)
    if node.op is Op.WEAK_UNTIL:
        return args[0] | args[1]
    return TRUE if is_safety(node) else FALSE if node.op in (Op.NOT, Op.AUTOMATON) else args[-1]
