"""A design: everything needed to build the hardware at any size, with no solver."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from .guarded import GuardedTemplates
from .machine import Controller
from .spec import Spec

# The extra output of a template in a skipping ring; see `Design`.
WANT = "tok.want"
# The extra input of a template under a selector: the process wins in this cycle.
WIN = "sel.win"
# A probe of some netlists: the selector's latches hold a value that they can reach. It is inductive.
SANE = "sel.sane"


def want_name(rank: int) -> str:
    """The output by which a process competes in the class of this rank."""
    return f"sel.want{rank}"


def ahead_name(rank: int) -> str:
    """The pointer of a rotating class: high for the processes after its last winner."""
    return f"sel.ahead{rank}"


def stage_name(stage: int, name: str) -> str:
    """The winners or a pointer, as a later stage of a selector with several winners finds them."""
    return f"{name}.stage{stage}"


class TokenMode(StrEnum):
    PASS = "pass"
    SKIP = "skip"


class Order(StrEnum):
    ROTATING = "rotating"
    LOWEST = "lowest"
    HIGHEST = "highest"
    SOLE = "sole"  # it is proved that at most one process wants the class, so there is nothing to order


class Integrity(StrEnum):
    """Whether a design is still the one of which its claims were made."""

    INTACT = "intact"
    UNKNOWN = "unknown"  # it has claims from a file whose format has no digest
    EDITED = "edited"  # so it has lost them


@dataclass(frozen=True)
class Selector:
    """Serves the first class that some process wants, and lets one of those processes win.

    In a rotating class the winner is the lowest one that is ahead, or else the lowest. None is ahead after
    reset, and whenever the class is served, those above the winner are. With several `winners` this is done
    so many times in a cycle, each time without the earlier winners and from the pointers that they left.
    A `SOLE` class needs `winners` to be 1.
    """

    classes: tuple[Order, ...]  # the most urgent first
    winners: int = 1
    last_is_special: bool = False


@dataclass(frozen=True)
class Template:
    name: str
    controller: Controller


@dataclass(frozen=True)
class Design:
    """The spec and its templates. What the templates are depends on the spec's kind.

    machine: one template over the ground bits (`req[0]`): all inputs, and all synthesized signals.

    network: one template for each of `spec.processes`, in order, over the ground bits of its signals.

    ring: templates over `Signal.template_bits()`. They may read inputs, wired signals computed from
    inputs, and `rcv`; they drive the synthesized signals, `tok` and `snd`. With one template, process 0
    starts from `resets[0]`, with the token, and the others from `resets[1]`. With two, process 0 is
    `templates[0]` and the others `templates[1]`, each from its `resets[0]`. When the token is passed,
    `rcv[i + 1]` is `snd[i]`. When it skips, templates also drive `WANT`, which never depends on `rcv`,
    and `rcv` rises at the first process after the sender, wrapping round, whose `WANT` is high, or at
    the sender itself if no other's is. A process that sends and receives at once keeps the token.

    ring with a `selector`: there is no token. Templates may read inputs, wired signals computed from inputs,
    and `WIN`; they drive the synthesized signals and the want of each class, which has no path of gates from
    `WIN`. With two templates, the first is the special process: 0, or n - 1 with `last_is_special`. Each
    process starts from its template's `resets[0]`.

    guarded: no `templates`; they are in `guarded`.
    """

    spec: Spec
    templates: tuple[Template, ...]
    size: int | None = None  # the default n
    token: TokenMode = TokenMode.PASS
    claims: tuple[tuple[str, str], ...] = ()  # (label, what was proved or checked), for file headers
    guarded: GuardedTemplates | None = None
    selector: Selector | None = None
    warnings: tuple[str, ...] = ()  # those that affect a label, for file headers
    integrity: Integrity = Integrity.INTACT
