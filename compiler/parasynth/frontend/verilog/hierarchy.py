"""Goes through the scopes of an elaboration, and knows the default clock and `disable iff` of each."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass, replace

from parasynth_hdl.model.formula import TRUE, Formula

from .logic import TwoState
from .parsing import Elaborated, Parsed
from .procedures import Procedures
from .syntax import Node, kind

DECLARATIONS = frozenset(
    ("Parameter", "TypeParameter", "Port", "Genvar", "TypeAlias", "ForwardingTypedef", "TransparentMember")
    + ("Sequence", "Property", "LetDecl", "Subroutine", "StatementBlock", "ExplicitImport", "WildcardImport")
    + ("EmptyMember", "ElabSystemTask")
)


@dataclass(frozen=True)
class Scope:
    path: tuple[str, ...] = ()
    disable: Node | None = None  # the condition of `default disable iff`
    clock: Node | None = None  # the event of the default clocking, or of the process
    # With the size left open: the variable of each enclosing loop, by genvar, and what the loops and `if`s say of them.
    indices: tuple[tuple[str, str], ...] = ()
    guard: Formula = TRUE


class Hierarchy(Procedures):
    def __init__(self, parsed: Parsed, elaborated: Elaborated, logic: TwoState) -> None:
        super().__init__(parsed, elaborated.body, logic)
        self.elaborated = elaborated
        self.scope = Scope()

    @abstractmethod
    def member(self, member: Node) -> None: ...

    def visit(self, block: Node, scope: Scope) -> None:
        members = list(block)
        scope = self._with_defaults(scope, block, members) if members else scope
        self.enter(block, scope)
        for member in members:
            self.scope = scope
            self.member(member)

    def enter(self, block: Node, scope: Scope) -> None:
        """Before its members are read."""

    def _with_defaults(self, scope: Scope, block: Node, members: list[Node]) -> Scope:
        written = [each for each in getattr(block.syntax, "members", ()) if each is not None]
        written += [inner for each in written if kind(each) == "GenerateRegion" for inner in each.members]
        for each in written:
            if kind(each) == "DefaultDisableDeclaration":
                scope = replace(scope, disable=self.elaborated.bound(each.expr, members[0]))
            elif kind(each) == "DefaultClockingReference":
                scope = replace(scope, clock=members[0].parentScope.lookupName(each.name.valueText).event)
        for each in members:
            if kind(each) == "ClockingBlock" and each.syntax.globalOrDefault.valueText == "default":
                scope = replace(scope, clock=each.event)
        return scope

    def branch(self, block: Node) -> None:
        if not block.isUninstantiated:
            self.visit(block, replace(self.scope, path=(*self.scope.path, block.externalName)))

    def loop(self, array: Node) -> None:
        outer = self.scope
        for entry in array.entries:
            self.visit(entry, replace(outer, path=(*outer.path, f"{array.externalName}_{entry.arrayIndex}")))


def label_of(statement: Node) -> str:
    """Its own, or that of the block that holds nothing else, or the name of its property."""
    syntax = statement.syntax
    names = [getattr(syntax, "label", None)]
    if syntax is not None and kind(syntax.parent) == "SequentialBlockStatement" and len(syntax.parent.items) == 1:
        names += [syntax.parent.blockName, syntax.parent.label]
    label = next((each for each in names if each is not None), None)
    if label is not None or kind(statement) != "ConcurrentAssertion":
        return "" if label is None else str(label.name.valueText)
    named = statement.propertySpec
    while kind(named) in ("Clocking", "DisableIff"):
        named = named.expr
    return str(named.expr.symbol.name) if kind(named) == "Simple" and kind(named.expr) == "AssertionInstance" else ""
