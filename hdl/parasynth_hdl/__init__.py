"""The back end of parasynth: designs, netlists and hardware formats. It imports no solver."""

from .errors import InputError
from .hardware import Hardware, load

__all__ = ["Hardware", "InputError", "load"]
