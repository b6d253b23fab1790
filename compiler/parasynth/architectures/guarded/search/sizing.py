"""The search over template sizes. Larger templates have larger cutoffs, so both rise together."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.guarded.signals import has_leader, names_behind, own_inputs, own_outputs, template_bits
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import all_of
from parasynth_hdl.model.guarded import GuardedTemplates
from parasynth_hdl.model.spec import Role, Spec

from ....engines.guarded.search import GuardedProblem, Search
from ....engines.guarded.unknowns import Outline
from ....logic.proof.guarded import Case, Fairness, Refusal
from ....logic.proof.omega_translation import TooLarge
from ....options import Options
from ....policy import Bounded
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ....switches import COUNTEREXAMPLES
from ....verdict import Verdict
from ...interface import Synthesis
from ...proof.sizes import check_sizes
from ..proof import cutoffs
from ..proof.ports import plain_spec
from ..proof.requirements import requirements
from ..proof.sizes_up_to_cutoff import Prover, last_size

DEFAULT_MAX_STATES = 5
# Proposals for each pair of sizes unless a time limit ends the search.
_DEFAULT_ROUNDS = 500
_MAX_SIZES_GIVEN_UP = 3
_MAX_INPUT_BITS = 6
_ENCODED_WORKERS = 2


class SizeSearch:
    def __init__(self, spec: Spec, options: Options, deadline: Deadline) -> None:
        assert spec.guards is not None
        self._spec, self._guards, self._options, self._deadline = spec, spec.guards, options, deadline
        self._requirements = requirements(spec, Role.GUARANTEE)
        self._engine = (options.policy.bounded or Bounded()).solver

    def result(self) -> Synthesis:
        """A design of the first sizes that work, or UNKNOWN. Raises TimeoutError."""
        bound = self._options.max_states or DEFAULT_MAX_STATES
        minimal = not any(each.localised for each in self._requirements)
        given_up = 0
        for sizes in self._sizes(bound):
            shown = " + ".join(map(str, sizes))
            progress(f"searching for guarded templates with {shown} states")
            try:
                search = self.search(sizes)
                if design := self._design(search):
                    step = "bounded synthesis of guarded templates, checked up to their cutoffs"
                    return Synthesis(Verdict.REALIZABLE, self._engine, design, minimal, steps=(step,))
            except TooLarge as error:
                return Synthesis(Verdict.UNKNOWN, self._engine, reason=f"the search stopped at {shown} states: {error}")
            minimal &= search.refuted
            given_up += search.gave_up
            if given_up == _MAX_SIZES_GIVEN_UP:
                reason = f"the search for guarded templates gave up at {shown} states; give --max-states and --timeout"
                return Synthesis(Verdict.UNKNOWN, self._engine, reason=reason)
        reason = f"no guarded templates with up to {bound} states each were found; raise --max-states, with a --timeout"
        return Synthesis(Verdict.UNKNOWN, self._engine, reason=reason)

    def _sizes(self, bound: int) -> list[tuple[int, ...]]:
        """The workers' and the leader's, by their sum. Workers are many, so fewer states for them come first."""
        return sorted(itertools.product(range(1, bound + 1), repeat=1 + has_leader(self._spec)), key=sum)

    def _design(self, search: Search) -> Design | None:
        bounded_by_user = self._options.minimal or self._options.max_states is not None
        rounds = None if bounded_by_user and self._deadline.timeout is not None else _DEFAULT_ROUNDS
        while found := search.find(rounds):
            tidied = search.tidied(found, self._options.policy.guarded.tidying.deadline(self._deadline))
            for proposal in dict.fromkeys((tidied, found)):
                design = Design(self._spec, (), guarded=proposal.templates)
                if self._hardware_has_the_runs(design):
                    return design
                search.reject(proposal)
        return None

    def search(self, sizes: Sequence[int]) -> Search:
        """Raises TooLarge."""
        outlines = tuple(self._outline(size, worker=not place) for place, size in enumerate(sizes))
        if COUNTEREXAMPLES in self._options.without:
            problem = self._plain_problem(outlines)
        else:
            problem = GuardedProblem(self._guards, outlines, list(self._first_cases()), (1,))
        return Search(problem, self._judge, self._engine, exhaustive=self._options.minimal)

    def _outline(self, size: int, worker: bool) -> Outline:
        spec = self._spec
        read = names_behind(spec, all_of(each.formula for each in spec.properties if each.role is not Role.PROVE))
        inputs = template_bits(signal for signal in own_inputs(spec, worker) if signal.name in read)
        if len(inputs) > _MAX_INPUT_BITS:
            raise TooLarge(f"synthesis takes at most {_MAX_INPUT_BITS} input bits for each process")
        return Outline("worker" if worker else "leader", inputs, template_bits(own_outputs(spec, worker)), size)

    def _first_cases(self) -> Iterator[tuple[int, Case]]:
        """Each case at its smallest size, where it is cheaper to encode than to learn."""
        for requirement in self._requirements:
            for size in range(1, _ENCODED_WORKERS + 1):
                for case in requirement.cases_at(size):
                    if case.tracked == size:
                        yield size, case

    def _plain_problem(self, outlines: tuple[Outline, ...]) -> GuardedProblem:
        states = outlines[0].size
        cases = [
            (size, case)
            for each in self._requirements
            for size in range(1, last_size(each, states, Fairness.STRONG) + 1)
            for case in each.cases_at(size)
        ]
        last = max(
            cutoffs.global_deadlock_cutoff(self._guards, states),
            cutoffs.local_deadlock_cutoff(self._guards, states, Fairness.STRONG),
        )
        return GuardedProblem(self._guards, outlines, cases, range(1, last + 1))

    def _judge(self, templates: GuardedTemplates) -> Refusal | None:
        return Prover(self._spec, templates, Fairness.UNCONDITIONAL, self._deadline).first_refusal(self._requirements)

    def _hardware_has_the_runs(self, design: Design) -> bool:
        """Hardware has only some of the templates' runs, and perhaps none of those that an E guarantee asks for."""
        wanted = tuple(each.source for each in self._requirements if each.about_some_run)
        if not wanted:
            return True
        sizes = range(1, _ENCODED_WORKERS + 1)
        claims = check_sizes(design, plain_spec(replace(self._spec, properties=wanted)), sizes, self._deadline, 1)
        return all(claim.checked == tuple(sizes) for claim in claims)
