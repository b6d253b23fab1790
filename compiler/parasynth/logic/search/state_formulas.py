"""CTL* as LTL over claims: each `A` or `E` subformula becomes a bit that a state may raise only if it holds there.

Negations are moved inside the quantifiers, so every formula is monotone in the claims and a claim
need not be raised where it is true. This is the bottom-up labelling of Emerson and Lei (1987).
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import PATH_QUANTIFIERS, Formula, Op, atom, build, postorder


@dataclass(frozen=True)
class StateFormula:
    """`A path` or `E path`. The path formula is LTL over the bits and the claims of inner state formulas."""

    claim: str
    universal: bool
    path: Formula


def unused_prefix(bits: Iterable[str]) -> str:
    """A start for new names, which none of `bits` has."""
    taken = tuple(bits)
    prefix = "ctl_"
    while any(bit.startswith(prefix) for bit in taken):
        prefix += "_"
    return prefix


class Labeller:
    """Takes the path quantifiers out of formulas, and collects them with the inner ones first."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._found: dict[tuple[bool, Formula], StateFormula] = {}

    def state_formulas(self, *roots: Formula) -> tuple[StateFormula, ...]:
        """Those that `roots` depend on."""
        needed = set(postorder(*roots))
        kept = []
        for each in reversed(self._found.values()):
            if atom(each.claim) in needed:
                kept.append(each)
                needed.update(postorder(each.path))
        return tuple(reversed(kept))

    def claim(self, universal: bool, path: Formula) -> Formula:
        if path.op in (Op.TRUE, Op.FALSE):
            return path
        fresh = StateFormula(f"{self._prefix}{'all' if universal else 'some'}{len(self._found)}", universal, path)
        return atom(self._found.setdefault((universal, path), fresh).claim)

    def stronger(self, formula: Formula) -> Formula:
        """An LTL formula that implies `formula`, and equals it when exactly the true claims are raised."""
        return self._bounds(formula)[0]

    def weaker(self, formula: Formula) -> Formula:
        """An LTL formula that `formula` implies, and equals it when exactly the true claims are raised."""
        return self._bounds(formula)[1]

    def _bounds(self, root: Formula) -> tuple[Formula, Formula]:
        bounds: dict[Formula, tuple[Formula, Formula]] = {}
        for node in postorder(root):
            bounds[node] = self._combine(node, [bounds[arg] for arg in node.args]) if node.branching else (node, node)
        return bounds[root]

    def _combine(self, node: Formula, args: list[tuple[Formula, Formula]]) -> tuple[Formula, Formula]:
        strong, weak = [pair[0] for pair in args], [pair[1] for pair in args]
        if node.op in PATH_QUANTIFIERS:
            universal = node.op is Op.ALL_PATHS
            return self.claim(universal, strong[0]), ~self.claim(not universal, ~weak[0])
        match node.op:
            case Op.NOT:
                return ~weak[0], ~strong[0]
            case Op.IMPLIES:
                return build(node.op, (weak[0], strong[1])), build(node.op, (strong[0], weak[1]))
            case Op.IFF | Op.XOR:
                surely = strong[0] & strong[1] | ~weak[0] & ~weak[1]
                surely_not = strong[0] & ~weak[1] | ~weak[0] & strong[1]
                return (surely, ~surely_not) if node.op is Op.IFF else (surely_not, ~surely)
            case Op.AUTOMATON:
                raise InputError("A and E cannot stand in an automaton's proposition; they can stand around it")
        return build(node.op, strong, node.data), build(node.op, weak, node.data)


def on_all_paths(root: Formula) -> Formula:
    """A formula with the same meaning under `A`, without the `A`s that the outer one makes needless."""
    opened: dict[Formula, Formula] = {}
    for node in postorder(root):
        if node.op is Op.ALL_PATHS:
            opened[node] = opened[node.args[0]]
        elif node.branching and node.op in (Op.AND, Op.ALWAYS, Op.NEXT):
            parts = [opened[arg] for arg in node.args]
            # An automaton can be translated under Boolean operators only, so its `A` has to stay.
            stays = node.op is not Op.AND and any(inner.op is Op.AUTOMATON for inner in postorder(*parts))
            opened[node] = node if stays else build(node.op, parts)
        else:
            opened[node] = node
    return opened[root]
