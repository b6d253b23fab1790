"""An interconnect as boxes and arrows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from ..model.spec import Direction, Spec

_MAX_PROCESSES = 4
ELLIPSIS = "..."


class Look(Enum):
    PLAIN = auto()
    TEXT = auto()  # a box with no outline, or a faint arrow
    TURN = auto()  # what says whose turn it is
    GUARD = auto()


@dataclass(frozen=True)
class Box:
    name: str
    label: str
    look: Look = Look.PLAIN


@dataclass(frozen=True)
class Arrow:
    source: str
    target: str
    label: str = ""
    look: Look = Look.PLAIN
    returns: bool = False  # it runs against the flow of the picture


@dataclass
class Sketch:
    title: str
    boxes: list[Box] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    column: Sequence[str] = ()  # the boxes that stand one above another


def name_list(names: Iterable[str], per_line: int = 4, most: int = 16) -> str:
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"and {len(shown) - most + 1} more"]
    return ",\n".join(", ".join(shown[start : start + per_line]) for start in range(0, len(shown), per_line))


def process_column(title: str, spec: Spec, n: int, usual: str, special: tuple[int, str] | None) -> Sketch:
    """Some of the n processes between the ports, each with its template. `special` has a number and a template."""
    sketch, (marked, its_template) = Sketch(title), special or (None, "")
    for number in range(n) if n <= _MAX_PROCESSES else (0, 1, None, n - 1):
        name = ELLIPSIS if number is None else f"process {number}"
        if number is None:
            sketch.boxes.append(Box(name, name, Look.TEXT))
        elif number == marked:
            sketch.boxes.append(Box(name, f"{name}\n{its_template}", Look.TURN))
        else:
            sketch.boxes.append(Box(name, f"{name}\n{usual}"))
    sketch.column = [box.name for box in sketch.boxes]
    for direction in (Direction.INPUT, Direction.OUTPUT):
        if names := [port.name + "[i]" * port.per_process for port in spec.ports if port.direction is direction]:
            sketch.boxes.append(Box(direction, f"{direction}s\n{name_list(names, per_line=2)}", Look.TEXT))
            for name in sketch.column:
                source, target = (direction.value, name) if direction is Direction.INPUT else (name, direction.value)
                sketch.arrows += [Arrow(source, target, look=Look.TEXT)] * (name != ELLIPSIS)
    return sketch
