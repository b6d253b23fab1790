"""Finds every name whose meaning may depend on the size, from the text alone.

slang works out types and the bounds of sequences by itself, at the one size that was elaborated. So these may mention
such a name only in the few forms that `lanes` understands. All other uses reach `lanes` as expressions.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator

from parasynth_hdl.errors import Position

from ...verilog.parsing import Parsed
from ...verilog.syntax import Node, descendants, identity, kind, tokens

_TEMPLATES = ("SequenceDeclaration", "PropertyDeclaration", "LetDeclaration")
_CHOICES = ("IfGenerate", "CaseGenerate")


class OneSizeOnly(Exception):
    """The text says something that no formula over indices says for every size."""

    def __init__(self, what: str, position: Position) -> None:
        super().__init__(what, position)
        self.what, self.position = what, position


def names(syntax: Node) -> set[str]:
    return {token.valueText for token in tokens(syntax) if kind(token) == "Identifier"}


def _nodes(syntax: Node) -> list[Node]:
    return [each for each in descendants(syntax) if hasattr(each, "sourceRange")]


def dependent_names(module: Node, size: str) -> set[str]:
    """By name, whatever the scope: too many do no harm."""
    nodes = _nodes(module)
    formals = {each.name.valueText if kind(each) != "LetDeclaration" else each.identifier.valueText: _formals(each)
               for each in nodes if kind(each) in _TEMPLATES}  # fmt: skip
    needs = [pair for node in nodes for pair in _definitions(node, formals)]
    found = {size}
    while more := {name for name, used in needs if name not in found and not found.isdisjoint(used)}:
        found |= more
    return found


def _formals(declaration: Node) -> list[str]:
    return [each.name.valueText for each in _nodes(declaration.portList) if kind(each) == "AssertionItemPort"]


def _definitions(node: Node, formals: dict[str, list[str]]) -> Iterator[tuple[str, set[str]]]:
    match kind(node):
        case "Declarator":
            yield node.name.valueText, names(node) | names(_declared_type(node))
        case "TypedefDeclaration" | "AssertionItemPort" | "TypeAssignment":
            yield node.name.valueText, names(node)
        case "LetDeclaration":
            yield node.identifier.valueText, names(node)
        case "FunctionDeclaration":
            yield tokens(node.prototype.name)[-1].valueText, names(node)
        case "LoopGenerate":
            yield node.identifier.valueText, loop_header(node)
        case "ForLoopStatement":
            header = set().union(*map(names, (*node.initializers, node.stopExpr, *node.steps)))
            yield from ((name, header) for name in _declared_in(*node.initializers))
        case "ForeachLoopList":
            yield from ((name, names(node.arrayName)) for each in node.loopVariables for name in names(each))
        case "InvocationExpression" if node.arguments is not None:
            wanted = formals.get(tokens(node.left)[-1].valueText, [])
            given = [each for each in node.arguments.parameters if kind(each).endswith("Argument")]
            for formal, actual in zip(wanted, given, strict=False):
                yield actual.name.valueText if kind(actual) == "NamedArgument" else formal, names(actual)


def _declared_in(*parts: Node) -> list[str]:
    return [each.name.valueText for part in parts for each in _nodes(part) if kind(each) == "Declarator"]


def loop_header(loop: Node) -> set[str]:
    return (names(loop.initialExpr) | names(loop.stopExpr) | names(loop.iterationExpr)) - {loop.identifier.valueText}


def _declared_type(declarator: Node) -> Node | None:
    """A port without a type of its own has that of the one before it."""
    parent = declarator.parent
    if kind(parent) == "ImplicitAnsiPort":
        ports = [each for each in parent.parent.ports if kind(each) == "ImplicitAnsiPort"]
        earlier = ports[: [identity(each) for each in ports].index(identity(parent)) + 1]
        return next((each.header for each in reversed(earlier) if any(t.rawText for t in tokens(each.header))), None)
    return next((getattr(parent, part) for part in ("type", "dataType", "header") if hasattr(parent, part)), None)


def require_understood(parsed: Parsed, size: str, dependent: Collection[str]) -> list[Node]:
    """Raises OneSizeOnly, or lists the temporal bounds that depend on the size, which the caller must account for."""

    def depends(syntax: Node) -> bool:
        return not names(syntax).isdisjoint(dependent)

    bounds, declarations = [], itertools.count()
    for node in _nodes(parsed.module):
        what = None
        match kind(node):
            case "VariableDimension" if (
                depends(node) and not _is_lane_dimension(node, size) and not _is_index(node, size)
            ):
                what = f"a dimension other than a signal's leading [{size}-1:0]"
            case "Declarator" | "AssertionItemPort" if node.name.valueText == size and next(declarations):
                what = f"a second declaration of {size}"
            case "CastExpression" if depends(node.left) and [each.valueText for each in tokens(node.left)] != [size]:
                what = "this cast"
            case "TypeReference" | "NamedType" if depends(node):
                what = "this type"
            case "SequenceRepetition" | "UnarySelectPropertyExpr" if depends(node.selector):
                bounds.append(node)
            case "DelayedSequenceElement" if depends(node.delayVal):
                what = "this delay"
            case "DelayedSequenceElement" if depends(node.range):
                bounds.append(node)
            case "HierarchyInstantiation":
                what = "an instance"
            case "CaseGenerate" if depends(node.condition) or any(map(depends, _case_labels(node))):
                what = "this 'case'"
            case "IfGenerate" if depends(node.condition) and _is_chained(node):
                what = "an 'if' directly inside another, without 'begin',"
        if what:
            raise OneSizeOnly(what, parsed.position(node))
    return bounds


def _case_labels(case: Node) -> list[Node]:
    return [label for item in case.items for label in getattr(item, "expressions", ())]


def _is_chained(choice: Node) -> bool:
    """slang keeps only the innermost condition of such a chain."""
    inner = [choice.block, *([] if choice.elseClause is None else [choice.elseClause.clause])]
    return any(kind(each) in _CHOICES for each in inner)


def index_dimension(size: str) -> list[str]:
    return ["[", "$clog2", "(", size, ")", "-", "1", ":", "0", "]"]


def _is_index(dimension: Node, size: str) -> bool:
    """Whether it is all there is to the type of an output that holds a client's number."""
    header = dimension.parent.parent
    is_port = kind(header) in ("VariablePortHeader", "NetPortHeader") and header.direction.valueText == "output"
    is_alone = is_port and len(dimension.parent.dimensions) == 1 and not dimension.parent.signing.valueText
    return is_alone and [token.valueText for token in tokens(dimension)] == index_dimension(size)


def _is_lane_dimension(dimension: Node, size: str) -> bool:
    owner = dimension.parent
    text = " ".join(token.valueText for token in tokens(dimension))
    unpacked = kind(owner) == "Declarator"
    if text not in (f"[ {size} - 1 : 0 ]", *((f"[ {size} ]", f"[ 0 : {size} - 1 ]") if unpacked else ())):
        return False
    declaration = owner.parent
    if identity(owner.dimensions[0]) != identity(dimension):
        return False
    if kind(declaration) in ("VariablePortHeader", "NetPortHeader"):
        return True
    if kind(declaration) not in ("DataDeclaration", "NetDeclaration"):
        return False
    in_module = kind(declaration.parent) in ("ModuleDeclaration", "GenerateBlock", "GenerateRegion")
    return in_module and (unpacked or not any(len(getattr(each, "dimensions", ())) for each in declaration.declarators))
