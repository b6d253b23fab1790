"""Settings that shorten the command's start. They are for a process of our own, so the Python API makes none."""

from __future__ import annotations

import functools
import gc
import sys
from collections.abc import Callable
from typing import Any

from .lean_imports import load_without

# Loading the modules makes many objects and no garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_SELDOM_USED_BY = {
    "dataclasses": ("inspect",),
    "logging": ("traceback",),
    "pathlib": ("ipaddress",),
}
_SELDOM_USED_BY_DD = ("dd._copy", "dd._parser", "dd.autoref", "dd.bdd", "pprint", "shlex", "subprocess", "textwrap")


@functools.cache
def start_quickly(needs_bdds: bool) -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # dd works without networkx, whose import takes longer than most small specs do.
    sys.modules.setdefault("networkx", None)  # type: ignore[arg-type]
    for library, seldom_used in _SELDOM_USED_BY.items():
        load_without(library, seldom_used)
    _quicken_dataclasses(vars(sys.modules["dataclasses"]))
    if needs_bdds:
        load_without("dd", _SELDOM_USED_BY_DD)


def _quicken_dataclasses(members: dict[str, Any]) -> None:
    if process_class := members.get("_process_class"):
        members["_process_class"] = functools.partial(_with_docstring, process_class)
    # Up to Python 3.12, each of a dataclass's six methods is compiled on its own: half the time of our imports.
    if compile_method := members.get("_create_fn"):
        members["_create_fn"] = functools.partial(_compiled_on_first_use, compile_method)


def _with_docstring(process_class: Callable[..., type], cls: type, /, *args: Any, **keywords: Any) -> type:
    """A dataclass that has none gets one from `inspect`."""
    if cls.__module__.startswith("parasynth"):
        cls.__doc__ = cls.__doc__ or cls.__name__
    return process_class(cls, *args, **keywords)


def _compiled_on_first_use(compile_method: Callable[..., Any], name: str, *source: Any, **scope: Any) -> Any:
    if not (scope.get("globals") or {}).get("__name__", "").startswith("parasynth"):
        return compile_method(name, *source, **scope)
    method = None

    def stand_in(instance: object, /, *args: Any, **keywords: Any) -> Any:
        nonlocal method
        if method is None:
            method = compile_method(name, *source, **scope)
            for owner in type(instance).__mro__:
                if vars(owner).get(name) is stand_in:
                    setattr(owner, name, method)
        return method(instance, *args, **keywords)

    stand_in.__name__ = name
    return stand_in
