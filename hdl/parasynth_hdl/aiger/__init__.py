"""AIGER 1.9, ASCII and binary. Probes travel in the comment section as lines `probe LITERAL NAME`."""

from .reader import read_aiger
from .writer import write_aiger

__all__ = ["read_aiger", "write_aiger"]
