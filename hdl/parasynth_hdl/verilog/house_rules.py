"""How a project wants its modules clocked, reset and named."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import InputError
from ..model.spec import Spec
from .names import BUILT_INS, KEYWORDS


@dataclass(frozen=True)
class HouseRules:
    """They change no behaviour from one enabled clock edge to the next."""

    module: str | None = None  # None: the spec's name
    clock: str = "clk"
    reset: str = "rst"
    active_low: bool = False
    asynchronous: bool = False
    enable: str | None = None  # while this port is low, every register keeps its value
    initial_values: bool = True

    def __post_init__(self) -> None:
        roles: dict[str, str] = {}
        names = {"module": self.module, "clock": self.clock, "reset": self.reset, "clock enable": self.enable}
        for role, name in names.items():
            if name is None:
                continue
            if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,199}", name):
                raise InputError(f"the {role}'s name must be a Verilog identifier of letters, digits and _: {name!r}")
            if name in KEYWORDS or name in BUILT_INS:
                raise InputError(f"the {role} cannot be named `{name}`, which SystemVerilog reserves")
            if roles.setdefault(name, role) != role:
                raise InputError(f"the {roles[name]} and the {role} cannot both be named `{name}`")

    @property
    def controls(self) -> tuple[str, ...]:
        """The first ports of every module."""
        return (self.clock, self.reset, *([self.enable] if self.enable else []))

    @property
    def in_reset(self) -> str:
        return f"!{self.reset}" if self.active_low else self.reset

    @property
    def out_of_reset(self) -> str:
        return self.reset if self.active_low else f"!{self.reset}"

    @property
    def events(self) -> str:
        """What a register waits for."""
        reset = f" or {'negedge' if self.active_low else 'posedge'} {self.reset}" if self.asynchronous else ""
        return f"posedge {self.clock}{reset}"

    def described(self) -> list[str]:
        timing, level = "asynchronous" if self.asynchronous else "synchronous", "low" if self.active_low else "high"
        lines = [f"{self.reset} is {timing} and active {level}."]
        if not self.initial_values:
            lines.append("No register has an initial value, so reset must come first.")
        if self.enable:
            lines.append(f"Only cycles with {self.enable} high count. In the others, only reset changes a register.")
        return lines


DEFAULT_RULES = HouseRules()


def rules_of(spec: Spec) -> HouseRules:
    """The defaults, with the clock and the reset that the spec declares."""
    own = spec.clocking
    return HouseRules(clock=own.clock, reset=own.reset, active_low=own.active_low) if own else DEFAULT_RULES


def looks_active_low(reset: str) -> bool:
    """As `rst_n`, `rst_ni`, `aresetn`, `HRESETn`, `reset_b` and `nrst` do."""
    return bool(re.search(r"_[nbl]i?(_i)?$|(rst|reset)[nb](_?i)?$|(^|_)n_?(rst|reset)", reset, re.IGNORECASE))
