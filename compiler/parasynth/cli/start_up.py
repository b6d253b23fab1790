"""Settings that shorten the command's start. They are for a process of our own, so the Python API makes none."""

from __future__ import annotations

import dataclasses
import functools
import gc
import sys
from collections.abc import Callable
from typing import Any

# Loading the modules makes many objects and no garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


@functools.cache
def start_quickly() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # dd works without networkx, whose import takes longer than most small specs do.
    sys.modules.setdefault("networkx", None)  # type: ignore[arg-type]
    # Up to Python 3.12, each of a dataclass's six methods is compiled on its own: half the time of our imports.
    if compile_method := getattr(dataclasses, "_create_fn", None):
        vars(dataclasses)["_create_fn"] = functools.partial(_compiled_on_first_use, compile_method)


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
