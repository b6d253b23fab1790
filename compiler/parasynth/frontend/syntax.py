"""Expression trees, and the precedence-climbing parser that every format specialises with its own operators."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from parasynth_hdl.limits import MAX_NESTING

from .source import Source
from .steps import Step, run
from .tokens import Lexicon, Tokens


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """`kind` is an operator, or a word such as "name" or "call"; `at` is an offset in the text."""

    kind: str
    at: int
    args: Sequence[Node] = ()
    text: str = ""
    number: int = 0

    def walk(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.args))

    def chain(self) -> list[Node]:
        """The operands of `a & b & c`, however it is bracketed. Joining them at once keeps reading linear."""
        operands, stack = [], [self]
        while stack:
            node = stack.pop()
            if node.kind == self.kind:
                stack.extend(reversed(node.args))
            else:
                operands.append(node)
        return operands


def prefix_run(letters: str, at: int, operand: Node, bounds: Sequence[Node] = ()) -> Node:
    """A run of prefix operators such as `GF`. The bounds belong to its last letter."""
    for column in reversed(range(len(letters))):
        operand, bounds = Node(letters[column], at + column, [operand, *bounds]), ()
    return operand


def repeated(names: Iterable[Node]) -> Iterator[tuple[Node, Node]]:
    """Each name that came before, with its first use."""
    seen: dict[str, Node] = {}
    for name in names:
        first = seen.setdefault(name.text, name)
        if first is not name:
            yield name, first


def report_twice(source: Source, what: str, name: Node, first: Node) -> None:
    source.report(source.error(f"{what} twice: here and on line {source.position(first.at).line}", name.at))


@dataclass(frozen=True)
class Infix:
    power: int  # higher binds tighter
    to_the_right: bool = False
    second_half: str = ""  # what ends the middle operand, as ":" does after "?"


class ExpressionParser(Tokens, ABC):
    LEXICON: ClassVar[Lexicon]
    INFIX: ClassVar[Mapping[str, Infix]]

    def __init__(self, source: Source, text: str | None = None) -> None:
        super().__init__(source, self.LEXICON, text)
        self._nesting = 0
        self.infix: Mapping[str, Infix] = self.INFIX  # the operators that may come next

    @abstractmethod
    def operand(self) -> Step[Node]:
        """A leaf, a bracket, or a prefix operator with its operand."""

    def infix_bounds(self, operator: str) -> Step[list[Node]]:
        """What stands in brackets after an infix operator, as in `p W[2] q`."""
        yield from ()
        return []

    def expression(self) -> Node:
        self._nesting, self.infix = 0, self.INFIX
        return run(self.climb(0))

    def climb(self, power: int) -> Step[Node]:
        """An expression whose operators all bind at least as tightly as `power`."""
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise self.source.past_limit(f"the formula is nested deeper than the limit of {MAX_NESTING}", self.at)
        left = yield from self.operand()
        while (infix := self.infix.get(self.token)) and infix.power >= power:
            at, operator, bounds = self.at, self.token, []
            if infix.second_half:
                bounds = [(yield from self.enclosed(infix.second_half))]
            elif self.advance() and self.token == "[":
                bounds = yield from self.infix_bounds(operator)
            right = yield self.climb(infix.power if infix.to_the_right else infix.power + 1)
            left = Node(operator, at, (left, right, *bounds))
        self._nesting -= 1
        return left

    def enclosed(self, closing: str) -> Step[Node]:
        """One expression between the next token and `closing`."""
        at, opening = self.at, self.advance()
        node: Node = yield self.climb(0)
        self.close(opening, at, closing)
        return node

    def listed(self, closing: str, separator: str = ",") -> Step[list[Node]]:
        """Any number of expressions between the next token and `closing`."""
        at, opening = self.at, self.advance()
        items: list[Node] = []
        while self.token != closing and (not items or self.accept(separator)):
            items.append((yield self.climb(0)))
        self.close(opening, at, closing)
        return items

    def bounds(self) -> Step[list[Node]]:
        """`[k]` or `[a:b]` after a temporal operator."""
        if self.peek() == "]":
            raise self.source.error("expected a bound between the brackets", self.at)
        return (yield from self.listed("]", ":"))

    def close(self, opening: str, at: int, closing: str) -> None:
        if not self.accept(closing):
            place = self.source.position(at)
            raise self.unexpected(f"'{closing}' for the '{opening}' at {place.line}:{place.column}", missing=True)
