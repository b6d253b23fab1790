"""Ground formulas to and from Spot.

Spot's parser reads `Gnt` as `G nt`, so formulas cross as objects and never as text. An atomic
proposition is named after its bit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

import spot
from spot import buddy

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, atom, branch_formula, build, fold, postorder, until
from parasynth_hdl.unrolling import unrolled

T = TypeVar("T")

SpotFormula: TypeAlias = Any
SpotAutomaton: TypeAlias = Any
Label: TypeAlias = Any  # a BuDDy BDD over atomic propositions
Cube: TypeAlias = dict[str, bool]

_TO_SPOT = {
    Op.TRUE: spot.formula.tt,
    Op.FALSE: spot.formula.ff,
    Op.NOT: spot.formula.Not,
    Op.XOR: spot.formula.Xor,
    Op.IMPLIES: spot.formula.Implies,
    Op.IFF: spot.formula.Equiv,
    Op.NEXT: spot.formula.X,
    Op.EVENTUALLY: spot.formula.F,
    Op.ALWAYS: spot.formula.G,
    Op.UNTIL: spot.formula.U,
    Op.WEAK_UNTIL: spot.formula.W,
    Op.RELEASE: spot.formula.R,
}
_FROM_SPOT = {
    spot.op_tt: Op.TRUE,
    spot.op_ff: Op.FALSE,
    spot.op_Not: Op.NOT,
    spot.op_And: Op.AND,
    spot.op_Or: Op.OR,
    spot.op_Xor: Op.XOR,
    spot.op_Implies: Op.IMPLIES,
    spot.op_Equiv: Op.IFF,
    spot.op_X: Op.NEXT,
    spot.op_F: Op.EVENTUALLY,
    spot.op_G: Op.ALWAYS,
    spot.op_U: Op.UNTIL,
    spot.op_W: Op.WEAK_UNTIL,
    spot.op_R: Op.RELEASE,
}


def to_spot(formula: Formula) -> SpotFormula:
    """A ground LTL formula with no `Op.AUTOMATON`."""

    def combine(node: Formula, args: list[SpotFormula]) -> SpotFormula:
        if node.op is Op.ATOM:
            return spot.formula.ap(node.name)
        if node.op is Op.AND:
            return spot.formula.And(args)
        if node.op is Op.OR:
            return spot.formula.Or(args)
        if node.op not in _TO_SPOT:
            raise ValueError(f"{node.op.value} is no LTL operator")
        return _TO_SPOT[node.op](*args)

    return fold(unrolled(formula, "an automaton"), combine)


def from_spot(root: SpotFormula) -> Formula:
    done: dict[SpotFormula, Formula] = {}
    stack = [root]
    while stack:
        node = stack[-1]
        children = list(node)
        if waiting := [child for child in children if child not in done]:
            stack.extend(waiting)
            continue
        args = [done[child] for child in children]
        if node.kind() == spot.op_ap:
            done[node] = atom(node.ap_name())
        elif node.kind() == spot.op_M:
            done[node] = until(args[1], args[0] & args[1])
        else:
            done[node] = build(_FROM_SPOT[node.kind()], args)
        stack.pop()
    return done[root]


def has_automaton(formula: Formula) -> bool:
    return any(node.op is Op.AUTOMATON for node in postorder(formula))


def translate(formula: Formula, *preferences: str) -> SpotAutomaton:
    """An automaton for a ground formula. `preferences` are those of `spot.translate`, such as "Buchi".

    An `Op.AUTOMATON` may stand under Boolean operators only.
    """
    if has_automaton(formula):
        return spot.postprocess(_composed(formula, True), *preferences)
    converted = to_spot(formula)
    if converted.is_syntactic_safety():
        # Spot first hides Boolean subformulas behind fresh propositions. In a formula that counts, choices
        # that excluded each other then no longer do, and the automaton on the way is exponential.
        direct = spot.translate(converted, "low", xargs="relabel-bool=0,relabel-overlap=0,wdba-minimize=0")
        if spot.is_deterministic(direct):
            return spot.postprocess(direct, *preferences)
    return spot.translate(converted, *preferences)


def _composed(formula: Formula, positive: bool) -> SpotAutomaton:
    if not has_automaton(formula):
        return spot.translate(to_spot(formula if positive else ~formula))
    match formula.op:
        case Op.AUTOMATON:
            leaf = _instantiated(formula)
            return leaf if positive else spot.complement(leaf)
        case Op.NOT:
            return _composed(formula.args[0], not positive)
        case Op.IMPLIES:
            return _composed(~formula.args[0] | formula.args[1], positive)
        case Op.IFF | Op.XOR:
            a, b = formula.args
            return _composed(a & b | ~a & ~b, positive == (formula.op is Op.IFF))
        case Op.AND | Op.OR:
            product = spot.product if positive == (formula.op is Op.AND) else spot.product_or
            result, *others = (_composed(arg, positive) for arg in formula.args)
            for other in others:
                result = product(result, other)
            return result
    raise InputError(f"an automaton cannot stand under {formula.op.value}")


def _instantiated(leaf: Formula) -> SpotAutomaton:
    """The leaf's automaton, with each proposition replaced by its operand."""
    source = spot.automaton(leaf.data if leaf.data.endswith("\n") else leaf.data + "\n")
    if not source.is_existential():
        source = spot.remove_alternation(source)
    result = spot.make_twa_graph(source.get_dict())
    operands = {ap.ap_name(): to_label(arg, result) for ap, arg in zip(source.ap(), leaf.args, strict=True)}
    result.copy_acceptance_of(source)
    result.new_states(source.num_states())
    result.set_init_state(source.get_init_state_number())
    convert = label_folder(
        source, buddy.bddtrue, buddy.bddfalse, lambda name, *rest: buddy.bdd_ite(operands[name], *rest)
    )
    for edge in source.edges():
        if (label := convert(edge.cond)) != buddy.bddfalse:
            result.new_edge(edge.src, edge.dst, label, edge.acc)
    return result


def to_label(formula: Formula, automaton: SpotAutomaton) -> Label:
    """A Boolean formula as an edge label. Its bits become propositions of `automaton`."""
    for node in postorder(formula):
        if node.op is Op.ATOM:
            automaton.register_ap(spot.formula.ap(node.name))
    return spot.formula_to_bdd(to_spot(formula), automaton.get_dict(), automaton)


def proposition_names(automaton: SpotAutomaton) -> Mapping[int, str]:
    """The bit that each BuDDy variable of the automaton stands for."""
    dictionary = automaton.get_dict()
    return {dictionary.varnum(ap): ap.ap_name() for ap in automaton.ap()}


def label_folder(automaton: SpotAutomaton, true: T, false: T, branch: Callable[[str, T, T], T]) -> Callable[[Label], T]:
    """A function that rebuilds labels of `automaton` with `branch(bit, if high, if low)`, once per BDD node."""
    names = proposition_names(automaton)
    # Holding the label keeps BuDDy from reusing its number.
    done = {buddy.bddtrue.id(): (true, buddy.bddtrue), buddy.bddfalse.id(): (false, buddy.bddfalse)}

    def convert(label: Label) -> T:
        key = label.id()
        if key not in done:
            high, low = convert(buddy.bdd_high(label)), convert(buddy.bdd_low(label))
            done[key] = branch(names[buddy.bdd_var(label)], high, low), label
        return done[key][0]

    return convert


def label_cubes(label: Label, automaton: SpotAutomaton) -> Iterator[Cube]:
    """An irredundant sum of products. The cubes may overlap."""
    names = proposition_names(automaton)
    cover = spot.minato_isop(label)
    while (rest := cover.next()) != buddy.bddfalse:
        cube: Cube = {}
        while rest != buddy.bddtrue:
            high = buddy.bdd_high(rest)
            value = cube[names[buddy.bdd_var(rest)]] = high != buddy.bddfalse
            rest = high if value else buddy.bdd_low(rest)
        yield cube


def label_formulas(automaton: SpotAutomaton) -> Callable[[Label], Formula]:
    """A function from labels to formulas that are linear in the size of the BDD."""
    return label_folder(automaton, TRUE, FALSE, branch_formula)
