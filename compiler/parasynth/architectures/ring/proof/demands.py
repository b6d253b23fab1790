"""A ring's properties cut into conjuncts, each with what a single process can do about it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import COUNTED, TRUE, Formula, Op, conjuncts, grows_with_size, names_in, postorder
from parasynth_hdl.model.spec import Property, Role, Spec, Timing

from ...proof.indices import has_operator, sole_process
from ...proof.negation import clauses, normal_form
from ...proof.ring_signals import RingSignals
from .local_guarantees import LocalGuarantee, local_assumption, local_guarantees_of
from .localising import Quiet
from .seats import Seat
from .timing import names_no_process

# Deriving local guarantees tries every way in which the indices can coincide, which for more takes minutes.
_MOST_INDICES = 5


@dataclass(frozen=True)
class Demand:
    """One conjunct of a property. Any one of its local guarantees implies it at every size."""

    label: str
    formula: Formula
    conditional: bool  # it need hold only under the spec's assumptions
    local_guarantees: tuple[LocalGuarantee, ...]


def seats_of(spec: Spec) -> tuple[Seat, ...]:
    """One seat for each template: process 0 gets its own if the spec names a process by a constant."""
    signals = RingSignals(spec)
    singled_out = any(signals.names_a_constant(each.formula) for each in spec.properties if each.role is not Role.PROVE)
    return (Seat.FIRST, Seat.OTHER) if singled_out else (Seat.ANY,)


def demands_of(spec: Spec, properties: Iterable[Property], seats: Sequence[Seat]) -> list[Demand]:
    signals = RingSignals(spec)
    has_assumptions = bool(spec.with_role(Role.ASSUME))
    demands = []
    for each in properties:
        for part in _parts(each.formula, spec, signals):
            local_guarantees = _sound_local_guarantees(part, spec, signals, seats)
            demands.append(Demand(each.label, part, each.under_assumptions or not has_assumptions, local_guarantees))
    return demands


def _parts(formula: Formula, spec: Spec, signals: RingSignals) -> Iterator[Formula]:
    for part in conjuncts(formula) or [formula]:
        inlined = signals.inlined(part)
        if spec.timing is Timing.SYNCHRONOUS and sole_process(inlined) is None:
            # The two directions of an equivalence may need different processes to answer for them.
            pieces = clauses(normal_form(inlined))
            yield from pieces if len(pieces) > 1 else [part]
        else:
            yield part


def _sound_local_guarantees(
    part: Formula, spec: Spec, signals: RingSignals, seats: Sequence[Seat]
) -> tuple[LocalGuarantee, ...]:
    """A template knows only its own steps, so under a scheduler a local guarantee must not depend on other cycles."""
    if grows_with_size(part):
        return ()  # a template does not know n
    if any(len(node.free) > _MOST_INDICES for node in postorder(part)):
        return ()
    process = sole_process(part)
    unwired = signals.unwired(part)
    if spec.timing is Timing.SYNCHRONOUS:
        return local_guarantees_of(part, signals, seats, process if sole_process(unwired) == process else None)
    if process is not None:
        return local_guarantees_of(part, signals, seats, process)
    if not signals.driven.issuperset(names_in(unwired)):
        return ()
    ignores_idle_cycles = spec.moore and not has_operator(unwired, Op.NEXT, *COUNTED)
    return tuple(
        local for local in local_guarantees_of(part, signals, seats) if ignores_idle_cycles or local.is_exclusion
    )


def local_assumptions(spec: Spec, seat: Seat, quiet: Quiet) -> tuple[Formula, ...]:
    """What the spec's assumptions and its wiring promise to one process. The rest is dropped."""
    signals = RingSignals(spec)
    parts = [part for each in spec.with_role(Role.ASSUME) for part in conjuncts(each.formula)]
    parts = [part for part in parts if not grows_with_size(part)]
    if spec.timing is not Timing.SYNCHRONOUS:
        parts = [part for part in parts if _is_on_own_steps(part, seat)]
    local = (local_assumption(part, signals, seat, quiet) for part in (*parts, *signals.wiring_facts()))
    return tuple(dict.fromkeys(piece for formula in local for piece in conjuncts(formula) if piece is not TRUE))


def _is_on_own_steps(assumption: Formula, seat: Seat) -> bool:
    """Whether the processes of the seat have the assumption on their own steps."""
    process = sole_process(assumption)
    if process is None:
        return names_no_process(assumption)
    return process.offset == 0 and (process.var is not None or seat is Seat.FIRST)
