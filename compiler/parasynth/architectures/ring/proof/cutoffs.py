"""Cutoffs of token rings (Emerson and Namjoshi, 2003): 2 for one process, 3 for neighbours, 4 for any pair,
and 5 for a pair and a neighbour.

A violation at any size shows in a few blocks of adjacent processes. Under a scheduler, one process can
stand in for each gap between the blocks, so the violation also shows in a ring of at most the cutoff.
Lock-step is one schedule, so a synchronous ring has what its asynchronous twin has.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.formula import COUNTED, Formula, Op, all_of, conjuncts, fold, names_in, postorder
from parasynth_hdl.model.spec import ENABLE, Property, Role, Spec, Timing

from ...proof.indices import FIRST_PROCESS, all_terms, has_operator, signal_terms, sole_process
from ...proof.negation import normal_form
from ...proof.ring_signals import RingSignals
from .demands import Demand
from .local_guarantees import UNIVERSAL_OPERAND
from .timing import counting_process

LARGEST_CUTOFF = 6


def cutoff(formula: Formula) -> int | None:
    """By the shape alone: each block of processes, and a gap after it. None if the shape has no cutoff."""
    size = fold(normal_form(formula), _quantified_blocks)
    constants = [term for term in all_terms(formula) if term.var is None]
    # The stand-in for a gap that holds process 0 is process 0, so a comparison with 0 needs no block.
    if constants and (constants != [FIRST_PROCESS] or FIRST_PROCESS in signal_terms(formula)) and size is not None:
        size += _block([0, *(term.offset for term in constants)])
    return size if size and size <= LARGEST_CUTOFF else None


def _block(offsets: Sequence[int]) -> int:
    return max(offsets) - min(offsets) + 2


def _quantified_blocks(node: Formula, inner: list[int | None]) -> int | None:
    sizes = [size for size in inner if size is not None]
    if len(sizes) < len(inner) or node.op is Op.EXISTS:
        return None
    if node.op is Op.FORALL:
        return sizes[0] + _block([term.offset for term in all_terms(node.args[0]) if term.var == node.data])
    if node.op is Op.AND:
        return max(sizes)
    stays_inside = (size for position, size in enumerate(sizes) if position != UNIVERSAL_OPERAND.get(node.op))
    return None if node.op is not Op.OR and any(stays_inside) else sum(sizes)


def missed_condition(demand: Demand, spec: Spec, token: TokenMode, template_inputs: Iterable[str]) -> str | None:
    """Why the cutoff theorem does not apply to the demand; None if it does."""
    signals, formula = RingSignals(spec), demand.formula
    read = [signal_of(bit) for bit in template_inputs] + names_in(formula)
    if token is TokenMode.SKIP:
        return "no cutoff covers --token skip"
    if has_operator(formula, Op.AUTOMATON):
        return "no cutoff covers an automaton"
    if has_operator(formula, *COUNTED):
        return "no cutoff covers a bound that counts cycles"
    if shared := [name for name in read if not signals.is_plain_local(name)]:
        return f"no cutoff covers a shared or wired signal such as {shared[0]}"
    if cutoff(formula) is None:
        return "its quantifiers have no cutoff"
    if any(node.op is Op.NEXT and counting_process(node) is None for node in postorder(normal_form(formula))):
        return "no cutoff covers an X that counts cycles"
    if not spec.moore:
        return "the cutoffs need 'semantics moore'"
    if not demand.conditional:
        return "no cutoff covers a guarantee that must hold even where an assumption fails"
    if spec.timing is Timing.SYNCHRONOUS and any(signal.name == ENABLE for signal in spec.signals):
        return f"the cutoffs need a scheduler, and the name {ENABLE} is taken"
    return None


def scheduled_twin(spec: Spec, demands: Iterable[Demand]) -> Spec:
    """The spec to check up to the cutoff: under a scheduler, with the assumptions that a stand-in keeps."""
    signals = RingSignals(spec)
    assumptions = (
        replace(each, formula=all_of(part for part in conjuncts(each.formula) if _is_of_one_process(part, signals)))
        for each in spec.with_role(Role.ASSUME)
    )
    timing = Timing.ASYNCHRONOUS if spec.timing is Timing.SYNCHRONOUS else spec.timing
    return replace(spec, timing=timing, properties=(*assumptions, *as_properties(demands)))


def as_properties(demands: Iterable[Demand]) -> list[Property]:
    """One guarantee for each label."""
    labelled: dict[str, list[Demand]] = {}
    for demand in demands:
        labelled.setdefault(demand.label, []).append(demand)
    return [
        Property(Role.GUARANTEE, label, all_of(each.formula for each in group), unconditional=not group[0].conditional)
        for label, group in labelled.items()
    ]


def _is_of_one_process(assumption: Formula, signals: RingSignals) -> bool:
    process = sole_process(assumption)
    if process is None or process.offset or has_operator(assumption, Op.AUTOMATON, *COUNTED):
        return False
    is_local = all(signals.is_plain_local(name) and signals.is_template_signal(name) for name in names_in(assumption))
    return is_local and set(all_terms(assumption)) <= {process, FIRST_PROCESS}
