"""Assertions, assumptions and covers, as statements of the model. Each is read, refused or skipped, and none lost."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import FALSE, TRUE, Count, Formula, any_of, implies
from parasynth_hdl.model.wording import SpecWarning

from ...rtl_model import Model, Role, Statement
from ..source import quoted
from ..sva.temporal.disabling import abandoned_on
from ..sva.temporal.properties import Properties
from ..verilog.hierarchy import label_of
from ..verilog.operators import is_constant
from ..verilog.parsing import Elaborated, Parsed
from ..verilog.procedures import ASSERTIONS, STOPS
from ..verilog.syntax import Node, found_in, identity, kind
from .memory_files import load_memory
from .processes import Processes, assigned_in


@dataclass
class _Booleans:
    """Those of a property, each as one atom. An `x` is false, but restricts no run through an assumption."""

    reader: Statements
    role: Role

    def truth(self, expression: Node) -> Formula:
        bit, logic = self.reader.truth(expression), self.reader.logic
        return bit if is_constant(bit) else logic.named(bit if self.role is Role.ASSUME else logic.decided(bit))

    def error(self, cause: str, node: Node) -> InputError:
        return self.reader.error(cause, node)

    def delays(self, concatenation: Node) -> list[tuple[int, int | Count | None]]:
        return [(each.delay.min, each.delay.max) for each in concatenation.elements]

    def growing_end(self, unary: Node) -> None:
        return None

    def growing_count(self, repeated: Node) -> None:
        return None


class Statements(Processes):
    def __init__(self, parsed: Parsed, elaborated: Elaborated, model: Model) -> None:
        super().__init__(parsed, elaborated, model)
        self.found: list[tuple[Node, Statement]] = []

    def plain(self, node: Node) -> Statement:
        style = node.assertionKind.name
        role = Role.COVER if style.startswith("Cover") else Role.ASSUME if style in ("Assume", "Restrict") else None
        position, path = self.parsed.position(node), ".".join(self.scope.path)
        return Statement(role or Role.ASSERT, label_of(node), position, identity(node), path)

    def never_reached(self, assertion: Node) -> None:
        if self.at_edge is None:
            self.found.append((assertion, replace(self.plain(assertion), is_reached=False)))

    def assertion_in_expression(self, statement: Node) -> None:
        if assigned_in(statement):
            super().assertion_in_expression(statement)
        if self.is_sampling:
            self.skip(statement, "its function is called in a property, in a sampled value or for a first value")
        else:
            self.assertion(statement, self.state.path & ~any_of(map(self.logic.decided, self.unless)))

    def skip(self, code: Node, why: str) -> None:
        self.found += [(each, replace(self.plain(each), skipped=why)) for each in found_in(code, *ASSERTIONS)]

    @contextlib.contextmanager
    def refusing(self, code: Node) -> Iterator[None]:
        known = len(self.found)
        with super().refusing(code):
            try:
                yield
            except InputError as error:
                nodes = dict.fromkeys([*(node for node, _ in self.found[known:]), *found_in(code, *ASSERTIONS)])
                self.found[known:] = [
                    (each, replace(self.plain(each), refusal=error)) for each in nodes if _is_one(each)
                ]
                raise

    def task(self, call: Node) -> None:
        name = call.subroutineName
        if name in ("$readmemh", "$readmemb") and self.is_initial:
            load_memory(self, call)
        elif name in STOPS[:2] and self.is_initial and self.state.path is TRUE:
            self.fatal = self.error(f"with these parameters, {name} is reached", call)
        elif name in STOPS[:2] and self.at_edge is None:
            position, why = self.parsed.position(call), f"{name} is no assertion; write 'assert' to have it checked"
            skipped = Statement(Role.ASSERT, name[1:], position, identity(call), ".".join(self.scope.path), skipped=why)
            self.found.append((call, skipped))
        elif name.startswith("$assert"):
            cause = f"{name} is ignored: every assertion and assumption is always on"
            self.model.warnings.append(SpecWarning(cause, self.parsed.position(call)))
        elif name not in STOPS and not name.startswith(("$timeformat", "$fflush", "$fclose")):
            raise self.unsupported(f"{quoted(name)} as a statement", call)

    def assertion(self, statement: Node, reached: Formula) -> None:
        found, ticks = replace(self.plain(statement), once=self.is_initial), list(self.ticks)
        if statement.assertionKind.name == "Expect":
            raise self.unsupported("'expect'", statement)
        is_immediate = kind(statement) == "ImmediateAssertion"
        actions = [each for each in (statement.ifTrue, statement.ifFalse) if each is not None]
        has_effects = any(assigned_in(each) or found_in(each, *ASSERTIONS) for each in actions)
        if has_effects and not is_immediate:
            raise self.unsupported("an assignment or an assertion in the action of a concurrent assertion", statement)
        if has_effects:
            holds = self.logic.decided(self.truth(statement.cond))
        if self.at_edge is not None:
            # The edge of a reset may come in any cycle without it, and the block then sees that cycle's values.
            reached &= self.logic.decided(~self.at_edge)
        if self.at_edge is None or (is_immediate and found.role is Role.ASSERT):
            try:
                with self.aside():
                    found = (self._immediate if is_immediate else self._concurrent)(statement, found, reached)
                found = replace(found, ticks=tuple(self.ticks))
            except InputError as error:
                found = replace(found, refusal=error)
            self.ticks = ticks
            self.found.append((statement, found))
        if has_effects:
            self.run_actions(statement, holds)

    def _immediate(self, node: Node, found: Statement, reached: Formula) -> Statement:
        holds = _Booleans(self, found.role).truth(node.cond)
        attempt = implies(reached, ~holds if found.role is Role.COVER else holds)
        return replace(found, attempt=self.logic.named(attempt), process=self.process)

    def _concurrent(self, node: Node, found: Statement, reached: Formula) -> Statement:
        booleans, is_cover = _Booleans(self, found.role), found.role is Role.COVER
        properties = Properties(booleans, self.check_clock, node, covering=is_cover)
        with self.sampling():
            body, disabling = properties.opened(node.propertySpec), self.scope.disable
            if kind(body) == "DisableIff":
                body, disabling = properties.opened(body.expr), body.condition
            if not properties.clocked and self.scope.clock is not None:
                self.check_clock(self.scope.clock)
            disable = FALSE if disabling is None else _Booleans(self, Role.ASSERT).truth(disabling)
            formula = properties.formula(body, None if disable is FALSE else not is_cover)
        if not self.ticks:
            raise self.error("the assertion has no clock; add 'default clocking @(posedge clk); endclocking'", node)
        formula = ~formula if is_cover else formula
        attempt = implies(reached, formula if disable is FALSE else abandoned_on(disable, formula))
        return replace(found, attempt=attempt, disable=disable, idle_waits=tuple(dict.fromkeys(properties.idle_waits)))


def _is_one(node: Node) -> bool:
    return kind(node).endswith("Assertion")
