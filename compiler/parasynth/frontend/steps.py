"""Recursion without the call stack, so that no input can overflow it.

A recursive function is written as a generator: `value = yield inner(...)` stands for a call.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")
Step: TypeAlias = Generator[Any, Any, T]


def run(step: Step[T]) -> T:
    """The value that `step` returns. An exception ends all the open steps at once."""
    callers: list[Step[Any]] = []
    value: Any = None
    while True:
        try:
            inner = step.send(value)
        except StopIteration as stop:
            if not callers:
                return stop.value
            step, value = callers.pop(), stop.value
        else:
            callers.append(step)
            step, value = inner, None
