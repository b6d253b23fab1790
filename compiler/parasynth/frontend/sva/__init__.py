"""Reads a SystemVerilog module of `assume` and `assert` properties, with slang."""

from .reader import read

__all__ = ["read"]
