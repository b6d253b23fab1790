"""The back end of parasynth: designs, netlists and hardware formats. It imports no solver."""

from .imports import TYPE_CHECKING, deferred

if TYPE_CHECKING:
    from .errors import InputError
    from .hardware import Hardware, load

with deferred():
    from . import errors as _errors
    from . import hardware as _hardware

__all__ = ["Hardware", "InputError", "load"]


def __getattr__(name: str) -> object:
    # Users get the real function and classes, not stand-ins.
    if name in __all__:
        return getattr(_errors if name == "InputError" else _hardware, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
