"""Formula rewriting and automata. This is the only package that imports Spot."""
