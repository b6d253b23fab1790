"""The former name of `top_module`."""

from .processes import top_module as guarded_top

__all__ = ["guarded_top"]
