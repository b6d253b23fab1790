"""A TLSF text becomes the Spec of one machine."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from parasynth_hdl.limits import MAX_WIDTH
from parasynth_hdl.model.formula import atom
from parasynth_hdl.model.spec import Direction, Kind, Signal, Spec

from ..expansion import Expansion, check_overrides
from ..labels import design_name
from ..source import Source, quoted
from ..syntax import Node, repeated, report_twice
from .evaluation import Evaluator
from .meaning import Entry, properties_of, retargeted
from .sections import Definition, Enumeration, Sections, SignalLine, parse_sections
from .values import Bus, EnumValue

_BIT_SYMBOL = re.compile(r"(.+)_(0|[1-9][0-9]{0,8})")


def read(source: Source, overrides: Mapping[str, int]) -> Spec:
    sections = parse_sections(source)
    check_overrides(overrides, [each.name.text for each in sections.parameters], source.file)
    definitions = {each.name.text: each for each in (*sections.parameters, *sections.definitions)}
    evaluator = Evaluator(Expansion(source), definitions)
    _check_names(sections, evaluator)
    source.raise_reported()

    evaluator.globals.update(overrides)
    for enumeration in sections.enumerations:
        for name, patterns in enumeration.values:
            evaluator.globals[name.text] = EnumValue(name.text, tuple(patterns))
    parameters = tuple((each.name.text, evaluator.number(each.name)) for each in sections.parameters)
    signals = _declare_signals(sections, evaluator)
    entries = _entries(sections, evaluator)
    source.raise_reported()

    if sections.moore_semantics != sections.moore_target:
        delayed = Direction.INPUT if sections.moore_semantics else Direction.OUTPUT
        entries = retargeted(entries, {signal.name for signal in signals if signal.direction is delayed})
    return Spec(
        name=design_name(source.file),
        kind=Kind.MACHINE,
        signals=signals,
        properties=properties_of(entries, sections.strict),
        moore=sections.moore_target,
        size=evaluator.operations.size,
        parameters=parameters,
        underscore_symbols=True,
        position=source.position(sections.at),
    )


def _check_names(sections: Sections, evaluator: Evaluator) -> None:
    source, definitions = evaluator.source, [*sections.parameters, *sections.definitions]
    names = [each.name for each in definitions] + [each.name for each in sections.signals]
    names += [name for enumeration in sections.enumerations for name, _ in enumeration.values]
    scopes = [sorted(names, key=lambda name: name.at), [each.name for each in sections.enumerations]]
    for scope in (*scopes, *(each.parameters for each in definitions)):
        for name, first in repeated(scope):
            report_twice(source, f"{quoted(name.text)} is declared", name, first)
    known = {name.text for name in names}
    for definition in definitions:
        local, used = _local_names(definition)
        for node in used:
            if node.text not in known and node.text not in local:
                source.report(evaluator.unknown(node, [*local, *(name.text for name in names)]))


def _local_names(definition: Definition) -> tuple[dict[str, None], list[Node]]:
    """The names that a definition binds anywhere, and all that it uses. A misspelt one is an error even if unused."""
    nodes = [node for case in definition.cases for part in case if part for node in part.walk()]
    bound = [*definition.parameters, *(node for node in nodes if node.kind in ("member", "between"))]
    bound += [name for node in nodes if node.kind == "~" for name in node.args[1].walk()]
    return dict.fromkeys(node.text for node in bound), [node for node in nodes if node.kind in ("name", "call")]


def _declare_signals(sections: Sections, evaluator: Evaluator) -> tuple[Signal, ...]:
    source = evaluator.source
    widths: dict[str, int] = {}
    for line in sections.signals:
        name = line.name.text
        if line.enumeration:
            widths[name] = line.enumeration.width
        elif line.width:
            widths[name] = _width(line.width, evaluator)
        # A later width may be the SIZEOF of this bus.
        evaluator.globals[name] = Bus(name, widths[name]) if name in widths else atom(name)
    size = _size(sections.signals, widths)
    signals = []
    for line in sections.signals:
        name, width = line.name.text, widths.get(line.name.text)
        _check_symbol(line.name, widths, source)
        per_process = size is not None and width == size and line.width is not None and line.width.kind != "number"
        if per_process:
            evaluator.operations.size = widths[name]
            evaluator.globals[name] = Bus(name, widths[name], per_process=True)
        if width != 0:
            position = source.position(line.name.at)
            signals.append(Signal(name, line.direction, per_process, None if per_process else width, None, position))
    evaluator.forget_results()
    return tuple(signals)


def _width(node: Node, evaluator: Evaluator) -> int:
    width = evaluator.number(node)
    if not 0 <= width <= MAX_WIDTH:
        raise evaluator.source.error(f"a bus has 0 to {MAX_WIDTH} bits, but this width is {width}", node.at)
    return width


def _size(lines: Sequence[SignalLine], widths: Mapping[str, int]) -> int | None:
    """The width that the most buses take straight from a name, as `r[n]` does. Outputs break a tie."""
    named = [line for line in lines if line.width and line.width.kind == "name" and widths[line.name.text]]
    votes = Counter(
        widths[line.name.text] for line in sorted(named, key=lambda line: line.direction is Direction.INPUT)
    )
    return votes.most_common(1)[0][0] if votes else None


def _check_symbol(name: Node, widths: Mapping[str, int], source: Source) -> None:
    found = _BIT_SYMBOL.fullmatch(name.text)
    if found and name.text not in widths and int(found[2]) < widths.get(found[1], 0):
        cause = f"{quoted(name.text)} is also the name of bit {found[2]} of the bus {quoted(found[1])}"
        source.report(source.error(cause, name.at))


def _entries(sections: Sections, evaluator: Evaluator) -> list[Entry]:
    source, entries = evaluator.source, []
    for line in sections.formulas:
        with source.reporting():
            entries.append(Entry(line.section, evaluator.formula(line.formula), source.position(line.at)))
    for signal in sections.signals:
        if signal.enumeration:
            entries += _stays_in_enumeration(signal, signal.enumeration, source)
    return entries


def _stays_in_enumeration(line: SignalLine, enumeration: Enumeration, source: Source) -> list[Entry]:
    """A bus of an enumerated type never shows a pattern that has no name."""
    patterns = tuple(pattern for _, patterns in enumeration.values for pattern in patterns)
    if "*" not in "".join(patterns) and len(set(patterns)) == 1 << enumeration.width:
        return []
    named = EnumValue(enumeration.name.text, patterns).shown_on(Bus(line.name.text, enumeration.width).bits)
    return [Entry("require" if line.direction is Direction.INPUT else "assert", named, source.position(line.name.at))]
