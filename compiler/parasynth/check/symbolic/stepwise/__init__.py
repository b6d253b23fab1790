"""Proofs with BDDs for specs of many simple rules, which need no tableau."""
