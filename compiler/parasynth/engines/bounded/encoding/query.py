"""A spec made ready for bounded synthesis, and the query for machines of given sizes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from parasynth_hdl.model.machine import Machine

from ...problem import Interface
from ..machines.alphabet import Alphabet
from ..machines.table_check import TableChecker
from ..machines.tables import Table, reduced, table_machine
from ..machines.tidying import tidied
from ..solvers.backend import Backend
from ..solvers.sat import SatBackend
from .symmetry import break_symmetry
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
    checker: TableChecker | None = None  # decides the same for one known machine, where that is possible

    @property
    def complete(self) -> bool:
        return self.exact and not any(map(is_restricted, self.interfaces))

    @property
    def least_sizes(self) -> Sizes:
        return tuple(len(each.kept.states) if each.kept else 1 for each in self.interfaces)

    def machines(self, tables: Iterable[Table]) -> tuple[Machine, ...]:
        """The same machines or simpler ones, with conditions on their edges."""
        found = []
        for table, interface, alphabet in zip(map(reduced, tables), self.interfaces, self.alphabets, strict=True):
            simple = tidied(table, alphabet, self.checker) if self.checker else table
            found.append(table_machine(simple, interface, alphabet))
        return tuple(found)


# Called in the job that solves, so it must be importable. Its second argument asks for an exact encoding.
Encoder: TypeAlias = Callable[[Any, bool], Encoding]


def is_restricted(interface: Interface) -> bool:
    return interface.single_state is not None or interface.kept is not None


def unrestricted(encoding: Encoding) -> Encoding:
    interfaces = tuple(replace(each, single_state=None, kept=None) for each in encoding.interfaces)
    return replace(encoding, interfaces=interfaces)


def new_backend(name: str, rank_limit: int | None = None) -> Backend:
    if name == "smt":
        from ..solvers.smt import SmtBackend  # noqa: PLC0415 - loads z3

        return SmtBackend(rank_limit)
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
        return self.encoding.complete and not self.backend.truncated

    def machines(self) -> tuple[Machine, ...]:
        """Those of the last model."""
        return self.encoding.machines(template.table() for template in self.templates)
