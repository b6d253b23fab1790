"""Finds what stands for a spec's signal in a user's module: by its name, or as `--port` says."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW

from ...suggestions import did_you_mean
from .model import Ports, Wire

_TERM = re.compile(r"(?P<inverted>[!~]?)\s*(?P<name>[A-Za-z_].*?)(\[(?P<left>\d+)(:(?P<right>\d+))?\])?")
_NUMBER = re.compile(r"(?P<width>\d{1,6})?'(?P<base>[bodh])(?P<digits>[\da-f_]+)|(?P<plain>\d\w*)|'(?P<fill>[01])")
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_PORTS_LISTED = 8
_DIRECTION_MARK = re.compile(r"^(i|o|in|out|io)_|_(i|o|in|out)$")


@dataclass(frozen=True)
class Connection:
    text: str  # as `--port` would say it
    literals: Sequence[int]  # least significant first
    ascending: bool = False  # an array like [0:N-1], whose first element is the most significant


def names_used(texts: Iterable[str]) -> list[str]:
    return [found["name"] for text in texts for term in _terms(text) if (found := _TERM.fullmatch(term))]


def connection_of(rtl: Ports, signal: str, ports: Mapping[str, str], width: int) -> Connection | None:
    """`width` is for a number that has none of its own."""
    text = ports.get(signal) or _by_name(rtl, signal)
    if text is None:
        return None
    place = f"--port {signal}={text}"
    terms = _terms(text)
    parts = [_bits(rtl, term, width if len(terms) == 1 else 1, place) for term in terms]
    literals = [literal for part in reversed(parts) for literal in part.literals]
    return Connection(text, literals, len(parts) == 1 and parts[0].ascending)


def number_bits(text: str, width: int, place: str) -> list[int] | None:
    """None if it is not spelt as a number."""
    found = _NUMBER.fullmatch(text.lower())
    if found is None:
        return None
    if found["fill"]:
        return [HIGH if found["fill"] == "1" else LOW] * width
    try:
        value = int(found["plain"], 0) if found["plain"] else int(found["digits"], _BASES[found["base"]])
    except ValueError:
        raise InputError(f"{place}: `{text}` is no number") from None
    width = int(found["width"] or width)
    if value >> width:
        raise InputError(f"{place}: {text} does not fit in {width} bit{'s' * (width != 1)}")
    return [HIGH if value >> k & 1 else LOW for k in range(width)]


def _terms(text: str) -> list[str]:
    return [term.strip() for term in text.removeprefix("{").removesuffix("}").split(",")]


def _by_name(rtl: Ports, signal: str) -> str | None:
    """The name itself, the name marked like `req_i`, or one port for each bit, like `req0` and `req1`."""
    ports = {**rtl.inputs, **rtl.outputs}
    if (own := rtl.renamed.get(signal, signal)) in ports:
        return own
    marked = [port for port in ports if _DIRECTION_MARK.sub("", port.lower(), count=1) == signal.lower()]
    if len(marked) == 1:
        return marked[0]
    if signal in rtl.wires:
        return signal
    for joint in ("_", ""):
        if lanes := list(itertools.takewhile(ports.__contains__, (f"{signal}{joint}{k}" for k in itertools.count()))):
            return f"{{{','.join(reversed(lanes))}}}"
    return None


def _bits(rtl: Ports, term: str, width: int, place: str) -> Connection:
    if (number := number_bits(term, width, place)) is not None:
        return Connection(term, number)
    found = _TERM.fullmatch(term)
    if found is None:
        raise InputError(f"{place}: expected a name, !name, name[3:0], a number, or {{a,b}} of these")
    known = {**rtl.wires, **rtl.inputs, **rtl.outputs}
    wire = known.get(found["name"])
    if wire is None:
        advice = did_you_mean(found["name"], [*known, *rtl.inner_names])
        raise InputError(f"{place}: `{rtl.name}` has no port or wire `{found['name']}`{advice}")
    if found["left"] is None:
        literals, ascending = wire.literals, len(wire.indices) > 1 and wire.indices[0] > wire.indices[1]
    else:
        literals, ascending = _selected(wire, int(found["left"]), int(found["right"] or found["left"]), place), False
    return Connection(term, [literal ^ bool(found["inverted"]) for literal in literals], ascending)


def _selected(wire: Wire, left: int, right: int, place: str) -> list[int]:
    if left not in wire.indices or right not in wire.indices:
        raise InputError(f"{place}: the select is outside [{wire.indices[-1]}:{wire.indices[0]}]")
    width, step = len(wire.literals) // len(wire.indices), 1 if left >= right else -1
    places = (wire.indices.index(index) for index in range(right, left + step, step))
    return [literal for k in places for literal in wire.literals[k * width : (k + 1) * width]]


def require_known(names: Sequence[str], rtl: Ports, ports: Mapping[str, str]) -> None:
    """Each `--port` is for one of the spec's `names`."""
    for name, text in ports.items():
        if name not in names:
            swapped = f"; the spec's name comes first: --port {text}={name}" * (text in names)
            is_input = f"; hold an input of the module with --tie {name}={text}" * (name in rtl.inputs)
            advice = swapped or (text[0].isdigit() and is_input) or did_you_mean(name, names)
            raise InputError(f"--port {name}={text}: the spec has no signal `{name}`{advice}")


def misfit(signal: str, width: int, found: Connection, rtl: Ports) -> str:
    cause = f"the spec's `{signal}` has {width} bit{'s' * (width != 1)}"
    cause += f", but `{found.text}` of `{rtl.name}` has {len(found.literals)}"
    equal = [name for name, value in rtl.parameters.items() if value == len(found.literals)]
    return f"{cause}; if {equal[0]} sets that, give -P {equal[0]}={width}" if equal else cause


def absent(missing: Sequence[str], rtl: Ports, connected: Iterable[str]) -> str:
    taken = names_used(connected)
    spare = [name for name in (*rtl.inputs, *rtl.outputs) if name not in taken]
    names = ", ".join(f"`{signal}`" for signal in missing)
    flags = " ".join(f"--port {signal}=NAME" for signal in missing)
    listed = ", ".join([*spare[:_PORTS_LISTED], *["..."] * (len(spare) > _PORTS_LISTED)])
    others = f" (its other ports are {listed})" * bool(spare)
    return f"`{rtl.name}` has no port for the spec's {names}{others}; give {flags}, with a port, a wire or a number"
