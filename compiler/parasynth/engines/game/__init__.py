"""Synthesis by games: one small monitor per conjunct, composed in BDDs and solved by a fixpoint."""
