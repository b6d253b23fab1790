"""What the contract adds about responses, to a design with a selector and to a synchronous token ring."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import conjuncts, grows_with_size, longest_count
from parasynth_hdl.model.spec import Property, Role, Timing

from ....check.findings import Claim
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ...proof.negation import is_safety
from .argument import ARGUMENT, Argument
from .system import System, system_of, token_ring_system
from .verification import has_large_templates
from .waits import Waits, is_response, proved_labels

_SECONDS = 6.0  # of work, for all the waits of a design
_LONGEST_TURN = 100  # cycles; a longer wait would not be found in that time

# Whether the templates of a token ring were shown to keep the token rules, which makes the ring a selector.
_KeepsToken = Callable[[Design, Deadline, int], bool]


def with_responses(
    keeps_token: _KeepsToken, design: Design, claims: Sequence[Claim], deadline: Deadline, jobs: int
) -> list[Claim]:
    """Each response gets its longest wait, and a token ring's bounds that grow with n get their proof."""
    spec, by_label = design.spec, {claim.label: claim for claim in claims}
    open_bounds = [x for x in spec.claimed if grows_with_size(x.formula) and not by_label[x.label].argument]
    open_bounds *= design.selector is None
    responses = [each for each in spec.claimed if any(is_response(spec, part) for part in conjuncts(each.formula))]
    # Looking costs more than it gives where a process may hold on for as long as its inputs please.
    is_costly = design.selector is None or has_large_templates(design)
    if is_costly and not all(is_safety(each.formula) for each in spec.with_role(Role.ASSUME)):
        responses = []
    if longest_count(*(each.formula for each in spec.properties)) > _LONGEST_TURN:
        responses = []
    if not (open_bounds or responses) or any(claim.fails_at is not None for claim in claims):
        return list(claims)
    progress("looking for the longest waits")
    if (system := _system(design, keeps_token, deadline, jobs)) is None:
        return list(claims)
    for label in proved_labels(Argument(system, deadline, jobs), open_bounds) if open_bounds else ():
        by_label[label] = replace(by_label[label], argument=ARGUMENT, note="")
    waits = Waits(Argument(system, deadline.allowing(_SECONDS), jobs))
    with contextlib.suppress(TimeoutError):
        for each in responses:
            if by_label[each.label].argument:
                by_label[each.label] = replace(by_label[each.label], wait=_wait(waits, design, each))
    return list(by_label.values())


def _system(design: Design, keeps_token: _KeepsToken, deadline: Deadline, jobs: int) -> System | None:
    if design.selector is not None:
        return system_of(design)
    if design.spec.timing is not Timing.SYNCHRONOUS or not keeps_token(design, deadline, jobs):
        return None
    return token_ring_system(design)


def _wait(waits: Waits, design: Design, response: Property) -> str:
    parts = [part for part in conjuncts(response.formula) if is_response(design.spec, part)]
    found = [each for part in parts if (each := waits.worst(part, response.under_assumptions))]
    if len(found) < len(parts):
        return ""
    return str(replace(found[0], turn=max(x.turn for x in found), rest=max(x.rest for x in found)))
