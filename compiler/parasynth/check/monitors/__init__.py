"""A spec as circuits that other tools can check."""

from .sections import monitors

__all__ = ["monitors"]
