"""Written templates become values, with the conditions on guards that every cutoff rests on."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.guarded.signals import has_leader, own_inputs, own_outputs
from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.model.formula import TRUE, Formula, Op, conjuncts
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.guarded import GuardedState, GuardedTemplate, GuardedTemplates, Move
from parasynth_hdl.model.spec import Guards, Kind, Signal, Spec
from parasynth_hdl.text import read_text

from ..expansion import Expansion
from ..source import Source, did_you_mean, quoted
from ..syntax import Node, repeated, report_twice
from .evaluation import Evaluator, Scope
from .parsing.expressions import FormulaParser
from .parsing.templates import NO_OTHER, SOME_OTHER, MoveLine, StateLine, TemplateLines, parse_template_statement
from .values.kinds import Value


def read_templates(path: str | os.PathLike[str], spec: Spec) -> Spec:
    """The spec with the templates of a file that holds nothing else."""
    source = Source(read_text(path, MAX_SPEC_BYTES), os.fspath(path))
    parser = FormulaParser(source)
    lines: list[TemplateLines] = []
    while parser.token or not lines:
        parse_template_statement(parser, lines)
        parser.expect(";", "at the end of the statement")
    return with_templates(source, spec, lines, dict(spec.parameters))


def with_templates(source: Source, spec: Spec, lines: Sequence[TemplateLines], constants: Mapping[str, Value]) -> Spec:
    if not lines:
        return spec
    _check_roles(source, spec, lines)
    for name, first in repeated(template.name for template in lines):
        report_twice(source, f"the template {quoted(name.text)} is declared", name, first)
    for name, first in repeated(state.name for template in lines for state in template.states):
        report_twice(source, f"the state {quoted(name.text)} is declared", name, first)
    read = {each.worker: _TemplateReader(source, spec, lines, each, constants).read() for each in lines}
    source.raise_reported()
    return replace(spec, written=GuardedTemplates(read[True], read.get(False)))


def _check_roles(source: Source, spec: Spec, lines: Sequence[TemplateLines]) -> None:
    at = lines[0].name.at
    if spec.kind is not Kind.GUARDED:
        raise source.error("only a guarded system has written templates", at)
    workers, leaders = ([each for each in lines if each.worker == worker] for worker in (True, False))
    for extra in (*workers[1:], *leaders[1:]):
        cause = "a guarded system has one template for its workers, NAME[n], and at most one for a leader, NAME"
        raise source.error(cause, extra.name.at)
    if not workers:
        raise source.error("the workers' template is missing: write it as 'template NAME[n];'", at)
    if has_leader(spec) and not leaders:
        raise source.error("signals without [n] belong to a leader, whose template is missing: 'template NAME;'", at)
    for template in lines:
        if not template.states:
            raise source.error(f"the template {quoted(template.name.text)} has no state", template.name.at)


class _TemplateReader:
    def __init__(
        self,
        source: Source,
        spec: Spec,
        lines: Sequence[TemplateLines],
        own: TemplateLines,
        constants: Mapping[str, Value],
    ) -> None:
        self._source, self._spec, self._own, self._constants = source, spec, own, constants
        self._states = [state.name.text for template in lines for state in template.states]
        self._initial = {template.states[0].name.text for template in lines}

    def read(self) -> GuardedTemplate:
        states, moves = [], []
        for state in self._own.states:
            with self._source.reporting():
                states.append(self._state(state))
        for move in self._own.moves:
            with self._source.reporting():
                moves.append(self._move(move))
        return GuardedTemplate(self._own.name.text, tuple(states), tuple(moves))

    def _state(self, line: StateLine) -> GuardedState:
        literals: list[Formula] = []
        for node in line.high:
            value = self._condition(node, own_outputs(self._spec, self._own.worker), "a state sets only the outputs")
            literals += conjuncts(value)
            for literal in literals:
                if Op.ATOM not in (literal.op, (~literal).op) or ~literal in literals:
                    raise self._source.error("expected outputs with one value each, as in 'busy, mode == 2'", node.at)
        return GuardedState(line.name.text, tuple(dict.fromkeys(each.name for each in literals if each.op is Op.ATOM)))

    def _move(self, line: MoveLine) -> Move:
        for end in (line.source, line.target):
            self._check_state(end, [state.name.text for state in self._own.states])
        inputs = own_inputs(self._spec, self._own.worker)
        when = self._condition(line.when, inputs, "a move reads only the inputs") if line.when else TRUE
        return Move(line.source.text, line.target.text, when, self._guard(line.guard) if line.guard else ())

    def _guard(self, guard: Node) -> tuple[str, ...]:
        conjunctive = self._spec.guards is Guards.CONJUNCTIVE
        wanted = NO_OTHER if conjunctive else SOME_OTHER
        if guard.text != wanted:
            cause = f"a {self._spec.guards} system's guards read 'if {wanted} in': no cutoff covers a mix of both kinds"
            raise self._source.error(cause, guard.at)
        for state in guard.args:
            self._check_state(state, self._states)
            if conjunctive and state.text in self._initial:
                cause = (
                    f"{quoted(state.text)} is an initial state, and the cutoffs need conjunctive guards to allow those"
                )
                raise self._source.error(cause, state.at)
        return tuple(dict.fromkeys(state.text for state in guard.args))

    def _check_state(self, name: Node, known: list[str]) -> None:
        if name.text in self._states and name.text not in known:
            raise self._source.error(f"{quoted(name.text)} is a state of the other template", name.at)
        if name.text not in known:
            raise self._source.error(f"unknown state {quoted(name.text)}{did_you_mean(name.text, known)}", name.at)

    def _condition(self, node: Node, signals: Sequence[Signal], rule: str) -> Formula:
        """A Boolean formula over the template bits of these signals."""
        evaluator = Evaluator(Expansion(self._source), {})
        evaluator.constants.update(self._constants)
        evaluator.signals.update((signal.name, replace(signal, per_process=False)) for signal in signals)
        for part in node.walk():
            if part.kind == "name" and not evaluator.knows(part.text):
                raise self._foreign(part, rule) or evaluator.unknown(part, ())
        formula = evaluator.formula(node, Scope())
        if formula.temporal or formula.branching:
            raise self._source.error("a template takes no temporal operator", node.at)
        return ground(formula, 1)

    def _foreign(self, name: Node, rule: str) -> InputError | None:
        if all(signal.name != name.text for signal in self._spec.signals):
            return None
        owner = "its own worker" if self._own.worker else "the leader"
        return self._source.error(f"{rule} of {owner}, and {quoted(name.text)} is not one", name.at)
