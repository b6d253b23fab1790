"""Temporal formulas as circuits, and on traces."""
