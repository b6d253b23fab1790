"""The former name of `top_module`."""

from .processes import top_module as fixed_size_top

__all__ = ["fixed_size_top"]
