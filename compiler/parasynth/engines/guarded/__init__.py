"""Bounded synthesis of guarded templates."""
