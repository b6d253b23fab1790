"""The syntax of `.spec` formulas."""

from __future__ import annotations

from ..source import quoted
from ..steps import Step
from ..syntax import ExpressionParser, Infix, Node, prefix_run
from ..tokens import NAME, STRING, Lexicon, is_name, is_number, is_string

HEADERS = ("ring", "guarded", "machine", "network")
STATEMENTS = (
    *("param", "const", "input", "output", "local", "define"),
    *("assume", "guarantee", "prove", "semantics", "timing", "process"),
)
QUANTIFIERS = ("forall", "exists", "index")
KEYWORDS = frozenset({*HEADERS, *STATEMENTS, *QUANTIFIERS, "where", "true", "false"})

_PREFIX_POWER = 7
_SIGN_POWER = 11


def is_prefix_run(word: str) -> bool:
    return bool(word) and not word.strip("AEFGX")


def is_operator_word(word: str) -> bool:
    return is_prefix_run(word) or word in ("U", "W", "R")


class FormulaParser(ExpressionParser):
    LEXICON = Lexicon(
        token=rf"{NAME}|[0-9][A-Za-z0-9_]*|{STRING}|<->|->|&&|\|\||[=!<>]=",
        comment=r"#[^\n]*",
        spellings={"&": "&&", "|": "||", "∀": "forall", "∃": "exists"},
    )
    INFIX = {
        "<->": Infix(1),
        "->": Infix(2, to_the_right=True),
        "||": Infix(3),
        "^": Infix(4),
        "&&": Infix(5),
        **dict.fromkeys(("U", "W", "R"), Infix(6, to_the_right=True)),
        **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Infix(8)),
        **dict.fromkeys(("+", "-"), Infix(9)),
        **dict.fromkeys(("*", "/", "%"), Infix(10)),
    }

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
            return (yield from self.enclosed(")"))
        if token == "!":
            self.advance()
            return Node("!", at, [(yield self.climb(_PREFIX_POWER))])
        if token == "-":
            self.advance()
            return Node("-", at, [Node("number", at), (yield self.climb(_SIGN_POWER))])
        if is_number(token):
            return Node("number", at, number=self.number())
        if token in ("true", "false"):
            return Node(self.advance(), at)
        if token in QUANTIFIERS:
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
        condition = (yield self.climb(0)) if self.accept("where") else Node("true", at)
        self.expect(":", f"before the formula of '{quantifier}'")
        return Node(quantifier, at, [condition, (yield self.climb(0)), *variables])

    def _reference(self) -> Step[Node]:
        at, name = self.at, self.advance()
        if name == "automaton" and is_string(self.token):
            file = self.advance()[1:-1]
            return Node("automaton", at, [(yield from self.enclosed("]"))] if self.token == "[" else [], file)
        if self.token == "(":
            node = Node("call", at, (yield from self.listed(")")), name)
        else:
            node = Node("name", at, text=name)
        while self.token == "[":
            node = Node("select", at, [node, (yield from self.enclosed("]"))])
        return node
