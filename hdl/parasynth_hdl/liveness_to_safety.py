"""The former place of `circuits.liveness_to_safety`."""

from .circuits.liveness_to_safety import keep_only_safety_sections

__all__ = ["keep_only_safety_sections"]
