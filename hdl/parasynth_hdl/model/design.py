"""A design: everything needed to build the hardware at any size, with no solver."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from .guarded import GuardedTemplates
from .machine import Controller
from .spec import Spec

# The extra output of a template in a skipping ring; see `Design`.
WANT = "tok.want"


class TokenMode(StrEnum):
    PASS = "pass"
    SKIP = "skip"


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

    guarded: no `templates`; they are in `guarded`.
    """

    spec: Spec
    templates: tuple[Template, ...]
    size: int | None = None  # the default n
    token: TokenMode = TokenMode.PASS
    claims: tuple[tuple[str, str], ...] = ()  # (label, what was proved or checked), for file headers
    guarded: GuardedTemplates | None = None
