"""Synthesis from CTL*: a direct encoding, one through hesitant tree automata, and a reduction to LTL."""
