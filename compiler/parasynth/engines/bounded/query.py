"""A spec made ready for bounded synthesis, and the query for machines of given sizes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from parasynth_hdl.model.machine import Machine

from ..problem import Interface
from .alphabet import Alphabet
from .backend import Backend
from .symmetry import break_symmetry
from .tables import reduced, table_machine
from .template import Template

Sizes: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Encoding:
    """`constrain` adds the spec's constraints on the templates, which have these interfaces and alphabets.

    Whatever satisfies them is correct. If `exact`, every correct machine of those sizes satisfies them too.
    """

    interfaces: tuple[Interface, ...]
    alphabets: tuple[Alphabet, ...]
    constrain: Callable[[Sequence[Template]], None]
    exact: bool = True


# Called in the job that solves, so it must be importable. Its second argument asks for an exact encoding.
Encoder: TypeAlias = Callable[[Any, bool], Encoding]


def is_restricted(interface: Interface) -> bool:
    return interface.single_state is not None or interface.kept is not None


def new_backend(name: str, rank_limit: int | None = None) -> Backend:
    if name == "smt":
        from .smt import SmtBackend

        return SmtBackend(rank_limit)
    from .sat import SatBackend

    return SatBackend(rank_limit)


class Query:
    def __init__(self, encoding: Encoding, sizes: Sizes, backend: Backend, ordered: bool = True) -> None:
        """`ordered` breaks the symmetry between state numbers."""
        self.encoding, self.sizes, self.backend = encoding, sizes, backend
        self.templates = [
            Template(backend, *each) for each in zip(encoding.interfaces, encoding.alphabets, sizes, strict=True)
        ]
        if ordered:
            for template in self.templates:
                break_symmetry(template)
        encoding.constrain(self.templates)

    @property
    def complete(self) -> bool:
        """Whether "unsatisfiable" proves that no machines of these sizes, or smaller, exist."""
        restricted = any(map(is_restricted, self.encoding.interfaces))
        return self.encoding.exact and not restricted and not self.backend.truncated

    def machines(self) -> tuple[Machine, ...]:
        """Those of the last model, with their equivalent states merged."""
        return tuple(table_machine(reduced(each.table()), each.interface, each.alphabet) for each in self.templates)
