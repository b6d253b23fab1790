"""A machine's spec as a ring's: the same ports, and at the machine's size the same meaning.

Conjuncts that are indexed already stay as they are. Those that name processes by number must add up to indexed
ones, as exclusions or as whole families, or else name process 0 alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, Formula, Index, Op, all_of, atom, conjuncts, exists
from parasynth_hdl.model.spec import Direction, Kind, Property, Role, Signal, Spec, Wiring

from ...proof.indices import has_operator
from .exclusion import exclusions
from .families import families
from .processes import expanded, numbered_processes


def ring_form(spec: Spec) -> Spec | None:
    wiring = [bit for signal in spec.signals if signal.wiring for bit in signal.wiring.bits]
    if spec.registers or any(any(numbered_processes(bit)) for bit in wiring):
        return None
    n = spec.size or 1
    groups: dict[tuple[Role, bool], list[Property]] = {}
    for each in spec.properties:
        if each.role is not Role.PROVE:
            groups.setdefault((each.role, each.under_assumptions), []).append(each)
    formulas: dict[str, Formula] = {}
    for group in groups.values():
        indexed = _indexed([each.formula for each in group], n)
        if indexed is None:
            return None
        formulas |= {each.label: formula for each, formula in zip(group, indexed, strict=True)}
    properties = tuple(replace(each, formula=formulas.get(each.label, each.formula)) for each in spec.properties)
    return replace(spec, kind=Kind.RING, size=None, signals=tuple(_ring_signals(spec)), properties=properties)


def _indexed(formulas: Sequence[Formula], n: int) -> list[Formula] | None:
    """Formulas that name no process but 0. Each implies its original, and together they mean the same."""
    parts = [_parts(formula, n) for formula in formulas]
    numbered = list(dict.fromkeys(part for each in parts for part in each if _is_numbered(part)))
    covering = exclusions(numbered, n)
    covering |= families([part for part in numbered if part not in covering], n)
    if any(part not in covering and any(numbered_processes(part)) for part in numbered):
        return None
    return [all_of(covering.get(part, part) for part in each) for each in parts]


def _parts(formula: Formula, n: int) -> list[Formula]:
    """Its conjuncts. If it singles out any process but 0, those that number a process lose their quantifiers."""
    parts = conjuncts(formula)
    if not any(numbered_processes(formula)):
        return parts
    return [piece for part in parts for piece in (conjuncts(expanded(part, n)) if numbered_processes(part) else [part])]


def _is_numbered(part: Formula) -> bool:
    return bool(numbered_processes(part)) and not has_operator(part, *INDEX_QUANTIFIERS, Op.POINTS_AT)


def _ring_signals(spec: Spec) -> Iterator[Signal]:
    """A ring drives only per-process signals, so any other becomes the OR of one copy in each process."""
    taken = {signal.name for signal in spec.signals}
    for signal in spec.signals:
        if signal.per_process or signal.wiring or signal.direction is Direction.INPUT:
            yield signal
            continue
        name = f"{signal.name}_part"
        while name in taken:
            name += "_"
        taken.add(name)
        bits = (None,) if signal.width is None else range(signal.width)
        yield replace(signal, wiring=Wiring(tuple(exists("i", atom(name, Index("i"), bit)) for bit in bits)))
        yield Signal(name, Direction.LOCAL, True, signal.width, position=signal.position)
