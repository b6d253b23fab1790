"""Sequences and properties, as LTL."""
