"""Runs of netlists, and how they are shown."""
