"""What holds of guarded templates, and of the hardware that is built from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.guarded import GuardedTemplates
from parasynth_hdl.model.spec import Role, Spec

from ....check.findings import Claim
from ....logic.proof.guarded import Fairness
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ...proof.sizes import check_sizes
from .ports import plain_spec, reading_held_inputs
from .requirements import Requirement, counts_steps, requirements
from .sizes_up_to_cutoff import GLOBAL_DEADLOCK, LOCAL_DEADLOCK, Prover, last_size

# The netlist's states multiply with each worker, and a size beyond the cutoffs adds nothing to the proof.
_SECONDS_UP_TO_CUTOFF = 30.0
_SECONDS_BEYOND_CUTOFF = 3.0
_LARGEST_NETLIST = 8
_LEAST_NETLISTS = 3


def check_templates(spec: Spec, fairness: str, deadline: Deadline) -> list[Claim]:
    """A claim for each guarantee and `prove` line of a spec with written templates, and one for each deadlock."""
    if spec.written is None:
        raise InputError("there is nothing to check: write templates in the spec, or name a file", spec.position)
    return template_claims(spec, spec.written, Fairness(fairness), deadline)


def template_claims(spec: Spec, templates: GuardedTemplates, fairness: Fairness, deadline: Deadline) -> list[Claim]:
    progress("checking the templates up to their cutoffs")
    claims = Prover(spec, templates, fairness, deadline).claims(_of_templates(spec))
    note = "it counts steps, which only the hardware has, and no cutoff covers X"
    return claims + [Claim(label, undecided=(1,), note=note) for label in _about_cycles(spec)]


def _about_cycles(spec: Spec) -> list[str]:
    return [each.label for each in spec.with_role(Role.PROVE) if counts_steps(each.formula)]


def _of_templates(spec: Spec) -> list[Requirement]:
    cycles = _about_cycles(spec)
    properties = tuple(each for each in spec.properties if each.label not in cycles)
    return requirements(replace(spec, properties=properties), Role.GUARANTEE, Role.PROVE)


def sizes_up_to_cutoff(design: Design) -> range:
    assert design.guarded is not None
    states = len(design.guarded.worker.states)
    cutoffs = [last_size(each, states, Fairness.STRONG) for each in _of_templates(design.spec)]
    return range(1, max([_LEAST_NETLISTS, *cutoffs]) + 1)


def prove(design: Design, sizes: Sequence[int], size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """The templates carry the proof for every n, and the netlists show that the hardware follows them."""
    spec, templates = design.spec, design.guarded
    assert templates is not None
    wanted = _of_templates(spec)
    proofs = {claim.label: claim for claim in template_claims(spec, templates, Fairness.STRONG, deadline.share(0.5))}
    existential = {each.source.label for each in wanted if each.about_some_run}
    held = {each.label for each in reading_held_inputs(spec)}
    assumes_held = any(each.label in held for each in spec.with_role(Role.ASSUME))
    proved = all(claim.argument for claim in proofs.values())
    live = bool(proofs[GLOBAL_DEADLOCK].argument and proofs[LOCAL_DEADLOCK].argument)
    claims = []
    for netlist in _netlist_claims(design, sizes, size, proved, deadline, jobs):
        proof = proofs.pop(netlist.label, None)
        claim = netlist if proof is None else _combined(netlist, proof, netlist.label in existential, live)
        if proof is not None and (claim.label in held or assumes_held):
            claim = replace(claim, caveat="over the inputs as each process holds them")
        claims.append(replace(claim, timed=True))
    # What is left are the deadlocks, whose sizes are those of the templates and not of a netlist.
    return [*claims, *(replace(claim, checked=()) if claim.argument else claim for claim in proofs.values())]


def _netlist_claims(
    design: Design, sizes: Sequence[int], size: int | None, proved: bool, deadline: Deadline, jobs: int
) -> list[Claim]:
    """Up to the cutoff, and at `size` if that is quick. It gets more time where no proof covers it."""
    spec, cutoff = plain_spec(design.spec), max(sizes)
    claims = check_sizes(design, spec, sizes, deadline.within(_SECONDS_UP_TO_CUTOFF), jobs)
    if size is None or not cutoff < size <= _LARGEST_NETLIST or any(each.fails_at or each.undecided for each in claims):
        return claims
    seconds = _SECONDS_BEYOND_CUTOFF if proved else _SECONDS_UP_TO_CUTOFF
    beyond = {claim.label: claim for claim in check_sizes(design, spec, [size], deadline.within(seconds), jobs)}
    for claim in claims:
        last = beyond.get(claim.label, claim)
        telling = claim if last.fails_at is None else last
        beyond[claim.label] = replace(telling, checked=tuple(sorted({*claim.checked, *last.checked})))
    return list(beyond.values())


def _combined(netlist: Claim, proof: Claim, existential: bool, live: bool) -> Claim:
    """Every run of the hardware is a strongly fair run of the templates, but not the other way round."""
    if netlist.fails_at is not None:
        return netlist
    if existential:
        return replace(netlist, note="hardware has only some of the templates' runs, so no cutoff carries E over")
    if proof.fails_at is not None:
        return replace(netlist, note=f"under another fair scheduler the templates break it at n = {proof.fails_at}")
    if not live:
        return replace(netlist, note="the hardware follows the cutoffs only if no process is ever stuck")
    return replace(netlist, argument=proof.argument, note=proof.note or netlist.note)
