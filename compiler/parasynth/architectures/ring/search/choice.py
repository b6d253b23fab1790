"""Whether a ring spec has to be a token ring."""

from __future__ import annotations

from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Spec, Timing

from ....options import Options
from ...proof.wired_bits import wiring_formulas


def needs_token(spec: Spec, options: Options) -> bool:
    """The spec speaks of the token or of a scheduler, or a flag asks for one."""
    mentioned = names_in(*(each.formula for each in spec.properties), *wiring_formulas(spec))
    by_flag = options.token_chosen or options.token is TokenMode.SKIP or options.policy.selectors is None
    return by_flag or spec.timing is not Timing.SYNCHRONOUS or not {TOKEN, SEND, RECEIVE}.isdisjoint(mentioned)


def is_left_to_compiler(spec: Spec, options: Options) -> bool:
    """Nor does a flag tune the search for a token ring."""
    selectors = options.policy.selectors
    return selectors is not None and selectors.first and not needs_token(spec, options)
