"""The automata and games that only searches use."""
