"""Properties of data are proved of its first bit alone.

The reader lets through only routing that treats all bits alike, and properties that say the same of each bit alone.
If no template reads data, then a run that breaks a property at some bit breaks it at the first, once that bit of each
input is copied to all its others. The check still compares every bit of the wiring with its definition.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import Formula, Op, all_of, conjuncts, names_in, postorder
from parasynth_hdl.model.spec import Property, Spec


def with_first_data_bit(design: Design) -> Design:
    """The design's spec must come from a reader."""
    data = {signal.name for signal in design.spec.signals if signal.width_parameter}
    read = (signal_of(port) for each in design.templates for port in each.controller.circuit.inputs)
    if not data or not data.isdisjoint(read):
        return design
    return replace(design, spec=about_first_bit(design.spec))


def about_first_bit(spec: Spec) -> Spec:
    data = {signal.name for signal in spec.signals if signal.width_parameter}

    def is_kept(part: Formula) -> bool:
        return not any(node.op is Op.ATOM and node.name in data and node.data.bit for node in postorder(part))

    def narrowed(each: Property) -> Property:
        if data.isdisjoint(names_in(each.formula)):
            return each
        return replace(each, formula=all_of(filter(is_kept, conjuncts(each.formula))))

    return replace(spec, properties=tuple(map(narrowed, spec.properties)))
