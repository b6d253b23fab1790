"""A bus whose start and `(X bus) == ...` the guarantees give is a register, outside the processes.

This is for rings and networks. The search for one machine finds such buses by itself.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Index, Op, all_of, conjuncts, names_in
from parasynth_hdl.model.spec import Direction, Kind, Process, Property, Register, Role, Signal, Spec, Timing

from ..variables import moved

_OWN = "i"

# For a signal's name and a bit of it: the guarantee's part, and the value that it gives.
_Stated = dict[tuple[str, int], tuple[Formula, Formula]]


def with_stated_registers(spec: Spec, advanced: Collection[str]) -> Spec:
    """`advanced` are the buses that stand whole under an `X`.

    A register keeps its rule when an assumption breaks, which must not be asked of another circuit's ports.
    """
    if spec.kind not in (Kind.RING, Kind.NETWORK) or spec.timing is not Timing.SYNCHRONOUS or not advanced:
        return spec
    resets: _Stated = {}
    steps: _Stated = {}
    for each in spec.with_role(Role.GUARANTEE):
        for part in conjuncts(each.formula):
            for bit, value, is_step in _statements(part):
                (steps if is_step else resets).setdefault((bit.name, bit.data.bit), (part, value))
    registers: dict[Signal, Signal] = {}
    kept: set[Formula] = set()
    for signal in spec.synthesized:
        bits = [(signal.name, place) for place in range(signal.width or 0)]
        is_hidden = signal.direction is Direction.LOCAL or not spec.with_role(Role.ASSUME)
        if signal.name in advanced and is_hidden and bits and all(bit in resets and bit in steps for bit in bits):
            following, reset = (tuple(stated[bit][1] for bit in bits) for stated in (steps, resets))
            if not all(_can_compute(each, following) for each in spec.processes if signal.name in each.drives):
                continue
            registers[signal] = replace(
                signal, register=Register(following, reset, _OWN if signal.per_process else None)
            )
            kept.update(stated[bit][0] for bit in bits for stated in (steps, resets))
    signals = tuple(registers.get(signal, signal) for signal in spec.signals)
    processes = tuple(_reading(each, {signal.name for signal in registers}) for each in spec.processes)
    if not all(each.drives for each in processes):
        return spec
    properties = tuple(_without(each, kept) for each in spec.properties)
    return replace(spec, signals=signals, processes=processes, properties=properties)


def _can_compute(process: Process, following: Sequence[Formula]) -> bool:
    return {*process.reads, *process.drives}.issuperset(names_in(*following))


def _reading(process: Process, registers: Collection[str]) -> Process:
    own = (name for name in process.drives if name in registers and name not in process.reads)
    drives = tuple(name for name in process.drives if name not in registers)
    return replace(process, reads=(*process.reads, *own), drives=drives)


def _statements(part: Formula) -> Iterator[tuple[Formula, Formula, bool]]:
    """A bit and its value at reset or in every next cycle, if the part gives that for all processes."""
    variables, always = [], False
    while part.op in (Op.FORALL, Op.ALWAYS):
        variables += [part.data] * (part.op is Op.FORALL)
        part, always = part.args[0], always or part.op is Op.ALWAYS
    if len(variables) > 1:
        return
    part = moved(part, variables[0], Index(_OWN)) if variables else part
    process = Index(_OWN) if variables else None
    for side, value in _equations(part):
        bit = side.args[0] if always and side.op is Op.NEXT else side
        is_stated = side is not bit if always else value in (TRUE, FALSE)
        if is_stated and bit.op is Op.ATOM and bit.data.process == process and not value.temporal:
            yield bit, value, always


def _equations(formula: Formula) -> list[tuple[Formula, Formula]]:
    if formula.op is Op.IFF:
        left, right = formula.args
        return [(left, right), (right, left)]
    return [(~formula, FALSE) if formula.op is Op.NOT else (formula, TRUE)]


def _without(written: Property, kept: Collection[Formula]) -> Property:
    """With nothing left to synthesize, it is only checked."""
    parts = conjuncts(written.formula) if written.role is Role.GUARANTEE else []
    rest = [part for part in parts if part not in kept]
    if len(rest) == len(parts):
        return written
    return replace(written, formula=all_of(rest)) if rest else replace(written, role=Role.PROVE)
