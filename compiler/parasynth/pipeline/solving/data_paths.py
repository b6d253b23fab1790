"""Keeps data out of synthesis: the search sees the control alone, and the design gets its data paths back."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import FALSE, TRUE, Op, all_of, conjuncts, names_in, postorder, substitute
from parasynth_hdl.model.spec import Direction, Property, Role, Spec

from ...architectures.interface import Synthesis
from ...verdict import Verdict


def has_data(spec: Spec) -> bool:
    return any(signal.width_parameter for signal in spec.signals)


def control_of(spec: Spec) -> Spec:
    """Drops the parts of assumptions and `prove` lines that speak of data. A guarantee about data is such a line."""
    data = {signal.name for signal in spec.signals if signal.width_parameter}

    def control(written: Property) -> Property:
        if data.isdisjoint(names_in(written.formula)):
            return written
        parts = (part for part in conjuncts(written.formula) if data.isdisjoint(names_in(part)))
        return replace(written, formula=all_of(parts))

    properties = (kept for each in spec.properties if (kept := control(each)) is each or kept.formula is not TRUE)
    signals = tuple(signal for signal in spec.signals if signal.name not in data)
    return replace(spec, signals=signals, properties=tuple(properties))


def with_data(found: Synthesis, spec: Spec) -> Synthesis:
    """What was found for `control_of(spec)`, as an answer for `spec`."""
    if found.design is not None:
        whole = replace(found.design.spec, signals=spec.signals, properties=spec.properties)
        return replace(found, design=replace(found.design, spec=whole))
    if found.verdict is Verdict.UNREALIZABLE and not _zero_data_is_allowed(spec):
        reason = "it is unrealizable without the assumptions about data, which synthesis does not see"
        return Synthesis(Verdict.UNKNOWN, found.engine, reason=reason)
    return found


def _zero_data_is_allowed(spec: Spec) -> bool:
    """Then the environment keeps the dropped assumptions whatever else it does."""
    inputs = {signal.name for signal in spec.with_direction(Direction.INPUT) if signal.width_parameter}
    data = {signal.name for signal in spec.signals if signal.width_parameter}
    parts = (part for each in spec.with_role(Role.ASSUME) for part in conjuncts(each.formula))
    dropped = all_of(part for part in parts if not data.isdisjoint(names_in(part)))
    zeros = {node: FALSE for node in postorder(dropped) if node.op is Op.ATOM and node.name in inputs}
    return substitute(dropped, zeros) is TRUE
