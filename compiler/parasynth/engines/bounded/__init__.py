"""Bounded synthesis: a machine of a given size, and a proof that it is correct, as one solver query."""
