"""The syntax of `.spec` formulas."""

from __future__ import annotations

import re
from collections.abc import Mapping

from parasynth_hdl.limits import MAX_NUMBER_BITS

from ...source import counted, quoted
from ...steps import Step, T
from ...syntax import ExpressionParser, Infix, Node, prefix_run
from ...tokens import NAME, STRING, Lexicon, is_name, is_number, is_string
from .habits import PREFIX_WORDS, spelling

HEADERS = ("ring", "guarded", "machine", "network")
STATEMENTS = (
    *("param", "const", "input", "output", "local", "define"),
    *("assume", "guarantee", "prove", "semantics", "timing", "process"),
)
QUANTIFIERS = ("forall", "exists", "index")
SINCE = ("since", "S")
BINDERS = (*QUANTIFIERS, "count")
KEYWORDS = frozenset({*HEADERS, *STATEMENTS, *QUANTIFIERS, "where", "true", "false"})

_PREFIX_POWER = 8
_SIGN_POWER = 13
_SIZED = r"[0-9]*'[A-Za-z][A-Za-z0-9_]*|'0"
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}


def is_prefix_run(word: str) -> bool:
    return bool(word) and not word.strip("AEFGX")


def is_operator_word(word: str) -> bool:
    return is_prefix_run(word) or word in ("U", "W", "R")


class FormulaParser(ExpressionParser):
    LEXICON = Lexicon(
        token=rf"\$?{NAME}|{_SIZED}|[0-9][A-Za-z0-9_]*|{STRING}|/\*[\s\S]*|\|[-=]>|<->|->|&&|\|\||<<|>>|[=!]==|[=!<>]=",
        comment=r"(?:#|//)[^\n]*|/\*[\s\S]*?\*/",
        spellings={"&": "&&", "|": "||", "∀": "forall", "∃": "exists"},
    )
    INFIX = {
        "<->": Infix(1),
        "->": Infix(2, to_the_right=True),
        "?": Infix(3, to_the_right=True, second_half=":"),
        "||": Infix(4),
        "^": Infix(5),
        "&&": Infix(6),
        **dict.fromkeys(("U", "W", "R", *SINCE), Infix(7, to_the_right=True)),
        **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Infix(9)),
        **dict.fromkeys(("<<", ">>"), Infix(10)),
        **dict.fromkeys(("+", "-"), Infix(11)),
        **dict.fromkeys(("*", "/", "%"), Infix(12)),
    }
    # What `count i:` counts ends where arithmetic or a comparison starts.
    _INFIX_IN_COUNT = {symbol: infix for symbol, infix in INFIX.items() if symbol in ("||", "^", "&&")}

    def advice(self) -> str:
        if self.token.startswith("/*"):
            return "; this comment is never closed with '*/'"
        if re.search(r"(?<!#)##[0-9\[]", self.gap):
            return "; '#' starts a comment: for '##2 a', write 'X[2] a', and for '##[1:3] a', 'F[1:3] a'"
        if self.token == ":" and self.passed in ("+", "-"):
            return "; a slice names its two ends, as in 'x[k + 3:k]'"
        if self.token == "'" and self.peek() == "1":
            return "; for all ones, write '&x' to test them and '~0' to assign them"
        return spelling(self.passed if self.passed in PREFIX_WORDS else self.token)

    def enclosed(self, closing: str) -> Step[Node]:
        return self._with(self.INFIX, super().enclosed(closing))

    def listed(self, closing: str, separator: str = ",") -> Step[list[Node]]:
        return self._with(self.INFIX, super().listed(closing, separator))

    def _with(self, infix: Mapping[str, Infix], step: Step[T]) -> Step[T]:
        outer, self.infix = self.infix, infix
        result = yield from step
        self.infix = outer
        return result

    def new_name(self, wanted: str) -> Node:
        """A name that is being declared."""
        word = self.token
        if word in KEYWORDS or is_operator_word(word):
            reason = "a keyword" if word in KEYWORDS else "read as a temporal operator"
            raise self.source.error(f"expected {wanted}, but {quoted(word)} is {reason}", self.at)
        return Node("name", self.at, text=self.name(wanted))

    def new_names(self, wanted: str) -> list[Node]:
        names = [self.new_name(wanted)]
        while self.accept(","):
            names.append(self.new_name(wanted))
        return names

    def operand(self) -> Step[Node]:
        token, at = self.token, self.at
        if token == "(":
            return (yield from self._selections((yield from self.enclosed(")"))))
        if token == "{":
            return (yield from self._selections((yield from self._with(self.INFIX, self._braces()))))
        if self.written in ("~", "&", "|", "^"):
            self.advance()
            operand = yield self.climb(_SIGN_POWER)
            return Node("~", at, [operand]) if token == "~" else Node("reduction", at, [operand], token)
        if token == "!":
            self.advance()
            return Node("!", at, [(yield self.climb(_PREFIX_POWER))])
        if token == "-":
            self.advance()
            return Node("-", at, [Node("number", at), (yield self.climb(_SIGN_POWER))])
        if re.fullmatch(_SIZED, token):
            return self._sized_number()
        if is_number(token):
            return Node("number", at, number=self.number())
        if token in ("true", "false"):
            return Node(self.advance(), at)
        if token in QUANTIFIERS or (token == "count" and is_name(self.peek()) and self.peek(2) in (":", "where")):
            return (yield from self._quantified())
        if is_prefix_run(token):
            return (yield from self._prefixed())
        if not is_name(token) or token in KEYWORDS or is_operator_word(token):
            raise self.unexpected("a formula", missing=True)
        return (yield from self._reference())

    def infix_bounds(self, operator: str) -> Step[list[Node]]:
        if operator != "W":
            raise self.source.error("only X[k], F[a:b], G[a:b] and W[k] take bounds", self.at)
        return [(yield from self.enclosed("]"))]

    def _braces(self) -> Step[Node]:
        """`{a, b}`, or `{3{a}}`."""
        at, opening = self.at, self.advance()
        node = Node("concatenation", at, parts := [(yield self.climb(0))])
        if self.token == "{":
            node = Node("replication", at, [parts[0], (yield self.climb(_SIGN_POWER))])
        while node.kind == "concatenation" and self.accept(","):
            parts.append((yield self.climb(0)))
        self.close(opening, at, "}")
        return node

    def _prefixed(self) -> Step[Node]:
        at, letters = self.at, self.advance()
        bounds: list[Node] = []
        if self.token == "[":
            if letters[-1] in "AE":
                raise self.source.error("only X[k], F[a:b], G[a:b] and W[k] take bounds", self.at)
            bounds = yield from self.bounds()
        return prefix_run(letters, at, (yield self.climb(_PREFIX_POWER)), bounds)

    def _quantified(self) -> Step[Node]:
        """Its operands are the condition, the body, and then the variables."""
        at, quantifier = self.at, self.advance()
        variables = self.new_names("an index variable")
        condition = (yield self._with(self.INFIX, self.climb(0))) if self.accept("where") else Node("true", at)
        self.expect(":", f"before the formula of '{quantifier}'")
        body = yield self._with(self._INFIX_IN_COUNT if quantifier == "count" else self.infix, self.climb(0))
        return Node(quantifier, at, [condition, body, *variables])

    def _sized_number(self) -> Node:
        """`8'hff`. Its size stands in the node's text."""
        at, written = self.at, self.advance()
        size, _, rest = written.lower().replace("'0", "'d0").partition("'")
        digits = rest[1:].replace("_", "")
        allowed = "0123456789abcdef"[: _BASES.get(rest[0], 0)]
        if not digits or digits.strip(allowed):
            cause = f"{quoted(written)} is no number: write it as 2'b10, 4'd9 or 8'hff, unsigned and with no x or z"
            raise self.source.error(cause, at)
        if max(len(size), len(digits)) > MAX_NUMBER_BITS or not 1 <= int(size or 1) <= MAX_NUMBER_BITS:
            raise self.source.error(f"a number has 1 to {MAX_NUMBER_BITS} bits", at)
        value, width = int(digits, len(allowed)), int(size or MAX_NUMBER_BITS)
        if value >> width:
            raise self.source.error(f"{quoted(written)} does not fit in {counted(width, 'bit')}", at)
        return Node("number", at, text=size, number=value)

    def _reference(self) -> Step[Node]:
        at, name = self.at, self.advance()
        if name == "automaton" and is_string(self.token):
            file = self.advance()[1:-1]
            return Node("automaton", at, [(yield from self.enclosed("]"))] if self.token == "[" else [], file)
        if self.token == "(":
            node = Node("call", at, (yield from self.listed(")")), name)
        else:
            node = Node("name", at, text=name)
        return (yield from self._selections(node))

    def _selections(self, node: Node) -> Step[Node]:
        while self.token == "[":
            at, ends = self.at, (yield from self.listed("]", ":"))
            if len(ends) not in (1, 2):
                raise self.source.error("expected an index, or a slice such as [3:0]", at)
            node = Node("select" if len(ends) == 1 else "slice", node.at, [node, *ends])
        return node
