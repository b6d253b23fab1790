"""The text of one module: its ports, its own names, and its body."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError
from .house_rules import HouseRules
from .names import Names, comment

INDENT = "    "
_LINE_WIDTH = 116
_BREAK = re.compile(r"(?<=,) | (?=[|&^] )")


class Module:
    """It has a clock, a reset and the ports that are added. `names` holds the identifier of each signal."""

    def __init__(
        self, name: str, signals: Iterable[str], rules: HouseRules, parameters: Mapping[str, str] | None = None
    ) -> None:
        """`parameters` maps each parameter to its declaration."""
        self.name, self.rules = name, rules
        self._parameters = parameters or {}
        for taken in self._parameters:
            if taken in (*rules.controls, rules.module):
                raise InputError(f"`{taken}` is a parameter of the Verilog, so no port or module can be named so")
        self._scope = Names(name, *rules.controls, *self._parameters)
        # Names that can stay as they are go first, so that no renamed signal takes their place.
        ordered = sorted(signals, key=lambda signal: not self._scope.is_free(signal))
        self.names = {signal: self._scope.fresh(signal) for signal in ordered}
        self.ports = [("input", "", port) for port in rules.controls]  # direction, range, identifier
        self.condition: str | None = None  # the macro without which the module is left out
        self.declarations: list[str] = []
        self.body: list[str] = []
        self.unused: dict[str, None] = {}  # identifiers with bits that may feed nothing
        self._clocked = False

    def fresh(self, wanted: str) -> str:
        return self._scope.fresh(wanted)

    def inputs(self) -> set[str]:
        """The signals that are input ports."""
        identifiers = {identifier for direction, _, identifier in self.ports if direction == "input"}
        return {signal for signal, identifier in self.names.items() if identifier in identifiers}

    def paragraph(self, title: str = "") -> None:
        self.body += ["", *(comment(title) if title else ())]

    def register(self, name: str, bits: str, start: str, update: Sequence[str], states: bool = False) -> None:
        """Declares a register and writes its block. No other code may, or the house rules would not hold.

        `update` is one statement. With `states`, synthesis tools are told to keep the codes.
        """
        rules, keep = self.rules, '(* fsm_encoding = "none" *) ' * states
        self.declarations.append(f"{keep}reg {bits}{' ' * bool(bits)}{name};")
        if rules.initial_values:
            self.declarations.append(f"initial {name} = {start};")
        if not rules.enable:
            otherwise = [f"else {update[0]}", *update[1:]]
        elif len(update) == 1 and not update[0].startswith("if "):
            otherwise = [f"else if ({rules.enable}) {update[0]}"]
        else:
            otherwise = [f"else if ({rules.enable}) begin", *indented(update), "end"]
        self.body += [f"always @({rules.events})", *indented([f"if ({rules.in_reset}) {name} <= {start};", *otherwise])]
        self._clocked = True

    def instance(self, head: str, connections: Mapping[str, str]) -> list[str]:
        """`head` is the module, its parameters and the instance's name."""
        ports = {**{port: port for port in self.rules.controls}, **connections}
        self._clocked = True
        return [f"{head} (", INDENT + ", ".join(f".{port}({value})" for port, value in ports.items()), ");"]

    def text(self) -> str:
        width = max(len(bits) for _, bits, _ in self.ports)
        ports = [f"{way:<6} wire {bits:<{width}}{' ' * bool(width)}{name}" for way, bits, name in self.ports]
        parameters = f" #({', '.join(self._parameters.values())})" if self._parameters else ""
        inner = [*self.declarations, *self.body]
        if unused := dict.fromkeys(() if self._clocked else self.rules.controls) | self.unused:
            # Lint tools know a signal with this name as a sink for what is unread on purpose.
            inner += ["", f"wire {self.fresh('unused')} = &{{1'b0, {', '.join(unused)}}};"]
        lines = [f"module {self.name}{parameters} (", *indented(listed(ports)), ");", *indented(inner), "endmodule"]
        if self.condition:
            lines = [f"`ifdef {self.condition}", *lines, "`endif"]
        return re.sub(r"\n{3,}", "\n\n", "\n".join(part for line in lines for part in _wrapped(line)))


def indented(lines: Iterable[str]) -> list[str]:
    return [INDENT + line if line else line for line in lines]


def listed(items: Sequence[str]) -> list[str]:
    return [f"{item}," for item in items[:-1]] + list(items[-1:])


def bus_range(width: int | None) -> str:
    return "" if width is None else f"[{width - 1}:0]"


def wire(bits: str, name: str, value: str | None = None) -> str:
    return f"wire {bits}{' ' * bool(bits)}{name}{'' if value is None else f' = {value}'};"


def _wrapped(line: str) -> list[str]:
    if len(line) <= _LINE_WIDTH or "//" in line:
        return [line]
    margin = " " * (len(line) - len(line.lstrip())) + ("" if line.lstrip().startswith(".") else INDENT)
    first, *pieces = _BREAK.split(line)
    lines = [first]
    for piece in pieces:
        if len(lines[-1]) + len(piece) < _LINE_WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(margin + piece)
    return lines
