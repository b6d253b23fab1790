"""The query: unknown machines, and their product with automata."""
