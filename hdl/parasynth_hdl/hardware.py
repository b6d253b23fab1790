"""A design in the hands of a Python user."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from amaranth.lib import wiring

    from .model.design import Design
from .design_file import read_design
from .emit import render
from .wiring.signals import chosen_size


@dataclass(frozen=True)
class Hardware:
    """Builds a design at any size. Without `n`, the size is the one it was built with."""

    design: Design

    def component(self, n: int | None = None) -> wiring.Component:
        """An Amaranth component with the spec's ports, in the `sync` domain."""
        from .component import DesignComponent  # noqa: PLC0415 - loads Amaranth

        return DesignComponent(self.design, chosen_size(self.design, n))

    def verilog(self, n: int | None = None) -> str:
        return render(self.design, n, ".v").decode()


def load(path: str | os.PathLike[str]) -> Hardware:
    """Read a design file. One that is missing, damaged or too new raises `InputError`."""
    return Hardware(read_design(path))
