"""Outputs that belong to no client. No process of a ring drives one, so its wiring must follow from an assertion.

- `busy == |grant` leaves one way to drive `busy`.
- `grant[i] |-> data == source[i]` and `grant[i] |-> index == i` leave the value open only while nobody is granted. If
  nothing else reads the output, and grants are exclusive, then a multiplexer is as good as any other choice.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from parasynth_hdl.model.formula import (
    Formula,
    Index,
    Op,
    always,
    atom,
    conjuncts,
    exists,
    forall,
    implies,
    names_in,
    points_at,
    same_index,
)
from parasynth_hdl.model.spec import Property, Role, Signal, Spec, Wiring

from ...source import quoted
from ..temporal.past import map_atoms
from .dependence import OneSizeOnly
from .indices import plainly_named


def with_shared_outputs(spec: Spec, indices: Collection[str]) -> Spec:
    """Of `indices`, each holds a client's number, and `name[i]` stands for `name == i`."""
    shared = [each for each in spec.synthesized if not each.per_process or each.name in indices]
    for output in shared:
        wired = (
            None if spec.moore else _by_equation(spec, output) or _by_selection(spec, output, output.name in indices)
        )
        if wired is None or {each.name for each in shared} & spec.cone(*wired.signal(output.name).definition):
            assert output.position is not None
            raise OneSizeOnly(f"the output {quoted(output.name)}, which no 'assign' drives,", output.position)
        spec = wired
    return spec


def _wired(spec: Spec, output: Signal, wiring: Wiring) -> Spec:
    signal = replace(output, wiring=wiring, per_process=False)
    return replace(spec, signals=tuple(signal if each is output else each for each in spec.signals))


def _other_side(same: Formula, bit: Formula) -> Formula | None:
    if same.op is Op.IFF and not same.temporal and bit in same.args:
        return same.args[same.args[0] is bit]
    return None


def _by_equation(spec: Spec, output: Signal) -> Spec | None:
    invariants = (part.args[0] for each in spec.claimed for part in conjuncts(each.formula) if part.op is Op.ALWAYS)
    value = next(filter(None, (_other_side(each, atom(output.name)) for each in invariants)), None)
    return None if value is None else _wired(spec, output, Wiring((value,)))


def _by_selection(spec: Spec, output: Signal, is_index: bool) -> Spec | None:
    readers = [each for each in spec.properties if output.name in spec.cone(each.formula)]
    if len(readers) != 1 or (found := _selection(spec, readers[0])) is None:
        return None
    (variable, selected, then), claim = found, readers[0]
    if is_index:
        if then is not atom(output.name, Index(variable)):
            return None
        wiring = Wiring((selected,), variable, lowest=True)
        formula = map_atoms(claim.formula, lambda bit: points_at(bit.name, bit.data.process) if bit is then else bit)
    else:
        bits = [atom(output.name, None, bit) for bit in ([None] if output.width is None else range(output.width))]
        parts = then.args if then.op is Op.AND else (then,)
        sources = [source for part, bit in zip(parts, bits, strict=False) if (source := _other_side(part, bit))]
        if not len(sources) == len(parts) == len(bits):
            return None
        wiring, formula = Wiring(tuple(exists(variable, selected & each) for each in sources)), claim.formula
    proved = replace(claim, role=Role.PROVE, formula=formula)
    return replace(
        _wired(spec, output, wiring), properties=tuple(proved if each is claim else each for each in spec.properties)
    )


def _selection(spec: Spec, claim: Property) -> tuple[str, Formula, Formula] | None:
    """The parts of `forall i: G (selected -> then)`, if another assertion lets only one `i` be selected."""
    root = claim.formula
    if claim.role is Role.ASSUME or root.op is not Op.FORALL or root.args[0].op is not Op.ALWAYS:
        return None
    body = root.args[0].args[0]
    if body.op is not Op.IMPLIES or body.temporal:
        return None
    selected, then = body.args
    claims = {part for each in spec.claimed for part in conjuncts(each.formula)}
    taken = [each.name for each in spec.signals]
    for name in names_in(selected):
        one, other = Index("one "), Index("other ")
        apart = implies(~same_index(one, other), always(~(atom(name, one) & atom(name, other))))
        is_exclusive = plainly_named(forall("one ", forall("other ", apart)), taken) in claims
        if is_exclusive and atom(name, Index(root.data)) in conjuncts(selected):
            return root.data, selected, then
    return None
