"""A synthesis compiler for hardware: from temporal logic to checked circuits.

The names in `__all__` are public. Every submodule is private.
"""

from typing import TYPE_CHECKING

from parasynth_hdl.errors import InputError

from .verdict import Verdict

if TYPE_CHECKING:
    from .pipeline.api import synthesize
    from .pipeline.result import Result

__all__ = ["InputError", "Result", "Verdict", "synthesize"]


def __getattr__(name: str) -> object:
    # Every command imports this package, and several of them need no solver.
    if name in __all__:
        from .pipeline import api  # noqa: PLC0415

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
