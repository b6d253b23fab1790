"""Its entry in the table of architectures."""

from __future__ import annotations

from parasynth_hdl.model.spec import Kind

from ..interface import Architecture
from ..proof.one_size import check_netlist, own_size
from .search import search

NETWORK = Architecture(Kind.NETWORK, search, check_netlist, own_size)
