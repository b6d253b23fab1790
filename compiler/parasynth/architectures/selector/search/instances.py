"""A spec at a small size, and what it asks of a few of its bits. Each answer follows from it, and may be weaker."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from parasynth_hdl.model.bit_names import process_bit
from parasynth_hdl.model.formula import (
    COUNTED,
    TRUE,
    Formula,
    Op,
    all_of,
    atom,
    build,
    conjuncts,
    eventually,
    fold,
    names_in,
)
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Role, Spec

from ...proof.negation import normal_form
from ...proof.ring_signals import RingSignals


@dataclass(frozen=True)
class Instance:
    spec: Spec
    n: int
    read: frozenset[str] = frozenset()  # the wires that are taken as inputs, and not by their definitions

    @functools.cached_property
    def signals(self) -> RingSignals:
        return RingSignals(self.spec)

    @functools.cached_property
    def guarantees(self) -> list[Formula]:
        return self.parts(self.signals.unwired(each.formula, self.read) for each in self.spec.with_role(Role.GUARANTEE))

    @functools.cached_property
    def owners(self) -> Mapping[str, tuple[int | None, str]]:
        """For each bit that a template can read or drive, its process and its name in the template."""
        owners: dict[str, tuple[int | None, str]] = {}
        for signal in self.spec.signals:
            if self.signals.is_template_signal(signal.name):
                processes = range(self.n) if signal.per_process else (None,)
                places = ((process, bit) for process in processes for bit in signal.template_bits())
                owners.update(zip(signal.bits(self.n), places, strict=True))
        return owners

    def parts(self, formulas: Iterable[Formula]) -> list[Formula]:
        """Ground conjuncts in normal form, with no count that grows with n."""
        grounded = (ground(fold(normal_form(each), _at_any_size), self.n) for each in formulas)
        return list(dict.fromkeys(part for each in grounded for part in conjuncts(each)))

    def bit(self, process: int, name: str) -> str:
        """The ground name of a template's bit."""
        return name if self.owners.get(name) == (None, name) else process_bit(name, process)

    def processes_in(self, formula: Formula) -> set[int]:
        found = (self.owners.get(name, (None, ""))[0] for name in names_in(formula))
        return {process for process in found if process is not None}

    def local(self, process: int, parts: Iterable[Formula]) -> list[Formula]:
        """What the parts say of one process, over the bits of its template."""

        def own(name: str) -> Formula | None:
            owner, bit = self.owners.get(name, (-1, ""))
            return atom(bit) if owner in (None, process) else None

        return list(dict.fromkeys(piece for part in parts for piece in conjuncts(_weakened(part, own))))


def wires_about_others(spec: Spec) -> frozenset[str]:
    """Those that a process may read, and whose definitions it cannot work out for itself."""
    instance = Instance(spec, 3)
    signals, named = instance.signals, spec.cone(*(each.formula for each in spec.with_role(Role.GUARANTEE)))
    return frozenset(
        wire.name
        for wire in signals.readable.values()
        if wire.wiring is not None and wire.name in named
        for bit in wire.wiring.bits
        if instance.processes_in(ground(signals.unwired(bit), 3, {wire.wiring.var or "": 1})) - {1}
    )


def _at_any_size(node: Formula, args: list[Formula]) -> Formula:
    if node.op in COUNTED and node.data.grows:
        return eventually(args[0]) if node.op is Op.WITHIN else TRUE
    return build(node.op, args, node.data)


def _weakened(normal: Formula, renamed: Callable[[str], Formula | None]) -> Formula:
    """A literal whose bit has no new name becomes true."""

    def combine(node: Formula, args: list[tuple[Formula, bool]]) -> tuple[Formula, bool]:
        if node.op is Op.ATOM:
            new = renamed(node.name)
            return (TRUE, False) if new is None else (new, True)
        whole = all(kept for _, kept in args)
        if node.op in (Op.NOT, Op.AUTOMATON) and not whole:
            return TRUE, False
        return build(node.op, [arg for arg, _ in args], node.data), whole

    return fold(normal, combine)[0]


def timed(name: str, cycle: int) -> Formula:
    return atom(f"{name}@{cycle}")


def in_window(normal: Formula, cycles: range, kept: Callable[[str, int], bool], at_reset: bool = False) -> Formula:
    """What a formula says of some cycles in a row, over `timed` bits: any such cycles, or the first ones."""

    def combine(node: Formula, args: list[list[Formula]]) -> list[Formula]:
        if node.op is Op.ATOM:
            return [timed(node.name, cycle) if kept(node.name, cycle) else TRUE for cycle in cycles]
        if node.op is Op.NOT:
            return [TRUE if each is TRUE else ~each for each in args[0]]
        if node.op is Op.NEXT:
            return [*args[0][1:], TRUE]
        if node.op is Op.ALWAYS:
            return [all_of(args[0][k:]) for k in range(len(cycles))]
        if node.op in (Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE):
            unrolled = [TRUE]
            for a, b in zip(reversed(args[0]), reversed(args[1]), strict=True):
                unrolled.append(b & (a | unrolled[-1]) if node.op is Op.RELEASE else b | a & unrolled[-1])
            return unrolled[:0:-1]
        if node.op in (Op.AND, Op.OR):
            return [build(node.op, each) for each in zip(*args, strict=True)]
        return [TRUE if node.args else node] * len(cycles)

    later = normal
    while later.op is Op.NEXT and not at_reset:
        later = later.args[0]
    return fold(later, combine)[0] if at_reset or later.op is Op.ALWAYS else TRUE
