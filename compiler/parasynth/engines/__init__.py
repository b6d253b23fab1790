"""Solvers for synthesis problems over plain bits. They know nothing of tokens or spec syntax."""
