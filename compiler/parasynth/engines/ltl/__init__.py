"""Simplifies and splits LTL problems before the engines see them."""

from .parts import solve_ltl

__all__ = ["solve_ltl"]
