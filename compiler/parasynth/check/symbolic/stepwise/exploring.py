"""Builds the system of a circuit in an environment, with the reachable states as its bounds."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Mapping, Sequence

from dd import cudd

from parasynth_hdl.model.aig import HIGH, Aig
from parasynth_hdl.model.formula import Formula, all_of, names_in

from ...circuit.cone import cone_of, fresh_input
from ...temporal.fragments import is_boolean
from ...temporal.tableau import Tableau, add_tableau
from ..order import variable_order
from ..space import Bdd, Space, primed
from .guessing import exclusive_pairs
from .shapes import Environment
from .sifting import ThriftySpace
from .steps import add_late_judges
from .system import System
from .transitions import Transitions

_DEEPEST = 2_000  # cycles from reset


class TooDeep(Exception):
    """Going cycle by cycle does not suit this circuit."""


def explored(circuit: Aig, environment: Environment, formulas: Iterable[Formula]) -> tuple[System, Bdd]:
    """It can answer for the bits that `formulas` name. With it come the edges that keep the last cycle's rules."""
    cone = cone_of(circuit, names_in(*environment.rules, *environment.others, *formulas))
    aig, own_latches = cone.aig, len(cone.aig.latches)
    pairs = exclusive_pairs(aig)
    late = add_late_judges(aig, cone.bits, [rule for rule in environment.rules if rule.temporal])
    prompt = [aig.encode(rule, cone.bits) for rule in filter(is_boolean, environment.rules)]
    others = all_of(environment.others)
    tableau = add_tableau(aig, cone.bits, others, prompt=False) if environment.others else Tableau((), (), HIGH)
    prompt += tableau.valid
    space = ThriftySpace()
    sources = _declared(space, aig, variable_order(aig, own_latches, [*late, *prompt, *cone.bits.values()]))
    states = [f"v{latch.literal}" for latch in aig.latches]
    start = space.manager.cube({f"v{x.literal}": x.reset for x in aig.latches if x.reset is not None})
    groups = [latch.next for latch in aig.latches], tableau.fair, list(cone.bits.values())
    clashes = [_literal(sources, a) & _literal(sources, b) for a, b in pairs]
    reached, frontier, depth = start, start, 0
    while frontier != space.false:
        clashes = [each for each in clashes if each & frontier == space.false]
        care = space.all_of(~each for each in clashes)
        kept = space.all_of(space.functions(aig, sources, late, care))
        allowed = space.all_of([kept, *space.functions(aig, sources, prompt, care)])
        built = iter(space.functions(aig, sources, [*itertools.chain(*groups)], care))
        nexts, fair, bits = ([*itertools.islice(built, len(group))] for group in groups)
        transitions = Transitions(space, dict(zip(states, nexts, strict=True)), allowed, care)
        # The functions are right only where the guess is. Once the search leaves that, they are built again.
        while frontier != space.false and frontier & ~care == space.false:
            frontier = transitions.image(frontier) & ~reached
            reached |= frontier
            if (depth := depth + 1) > _DEEPEST:
                raise TooDeep
    space.settle_order(reached)
    nexts, fair, bits, (kept, allowed) = (
        [cudd.restrict(each, reached) for each in group] for group in (nexts, fair, bits, (kept, allowed))
    )
    transitions = Transitions(space, dict(zip(states, nexts, strict=True)), allowed, reached)
    edges = functools.partial(_edges, transitions, dict(zip(cone.bits, bits, strict=True)))
    return System(transitions, start, fair, functools.cache(edges)), kept


def _edges(transitions: Transitions, bits: Mapping[str, Bdd], condition: Formula) -> Bdd:
    aig = Aig()
    inputs = {name: fresh_input(aig) for name in names_in(condition)}
    sources = {literal: bits[name] for name, literal in inputs.items()}
    return transitions.space.functions(aig, sources, [aig.encode(condition, inputs)], transitions.bounds)[0]


def _declared(space: Space, aig: Aig, order: Sequence[int]) -> dict[int, Bdd]:
    """An input that a latch stores is that latch's next value, and needs no variable of its own."""
    latches, inputs = {latch.literal for latch in aig.latches}, set(aig.inputs.values())
    stored = {latch.next & ~1: latch for latch in aig.latches if latch.next & ~1 in inputs}
    sources = {each: space.variable(f"v{each}", each in latches) for each in order if each not in stored}
    for literal, latch in stored.items():
        following = space.manager.var(primed(f"v{latch.literal}"))
        sources[literal] = ~following if latch.next & 1 else following
    return sources


def _literal(sources: Mapping[int, Bdd], literal: int) -> Bdd:
    return ~sources[literal ^ 1] if literal & 1 else sources[literal]
