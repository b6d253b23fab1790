"""Reads a SystemVerilog module of `assume` and `assert` properties, with slang."""

from .reader import read, read_checker

__all__ = ["read", "read_checker"]
