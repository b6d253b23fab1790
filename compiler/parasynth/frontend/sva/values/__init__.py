"""Expressions and procedural code, as one Boolean formula for each bit."""
