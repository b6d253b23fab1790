"""Writes a spec as a module of SystemVerilog assertions, to be bound to a design in another tool."""

from .checker import checker_text

__all__ = ["checker_text"]
