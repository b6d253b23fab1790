"""Which signals belong to the workers and which to the leader, and how their inputs are held."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..model.bit_names import process_bit
from ..model.formula import Formula, names_in, postorder
from ..model.spec import Direction, Role, Signal, Spec


def own_inputs(spec: Spec, worker: bool) -> tuple[Signal, ...]:
    return tuple(signal for signal in spec.with_direction(Direction.INPUT) if signal.per_process == worker)


def own_outputs(spec: Spec, worker: bool) -> tuple[Signal, ...]:
    return tuple(signal for signal in spec.synthesized if signal.per_process == worker)


def has_leader(spec: Spec) -> bool:
    return bool(own_inputs(spec, worker=False) or own_outputs(spec, worker=False))


def template_bits(signals: Iterable[Signal]) -> tuple[str, ...]:
    return tuple(bit for signal in signals for bit in signal.template_bits())


def ground_bit(template_bit: str, worker: int | None) -> str:
    """The name that a template's bit has in one worker, or in the leader for None."""
    return process_bit(template_bit, worker)


def held_name(name: str) -> str:
    """The inner signal with an input's value as its process holds it."""
    return f"{name}.held"


def held_signals(spec: Spec) -> tuple[Signal, ...]:
    inputs = spec.with_direction(Direction.INPUT)
    return tuple(Signal(held_name(each.name), Direction.LOCAL, each.per_process, each.width) for each in inputs)


def input_groups(spec: Spec, worker: bool) -> list[tuple[Signal, ...]]:
    """The inputs that are sampled together, so that no process holds a mix of values that the ports never showed.

    A bus is sampled whole, and so are inputs that one Boolean condition in an assumption relates.
    """
    inputs = own_inputs(spec, worker)
    groups = [{signal.name} for signal in inputs]
    for related in _related_names(spec):
        touched = [group for group in groups if group & related]
        if len(touched) > 1:
            groups = [group for group in groups if group not in touched] + [set().union(*touched)]
    ordered = (tuple(signal for signal in inputs if signal.name in group) for group in groups)
    return sorted(ordered, key=lambda group: inputs.index(group[0]))


def _related_names(spec: Spec) -> Iterator[set[str]]:
    for node in postorder(*(each.formula for each in spec.with_role(Role.ASSUME))):
        if not node.temporal:
            yield names_behind(spec, node)


def names_behind(spec: Spec, formula: Formula) -> set[str]:
    """The signals that a formula reads, directly or through wiring."""
    wirings = {signal.name: signal.wiring for signal in spec.signals if signal.wiring}
    names = names_in(formula)
    for name in names:
        if wiring := wirings.pop(name, None):
            names.extend(names_in(*wiring.bits))
    return set(names)
