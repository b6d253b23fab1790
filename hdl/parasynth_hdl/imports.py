"""The one way to put off an import, and only for start-up time: a command loads just the solvers that it runs.

    with deferred():
        from .game.jobs import game_jobs

The statement stays at the top of its file, where the type checker and the import contracts see it. Each name
stands in for a function, a constructor or a module until its first use.
"""

from __future__ import annotations

import builtins
import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Any, TypeVar

T = TypeVar("T")


class _StandIn:
    def __init__(self, load: Callable[[], Any]) -> None:
        self._load = load

    @cached_property
    def _value(self) -> Any:
        return self._load()

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return self._value(*args, **keywords)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)  # introspection is no use
        return getattr(self._value, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return loaded, (self._value,)


def loaded(name: T) -> T:
    """What a deferred name stands for. Load it before forking, or each child loads it again."""
    return name._value if isinstance(name, _StandIn) else name


@contextlib.contextmanager
def deferred() -> Iterator[None]:
    """Defers the `from ... import ...` and `import name` statements of the calling module."""
    owner, eager = sys._getframe(2).f_globals, builtins.__import__

    def lazy(name: str, scope: Any = None, local: Any = None, fromlist: Sequence[str] = (), level: int = 0) -> Any:
        if scope is not owner:
            return eager(name, scope, local, fromlist, level)
        if not fromlist:
            return _StandIn(lambda: eager(name))

        def member(each: str) -> _StandIn:
            if not name and level == 1 and "__path__" in scope:
                # In a package, the stand-in itself has the name of the submodule until that is imported.
                return _StandIn(lambda: eager(each, scope, None, (), level))
            return _StandIn(lambda: loaded(getattr(eager(name, scope, None, (each,), level), each)))

        return SimpleNamespace(**{each: member(each) for each in fromlist})

    builtins.__import__ = lazy  # type: ignore[assignment]
    try:
        yield
    finally:
        builtins.__import__ = eager
