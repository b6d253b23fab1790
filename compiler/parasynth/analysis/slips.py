"""Every warning that needs no circuit. The same spec gets the same ones on any machine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.wording import SpecWarning

from .brackets import Misreading, WrittenSpec
from .first_cycle import first_cycle_only
from .naming import named
from .vacuity import always_true, contradictory_assumptions, implied_by_assumptions


def slips(spec: Spec) -> list[SpecWarning]:
    """At most one for each label, but for misread operators, in the order of the text."""
    empty = {warning.label: warning for warning in always_true(spec)}
    rest = replace(spec, properties=tuple(each for each in spec.properties if each.label not in empty))
    for warning in list(contradictory_assumptions(rest)) or implied_by_assumptions(rest):
        empty[warning.label] = warning
    found = list(_as_written(spec, empty)) if spec.text and spec.text.format == ".spec" else list(empty.values())
    order = {each.label: place for place, each in enumerate(spec.properties)}
    return sorted(found, key=lambda warning: order[warning.label])


def _as_written(spec: Spec, empty: dict[str, SpecWarning]) -> Iterator[SpecWarning]:
    """Only a `.spec` is typed by people who may expect another precedence, or an implicit `G`."""
    assert spec.text is not None and spec.position is not None
    written, explained = WrittenSpec(spec.text.text, spec.position.file), set(empty)
    for each in spec.properties:
        misread: list[Misreading] = list(written.misreadings(each.position))
        if emptiness := empty.get(each.label):
            yield replace(emptiness, cause=f"{emptiness.cause}: {misread.pop(0).explanation}") if misread else emptiness
        for one in misread:
            yield SpecWarning(f"in {named(each)}, {one.explanation}", one.position, each.label)
        if misread or written.names_first_cycle(each.position):
            explained.add(each.label)
    yield from first_cycle_only(spec, explained)
