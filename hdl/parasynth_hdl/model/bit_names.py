"""The one name that a bit has in ground formulas and netlists, such as `data[2][0]`, and the way back from it."""

from __future__ import annotations


def bit_name(name: str, process: int | None = None, bit: int | None = None) -> str:
    return name + "".join(f"[{part}]" for part in (process, bit) if part is not None)


def signal_of(bit: str) -> str:
    return bit.partition("[")[0]


def subscripts_of(bit: str) -> list[int]:
    """The process, if the signal has one, and then the place in its bus."""
    return [int(part.removesuffix("]")) for part in bit.split("[")[1:]]


def renamed(bit: str, signal: str) -> str:
    """The same bit of another signal."""
    return signal + bit.removeprefix(signal_of(bit))


def process_bit(template_bit: str, process: int | None) -> str:
    """The name that a template's bit has in one process."""
    return renamed(template_bit, bit_name(signal_of(template_bit), process))
