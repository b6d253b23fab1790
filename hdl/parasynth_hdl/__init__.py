"""The back end of parasynth: designs, netlists and hardware formats. It imports no solver."""

from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .hardware import Hardware, load

__all__ = ["Hardware", "InputError", "load"]


def __getattr__(name: str) -> object:
    # Every command imports this package, and several of them write no hardware.
    if name in __all__:
        from . import hardware  # noqa: PLC0415

        return getattr(hardware, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
