"""Prefix operators in a `.spec` that reach less far, or further, than their author seems to think.

`G req -> F grant` is `(G req) -> F grant`, and `X q == q` is `X (q == q)`. Brackets round either reading settle it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from parasynth_hdl.errors import Position

from ..frontend.expansion import COMPARISONS
from ..frontend.source import Source
from ..frontend.spec.parsing.statements import parse_statements
from ..frontend.syntax import Node
from .quoting import TokenList

_INFIX = frozenset({"&&", "||", "^", "->", "<->", "U", "W", "R"})
_PREFIX = frozenset("!XFGAE")
_TEMPORAL = frozenset("XFGUWRAE") | {"automaton"}


@dataclass(frozen=True)
class Misreading:
    position: Position
    explanation: str


@dataclass(frozen=True)
class _Place:
    """A node, with the way up to its statement."""

    node: Node
    parent: _Place | None = None
    under_always: bool = False


class WrittenSpec:
    """The syntax of a `.spec` text that has been read without error. Properties are known by their position."""

    def __init__(self, text: str, file: str) -> None:
        self._source = Source(text, file)
        statements = parse_statements(self._source)
        self._macros = {each.name.text: each.body for each in statements.macros}
        self._formulas = {self._source.position(each.at): each.formula for each in statements.requirements}

    def names_first_cycle(self, position: Position | None) -> bool:
        """Whether the property has an `X[0]`."""
        bounds = (place.node.args[1:] for place in self._places(position) if place.node.kind == "X")
        return any(bound.kind == "number" and bound.number == 0 for found in bounds for bound in found)

    def misreadings(self, position: Position | None) -> Iterator[Misreading]:
        for place in self._places(position):
            kind, explanation = place.node.kind, None
            if kind == "X":
                explanation = self._next_of_comparison(place.node)
            elif kind == "G" and len(place.node.args) == 1 and not place.under_always:
                explanation = self._short_always(place)
            elif kind == "F":
                explanation = self._short_response(place)
            if explanation:
                yield Misreading(self._source.position(place.node.at), explanation)

    def _places(self, position: Position | None) -> Iterator[_Place]:
        """Also in the macros that the property calls, each once."""
        stack = [_Place(self._formulas[position])] if position in self._formulas else []
        called = set()
        while stack:
            yield (place := stack.pop())
            node = place.node
            under_always = place.under_always or (node.kind == "G" and len(node.args) == 1)
            stack += [_Place(arg, place, under_always) for arg in reversed(node.args)]
            if self._is_call(node) and node.text not in called:
                called.add(node.text)
                stack.append(_Place(self._macros[node.text], None, under_always))

    def _is_call(self, node: Node) -> bool:
        return node.kind in ("name", "call") and node.text in self._macros

    def _next_of_comparison(self, node: Node) -> str | None:
        """`X q == q`, where the signal after `X` comes again in the comparison."""
        comparison, tokens = node.args[0], self._tokens
        if comparison.kind not in COMPARISONS or tokens.closing(comparison.at) != tokens.closing(node.at):
            return None
        start, first = tokens.index(node.at), tokens.after_prefix(node.at)
        names = [tokens.index(each.at) for each in comparison.walk() if each.kind == "name"]
        references = [tokens.words[each : tokens.after_reference(each)] for each in names]
        after = tokens.after_reference(first)
        if references.count(tokens.words[first:after]) < 2:
            return None
        end = tokens.after(comparison)
        head, signal, rest = tokens.text(start, first), tokens.text(first, after), tokens.text(after, end)
        written, meant = tokens.text(start, end), f"({head} {signal}) {rest}"
        return f"`{written}` means `{head} ({signal} {rest})`; for the later value of `{signal}`, write `{meant}`"

    def _short_always(self, place: _Place) -> str | None:
        operators = self._operators_after(place)
        body, before = place.node.args[0], place.parent
        while operators and operators[-1].kind == "&&" and self._starts_always(operators[-1].args[1]):
            operators.pop()
        if not operators or any(self._starts_always(each.args[1]) for each in operators):
            return None
        is_fairness = _is_unbounded(body, "F") or (before is not None and _is_unbounded(before.node, "F"))
        if is_fairness and all(self._is_temporal(each.args[1]) for each in operators):
            return None
        first = self._tokens.after_prefix(place.node.at)
        bracketed = self._tokens.words[first] == "(" or self._tokens.words[first : first + 2] == ["!", "("]
        if all(each.kind == "&&" for each in operators):
            if bracketed or self._is_temporal(operators[0].args[1]):
                return None
        elif bracketed and before is not None and self._is_after_always(place):
            return None
        return self._both_readings(place.node, operators)

    def _short_response(self, place: _Place) -> str | None:
        """`req -> F grant | busy`."""
        operators, top = self._operators_after(place), place
        while top.parent is not None and top.parent.node in operators:
            top = top.parent
        is_response = top.parent is not None and top.parent.node.kind == "->" and top.parent.node.args[1] is top.node
        if not operators or not is_response or place.parent is None or place.parent.node.args[0] is not place.node:
            return None
        if self._tokens.words[self._tokens.after_prefix(place.node.at)] == "(":
            return None
        if any(each.kind not in ("&&", "||") or self._is_temporal(each.args[1]) for each in operators):
            return None
        return self._both_readings(place.node, operators)

    def _operators_after(self, place: _Place) -> list[Node]:
        """The infix operators that follow its operand in the same brackets, up to an `& G`, from left to right."""
        found: list[Node] = []
        outer = place.parent
        while outer is not None and (outer.node.kind in _INFIX or outer.node.kind in _PREFIX):
            node, outer = outer.node, outer.parent
            if node.kind in _INFIX and node.at > place.node.at:
                if self._tokens.index(node.at) > self._tokens.closing(place.node.at):
                    break
                found.append(node)
                if self._starts_always(node.args[1]):
                    break
        return found

    def _is_after_always(self, place: _Place) -> bool:
        """As the second in `G (a) & G (b) -> c`, whose author knows how far `G` reaches."""
        outer = place.parent.node if place.parent else place.node
        return outer.kind in _INFIX and outer.args[0] is not place.node and self._starts_always(outer.args[0])

    def _both_readings(self, node: Node, operators: list[Node]) -> str:
        tokens = self._tokens
        start, first = tokens.index(node.at), tokens.after_prefix(node.at)
        middle, end = tokens.index(operators[0].at), tokens.after(operators[-1])
        head, operand, rest = tokens.text(start, first), tokens.text(first, middle), tokens.text(middle, end)
        narrow, wide = f"({head} {operand}) {rest}", f"{head} ({operand} {rest})"
        return f"`{tokens.text(start, end)}` means `{narrow}`; write that, or `{wide}` if `{head}` is to cover it all"

    def _starts_always(self, root: Node) -> bool:
        reaches = ("&&", "||", "->", "<->", "A", "E", "X", "forall", "exists")
        return any(_is_unbounded(node, "G") or node.kind == "automaton" for node in self._below(root, reaches))

    def _is_temporal(self, root: Node) -> bool:
        return any(node.kind in _TEMPORAL for node in self._below(root))

    def _below(self, root: Node, through: tuple[str, ...] | None = None) -> Iterator[Node]:
        stack, called = [root], set()
        while stack:
            yield (node := stack.pop())
            if self._is_call(node) and node.text not in called:
                called.add(node.text)
                stack += [self._macros[node.text], *node.args]
            elif through is None or node.kind in through:
                stack += node.args

    @cached_property
    def _tokens(self) -> TokenList:
        return TokenList(self._source)


def _is_unbounded(node: Node, kind: str) -> bool:
    return node.kind == kind and len(node.args) == 1
