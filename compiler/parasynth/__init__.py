"""A synthesis compiler for hardware: from temporal logic to checked circuits.

The names in `__all__` are public. Every submodule is private.
"""

# The command cannot answer Ctrl-C until this file has run, so it loads nothing, not even `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from parasynth_hdl.errors import InputError

    from .pipeline.api import synthesize
    from .pipeline.result import Result
    from .verdict import Verdict

__all__ = ["InputError", "Result", "Verdict", "synthesize"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import parasynth_hdl  # noqa: PLC0415

    from .pipeline import api  # noqa: PLC0415

    return getattr(parasynth_hdl if name == "InputError" else api, name)
