"""Fuzzers, and comparisons of the readers with other tools."""
