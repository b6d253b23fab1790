"""Designs with a selector, and seeded slips in their specs, templates and selectors."""

import functools
from dataclasses import replace

from parasynth.architectures import table
from parasynth.architectures.selector.proof.argument import Argument
from parasynth.architectures.selector.proof.system import system_of
from parasynth.architectures.selector.proof.waits import proved_labels
from parasynth.architectures.selector.search.synthesis import first_try
from parasynth.frontend import parse_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Order
from parasynth_hdl.model.formula import Op, always, atom, build, eventually, next_step, postorder, substitute
from parasynth_hdl.model.spec import Role
from tests.support.arbiters import ARBITERS
from tests.support.rings import example

_TWINS = {Op.AND: Op.OR, Op.OR: Op.AND, Op.FORALL: Op.EXISTS, Op.EXISTS: Op.FORALL, Op.IMPLIES: Op.IFF}
_TWINS |= {Op.ALWAYS: Op.EVENTUALLY, Op.EVENTUALLY: Op.ALWAYS, Op.WEAK_UNTIL: Op.UNTIL}


@functools.cache
def selector_design(name):
    """Of one of `ARBITERS`, or of a shipped spec."""
    spec = parse_spec(ARBITERS[name]) if name in ARBITERS else example(name)
    found = first_try(spec, Options(jobs=1), Deadline.after(3000))
    assert found.design is not None, found.reason
    return found.design


def proved_for_every_n(design):
    return proved_labels(Argument(system_of(design), NEVER, 1), design.spec.claimed)


def model_checked(design, labels, sizes):
    """The claims of plain model checking on these labels."""
    kept = tuple(each for each in design.spec.properties if each.role is Role.ASSUME or each.label in labels)
    return table.check_sizes(design, sizes, NEVER, 1, replace(design.spec, properties=kept))


def with_mutated_guarantees(design, rng, count):
    originals = rng.choices(design.spec.claimed, k=count)
    mutants = [replace(x, label=f"m{k}", formula=_mutated(x.formula, rng)) for k, x in enumerate(originals)]
    return replace(design, spec=replace(design.spec, properties=(*design.spec.with_role(Role.ASSUME), *mutants)))


def _mutated(formula, rng):
    node = rng.choice(list(postorder(formula)))
    options = [~node, next_step(node), rng.choice((always, eventually))(node)]
    if node.op in _TWINS:
        options += [build(_TWINS[node.op], node.args, node.data)] * 3
    if node.op in (Op.AND, Op.OR, Op.IMPLIES, Op.NEXT, Op.EVENTUALLY):
        options += node.args
    if node.op is Op.ATOM and (process := node.data.process):
        places = [process._replace(offset=process.offset + step) for step in (1, -1)]
        places += [process._replace(var=None, offset=number) for number in (0, 1, -1)]
        options += [atom(node.name, place, node.data.bit) for place in places]
    return substitute(formula, {node: rng.choice(options)})


def with_mutated_hardware(design, rng):
    """A slip in one template or in the selector, or an assumption less."""
    assumed = design.spec.with_role(Role.ASSUME)
    if assumed and rng.random() < 0.15:
        dropped = rng.choice(assumed)
        kept = tuple(each for each in design.spec.properties if each is not dropped)
        return replace(design, spec=replace(design.spec, properties=kept))
    if rng.random() < 0.25:
        classes = list(design.selector.classes)
        classes[rng.randrange(len(classes))] = rng.choice(list(Order))
        winners = 1 if Order.SOLE in classes else rng.choice((1, 1, 2))
        return replace(design, selector=replace(design.selector, classes=tuple(classes), winners=winners))
    templates = list(design.templates)
    place = rng.randrange(len(templates))
    templates[place] = replace(templates[place], controller=_slipped(templates[place].controller, rng))
    return replace(design, templates=tuple(templates))


def _slipped(controller, rng):
    source, circuit = controller.circuit, Aig()
    sources = {literal: circuit.add_input(name) for name, literal in source.inputs.items()}
    sources |= {latch.literal: circuit.add_latch(latch.name, latch.reset).literal for latch in source.latches}
    copied, resets = circuit.copy_gates(source, sources), controller.resets
    roots = [copied[each] for each in (*source.outputs.values(), *(latch.next for latch in source.latches))]
    if rng.random() < 0.4:
        # A memory of its own makes faults that only some runs show.
        memory = circuit.add_latch("memory")
        memory.next = circuit.or_(*(rng.choice(list(sources.values())) ^ rng.randrange(2) for _ in range(2)))
        sources[-1], resets = memory.literal, ((*resets[0], False),)
        roots.append(memory.next)
    place, other = rng.randrange(len(roots)), rng.choice(list(sources.values())) ^ rng.randrange(2)
    roots[place] = rng.choice((circuit.and_, circuit.or_))(roots[place], other)
    circuit.outputs = dict(zip(source.outputs, roots, strict=False))
    for latch, following in zip(circuit.latches, roots[len(source.outputs) :], strict=True):
        latch.next = following
    return replace(controller, circuit=circuit, resets=resets, machine=None)
