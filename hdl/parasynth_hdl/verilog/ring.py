"""The former name of `top_module`."""

from .processes import top_module as ring_top

__all__ = ["ring_top"]
