"""Its entry in the table of architectures."""

from __future__ import annotations

from ..interface import Architecture
from ..proof.one_size import check_netlist, own_size
from .search import search

MACHINE = Architecture(search, check_netlist, own_size)
