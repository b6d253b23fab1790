"""The logic and automata that proofs rest on. Searches may use them too."""
