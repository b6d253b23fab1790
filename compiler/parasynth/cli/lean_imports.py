"""Loads a library without the modules that it imports only for functions that a run seldom calls."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterable
from types import ModuleType


class _LoadedOnFirstUse(ModuleType):
    """Unlike a module from `importlib.util.LazyLoader`, it is not loaded by an import statement."""

    def __getattr__(self, name: str) -> object:
        _withdraw(self)
        __import__(self.__name__)
        return getattr(sys.modules[self.__name__], name)


def load_without(library: str, seldom_used: Iterable[str]) -> None:
    """Only the library gets stand-ins: a later import gets the real module, or the error if the library is missing."""
    stand_ins = [_LoadedOnFirstUse(name) for name in seldom_used if name not in sys.modules]
    sys.modules.update((each.__name__, each) for each in stand_ins)
    try:
        with contextlib.suppress(ImportError):
            __import__(library)
    finally:
        for each in stand_ins:
            _withdraw(each)


def _withdraw(stand_in: ModuleType) -> None:
    if sys.modules.get(stand_in.__name__) is stand_in:
        del sys.modules[stand_in.__name__]
