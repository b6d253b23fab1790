"""The module and its generate blocks, each with the expressions that can be written in it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, Formula, Index, Op, names_in, postorder
from parasynth_hdl.verilog.module import indented
from parasynth_hdl.verilog.names import Names

_LOGICAL = {Op.AND: "&&", Op.OR: "||", Op.XOR: "!=", Op.IFF: "=="}
_BITWISE = {Op.AND: "&", Op.OR: "|", Op.XOR: "^", Op.IFF: "~^"}
_LONGEST_EXPRESSION = 90  # a longer one gets a wire, since copies of copies grow exponentially
_LONGEST_TEXT = 1_000_000
_MOST_VECTOR_OPERATORS = 12


class NeedsSize(Exception):
    """SVA cannot say it with N left open."""


class Text(str):
    """An expression with an operator at its top."""

    __slots__ = ()


def operand(text: str) -> str:
    return f"({text})" if isinstance(text, Text) else text


def joined(operator: str, *operands: str) -> Text:
    text = Text(f" {operator} ".join(map(operand, operands)))
    if len(text) > _LONGEST_TEXT:
        raise InputError("it is too long when written out as SVA")
    return text


@dataclass
class Shared:
    """What all blocks of a module have in common."""

    names: Names
    identifiers: Mapping[str, str]  # of signals; of ground bits, their whole text
    size: int | None  # None: the parameter N
    genvars: list[str] = field(default_factory=list)

    @property
    def n(self) -> str:
        return str(self.size or "N")


class Block:
    def __init__(self, shared: Shared, variables: Mapping[str, str], depth: int = 0) -> None:
        self.shared, self.variables, self._depth = shared, variables, depth
        self.lines: list[str] = []
        self._written: dict[tuple[Formula, int], str] = {}

    @contextmanager
    def loop(self, variable: str, name: str) -> Iterator[Block]:
        shared = self.shared
        if len(shared.genvars) == self._depth:
            shared.genvars.append(shared.names.fresh("ijk"[min(self._depth, 2)]))
        i = shared.genvars[self._depth]
        inner = Block(shared, {**self.variables, variable: i}, self._depth + 1)
        with self._enclosed(f"for (genvar {i} = 0; {i} < {shared.n}; {i}++)", name, inner):
            yield inner

    @contextmanager
    def where(self, condition: Formula, name: str) -> Iterator[Block]:
        inner = Block(self.shared, self.variables, self._depth)
        with self._enclosed(f"if ({self.value(condition)})", name, inner):
            yield inner

    @contextmanager
    def _enclosed(self, header: str, name: str, inner: Block) -> Iterator[None]:
        label = self.shared.names.fresh(name)
        yield
        self.lines += [f"{header} begin : {label}", *indented(inner.lines), "end"]

    def forget_wires(self) -> None:
        self._written.clear()

    def index(self, index: Index) -> str:
        size, n, (variable, offset) = self.shared.size, self.shared.n, index
        if size is not None:
            offset %= size
        if variable is None and (size is not None or offset in (0, -1)):
            return str(offset) if offset >= 0 else Text("N - 1")
        terms = [] if variable is None else [self.variables[variable]]
        if offset == 0:
            return terms[0]
        terms.append(str(offset) if offset > 0 else f"{f'{-offset} * ' * (offset < -1)}{n} - {-offset}")
        return Text(f"({' + '.join(terms)}) % {n}")

    def value(self, formula: Formula, age: int = 0) -> str:
        """Its value `age` cycles ago. It has no temporal operator but `X`, and that at most `age` deep."""
        if age and not formula.temporal:
            return _past(self.value(formula), age if names_in(formula) else 0)
        if (formula, age) not in self._written:
            text = self._value(formula, age)
            if len(text) > _LONGEST_EXPRESSION and not formula.temporal and names_in(formula):
                wire = self.shared.names.fresh("term")
                self.lines.append(f"wire {wire} = {text};")
                text = wire
            self._written[formula, age] = text
        return self._written[formula, age]

    def _value(self, node: Formula, age: int) -> str:
        op, args = node.op, node.args
        if op in (Op.TRUE, Op.FALSE):
            return f"1'b{int(op is Op.TRUE)}"
        if op is Op.ATOM:
            name, process, bit = node.data
            places = (None if process is None else self.index(process), bit)
            return self.shared.identifiers[name] + "".join(f"[{each}]" for each in places if each is not None)
        if op is Op.POINTS_AT:
            return joined("==", f"32'({self.shared.identifiers[node.name]})", self.index(node.data.process))
        if op in (Op.SAME_INDEX, Op.LOWER_INDEX):
            return joined("==" if op is Op.SAME_INDEX else "<", *map(self.index, node.data))
        if op is Op.NOT:
            if args[0].op is Op.SAME_INDEX:
                return joined("!=", *map(self.index, args[0].data))
            return _prefixed("!", self.value(args[0], age))
        if op is Op.NEXT:
            return self.value(args[0], age - 1)
        if op is Op.IMPLIES:
            return self.value(~args[0] | args[1], age)
        if op in INDEX_QUANTIFIERS:
            return Text(_prefixed("&" if op is Op.FORALL else "|", self.lanes(args[0], node.data, age)))
        return joined(_LOGICAL[op], *(self.value(arg, age) for arg in args))

    def lanes(self, node: Formula, variable: str, age: int = 0) -> str:
        """A vector with its value for each value of the variable."""
        op, args = node.op, node.args
        if variable not in node.free:
            return f"{{{self.shared.n}{{{self.value(node, age)}}}}}"
        if age and not node.temporal:
            return _past(self.lanes(node, variable), age)
        if not node.temporal and not _is_bitwise(node, variable):
            wire = self.shared.names.fresh("lanes")
            self.lines.append(f"wire [{self.shared.n}-1:0] {wire};")
            with self.loop(variable, "lane") as inner:
                text = inner.value(node)
                inner.lines.append(f"assign {wire}[{inner.variables[variable]}] = {text};")
            return wire
        if op is Op.ATOM:
            return self.shared.identifiers[node.name]
        if op is Op.NEXT:
            return self.lanes(args[0], variable, age - 1)
        if op is Op.NOT:
            return _prefixed("~", self.lanes(args[0], variable, age))
        if op is Op.IMPLIES:
            return self.lanes(~args[0] | args[1], variable, age)
        if op in INDEX_QUANTIFIERS:
            raise NeedsSize
        return joined(_BITWISE[op], *(self.lanes(arg, variable, age) for arg in args))


def _prefixed(operator: str, text: str) -> str:
    return f"{operator}({text})" if text.startswith(("!", "~")) else operator + operand(text)


def _past(text: str, age: int) -> str:
    return f"$past({text}{f', {age}' * (age > 1)})" if age else text


def _is_bitwise(root: Formula, variable: str) -> bool:
    """Whether a few operators on whole vectors compute it."""
    nodes = [node for node in postorder(root) if variable in node.free]
    return len(nodes) <= _MOST_VECTOR_OPERATORS and all(
        node.data[1:] == (Index(variable), None) if node.op is Op.ATOM else node.op in (*_BITWISE, Op.NOT, Op.IMPLIES)
        for node in nodes
    )
