"""The one way to put off an import, and only for start-up time: a command loads just the solvers that it runs.

    with deferred():
        from .game.jobs import game_jobs

The statement stays at the top of its file, where the type checker and the import contracts see it. Each name
stands in for a function, a constructor or a module until its first use.
"""

from __future__ import annotations

import builtins
import sys
from types import SimpleNamespace

TYPE_CHECKING = False  # importing `typing` would take longer than all of `parasynth --version`
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any, TypeVar

    T = TypeVar("T")


class _StandIn:
    def __init__(self, load: Callable[[], Any]) -> None:
        self._load = load
        self._loaded: list[Any] = []

    @property
    def _value(self) -> Any:
        if not self._loaded:
            self._loaded.append(self._load())
        return self._loaded[0]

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


class deferred:
    """Defers the `from ... import ...` and `import name` statements of the calling module."""

    def __enter__(self) -> None:
        self._owner, self._eager = sys._getframe(1).f_globals, builtins.__import__
        builtins.__import__ = self._lazy  # type: ignore[assignment]

    def __exit__(self, *details: object) -> None:
        builtins.__import__ = self._eager

    def _lazy(
        self, name: str, scope: Any = None, local: Any = None, fromlist: Sequence[str] = (), level: int = 0
    ) -> Any:
        eager = self._eager
        if scope is not self._owner:
            return eager(name, scope, local, fromlist, level)
        if not fromlist:
            return _StandIn(lambda: eager(name))

        def member(each: str) -> _StandIn:
            if not name and level == 1 and "__path__" in scope:
                # In a package, the stand-in itself has the name of the submodule until that is imported.
                return _StandIn(lambda: eager(each, scope, None, (), level))
            return _StandIn(lambda: loaded(getattr(eager(name, scope, None, (each,), level), each)))

        return SimpleNamespace(**{each: member(each) for each in fromlist})
