"""The syntax of TLSF expressions."""

from __future__ import annotations

import re

from ..source import Source
from ..steps import Step
from ..syntax import ExpressionParser, Infix, Node, prefix_run
from ..tokens import Lexicon, is_name, is_number

IDENTIFIER = r"[A-Za-z_@][A-Za-z0-9_@']*"
RESERVED = frozenset({"X", "F", "G", "NOT", "true", "false", "otherwise", "_"})
FINITE_REFUSAL = "finite-trace semantics (LTLf) is not supported: parasynth builds circuits that run forever"

_STRING = r'"(?>(?:[^"\\]+|\\[\s\S])*)"?'
_WORDS = {
    "NOT": "!",
    "AND": "&&",
    "OR": "||",
    "IMPLIES": "->",
    "EQUIV": "<->",
    "PLUS": "+",
    "MINUS": "-",
    "MUL": "*",
    "DIV": "/",
    "MOD": "%",
    "EQ": "==",
    "NEQ": "!=",
    "LE": "<",
    "LEQ": "<=",
    "GE": ">",
    "GEQ": ">=",
    "ELEM": "IN",
    "CUP": "(+)",
    "CAP": "(*)",
    "SETMINUS": "(-)",
}
_SYMBOLS = {"/=": "!=", "<-": "IN", "(\\)": "(-)", "∈": "IN", "∪": "(+)", "∩": "(*)", "∀": "FORALL", "∃": "EXISTS"}
OPERATOR_WORDS = frozenset({*RESERVED, *_WORDS, *"UWRSTYHO", "IN", "SIZE", "SIZEOF", "MIN", "MAX"}) | {
    *("SUM", "PROD", "FORALL", "EXISTS", "enum")
}

_LOGIC_PREFIX, _SET_PREFIX, _NUMBER_PREFIX = 9, 15, 19
_BIG_OPERATORS = {
    **dict.fromkeys(("&&", "FORALL"), ("&&", _LOGIC_PREFIX)),
    **dict.fromkeys(("||", "EXISTS"), ("||", _LOGIC_PREFIX)),
    **dict.fromkeys(("+", "SUM"), ("+", _NUMBER_PREFIX)),
    **dict.fromkeys(("*", "PROD"), ("*", _NUMBER_PREFIX)),
    "(+)": ("(+)", _SET_PREFIX),
    "(*)": ("(*)", _SET_PREFIX),
}
_MEASURES = ("SIZEOF", "SIZE", "MIN", "MAX")

_OUTSIDE_COMMENTS = re.compile(rf"{_STRING}|//[^\n]*|/\*")
_INSIDE_COMMENTS = re.compile(r"/\*|\*/")


def blank_comments(source: Source) -> str:
    """The text with spaces for its comments. They nest, which no token pattern can follow."""
    text, parts, done = source.text, [], 0
    while found := _OUTSIDE_COMMENTS.search(text, done):
        end = _comment_end(source, found.start()) if found[0] == "/*" else found.end()
        parts += [text[done : found.start()], found[0] if found[0][0] == '"' else " " * (end - found.start())]
        done = end
    return "".join([*parts, text[done:]])


def _comment_end(source: Source, start: int) -> int:
    depth = 0
    for mark in _INSIDE_COMMENTS.finditer(source.text, start):
        depth += 1 if mark[0] == "/*" else -1
        if not depth:
            return mark.end()
    raise source.error("this comment is never closed; in TLSF, each '/*' inside it needs its own '*/'", start)


class TlsfExpressionParser(ExpressionParser):
    LEXICON = Lexicon(
        token=rf"{IDENTIFIER}|[0-9]+|{_STRING}|<->|->|<-|&&|\|\||[=!/<>]=|\([-+*\\]\)|\.\.",
        spellings=_WORDS | _SYMBOLS,
    )
    INFIX = {
        "~": Infix(1),
        "R": Infix(3),
        "U": Infix(4, to_the_right=True),
        "W": Infix(5, to_the_right=True),
        **dict.fromkeys(("->", "<->"), Infix(6, to_the_right=True)),
        "||": Infix(7),
        "&&": Infix(8),
        "IN": Infix(10),
        **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), Infix(11)),
        "(+)": Infix(12),
        "(*)": Infix(13),
        "(-)": Infix(14, to_the_right=True),
        **dict.fromkeys(("+", "-"), Infix(16)),
        **dict.fromkeys(("/", "%"), Infix(17, to_the_right=True)),
        "*": Infix(18),
    }

    def __init__(self, source: Source) -> None:
        super().__init__(source, blank_comments(source))
        # A declared name wins over the operator word that is spelt like it, as with a signal `MAX` or `IN`.
        self.declared: set[str] = set()

    def operand(self) -> Step[Node]:
        token, at = self.token, self.at
        if token == "(":
            return (yield from self.enclosed(")"))
        if self.written in self.declared:
            return (yield from self._reference())
        if token == "!" or (token and not token.strip("XFG")):
            return (yield from self._prefixed())
        if is_number(token):
            return Node("number", at, number=self.number())
        if token in ("true", "false", "otherwise", "_"):
            return Node(self.advance(), at)
        if token in _BIG_OPERATORS and self.peek() == "[":
            return (yield from self._big_operator())
        if token in _MEASURES:
            return Node(self.advance(), at, [(yield self.climb(_NUMBER_PREFIX))])
        if token == "-":
            self.advance()
            return Node("-", at, [Node("number", at), (yield self.climb(_NUMBER_PREFIX))])
        if token == "|":
            return Node("SIZE", at, [(yield from self.enclosed("|"))])
        if token == "{":
            return (yield from self._set())
        if not is_name(token) or token in self.INFIX:
            raise self.unexpected("an expression")
        return (yield from self._reference())

    def _prefixed(self) -> Step[Node]:
        at, letters = self.at, self.advance()
        bounds: list[Node] = []
        if self.token == "[" and letters != "!":
            if self.peek() == "!":
                raise self.source.error(f"the strong operator {letters}[!] needs finite traces; {FINITE_REFUSAL}", at)
            bounds = yield from self.bounds()
        return prefix_run(letters, at, (yield self.climb(_LOGIC_PREFIX)), bounds)

    def _big_operator(self) -> Step[Node]:
        """`&&[A, B] f` is read as `&&[A] &&[B] f`; the operands of each are the range and the body."""
        at = self.at
        operator, power = _BIG_OPERATORS[self.advance()]
        ranges = yield from self.listed("]")
        node: Node = yield self.climb(power)
        for each in reversed(ranges):
            node = Node("big", at, [self._range(each), node], operator)
        return node

    def _range(self, node: Node) -> Node:
        """Either `i IN set`, or the numbers strictly between two bounds. Its text is the variable."""
        if node.kind == "IN" and node.args[0].kind == "name":
            return Node("member", node.at, node.args[1:], node.args[0].text)
        if node.kind in ("<", "<=") and node.args[0].kind in ("<", "<=") and node.args[0].args[1].kind == "name":
            lower, high = node.args
            low, variable = lower.args
            one = Node("number", node.at, number=1)
            low = Node("-", low.at, [low, one]) if lower.kind == "<=" else low
            high = Node("+", high.at, [high, one]) if node.kind == "<=" else high
            return Node("between", node.at, [low, high], variable.text)
        raise self.source.error("a big operator ranges as in [0 <= i < n] or [i IN SET]", node.at)

    def _set(self) -> Step[Node]:
        at = self.at
        self.advance()
        items: list[Node] = []
        while self.token != "}" and (not items or self.accept(",")):
            items.append((yield self.climb(0)))
        if len(items) == 2 and self.accept(".."):
            node = Node("progression", at, [*items, (yield self.climb(0))])
        elif self.token == "..":
            raise self.source.error("a range gives its first two members and its last, as in {0, 1 .. 7}", self.at)
        else:
            node = Node("set", at, items)
        self.close("{", at, "}")
        return node

    def _reference(self) -> Step[Node]:
        at, name = self.at, self.written
        self.advance()
        if self.token == "(":
            return Node("call", at, (yield from self.listed(")")), name)
        node = Node("name", at, text=name)
        return Node("select", at, [node, (yield from self.enclosed("]"))]) if self.token == "[" else node
