"""Who waits for what, read from the shape of a spec's guarantees, or else from its ports."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..model.formula import FALSE, Formula, Op, all_of, any_of, atom, conjuncts, names_in, postorder
from ..model.grounding import ground
from ..model.spec import Direction, Spec

_PORTS_LABEL = "ports"


@dataclass(frozen=True)
class Response:
    """One client. All three formulas are ground and Boolean."""

    label: str
    request: Formula
    answer: Formula
    withdrawal: Formula = FALSE  # the client gives up

    @property
    def unanswered(self) -> Formula:
        return self.request & ~self.answer & ~self.withdrawal


def responses(spec: Spec, n: int) -> list[Response]:
    """From `G (request -> F answer)`, where the request reads an input; `U` and `G F` count too."""
    inputs = {bit for signal in spec.with_direction(Direction.INPUT) for bit in signal.bits(n)}
    found = [
        Response(each.label, request, *_split_answer(answer, inputs))
        for each in spec.claimed
        for indexed in conjuncts(each.formula)
        if _may_respond(indexed)
        for part in conjuncts(ground(indexed, n))
        for request, answer in _request_and_answer(part, inputs)
        if inputs.intersection(names_in(request)) and not inputs.issuperset(names_in(answer))
    ]
    return found or list(_from_ports(spec, n))


def _may_respond(formula: Formula) -> bool:
    """Spares grounding what has no eventuality, such as exclusion between all pairs."""
    return any(node.op in (Op.EVENTUALLY, Op.UNTIL) for node in postorder(formula))


def _request_and_answer(formula: Formula, inputs: set[str]) -> Iterator[tuple[Formula, Formula]]:
    premises: list[Formula] = []
    while formula.temporal and formula.op in (Op.ALL_PATHS, Op.ALWAYS, Op.NEXT, Op.IMPLIES, Op.OR):
        if formula.op is Op.OR:
            *excuses, formula = sorted(formula.args, key=lambda arg: arg.temporal)
            premises += (~excuse for excuse in excuses)
        else:
            *more, formula = formula.args
            premises += more
    if formula.op not in (Op.EVENTUALLY, Op.UNTIL):
        return
    request, answer = all_of(premises), formula.args[-1]
    if any(each.temporal or each.branching for each in (request, answer)):
        return
    if premises:
        yield request, answer
    elif answer.op is Op.IFF:
        # A handshake, `G F (req == grant)`: the wait that matters is the one for the grant.
        asking, granting = sorted(answer.args, key=lambda side: not inputs.issuperset(names_in(side)))
        yield asking, granting | ~asking
    elif answer.op is Op.IMPLIES:
        yield answer.args[0], answer.args[1] | ~answer.args[0]
    else:
        yield ~_split_answer(answer, inputs)[1] if answer.op is Op.OR else ~answer, answer


def _split_answer(answer: Formula, inputs: set[str]) -> tuple[Formula, Formula]:
    """The ways to end a wait that the design has a part in, and those that the client takes alone."""
    ways = answer.args if answer.op is Op.OR else (answer,)
    own = [way for way in ways if inputs.issuperset(names_in(way))]
    return any_of(way for way in ways if way not in own), any_of(own)


def _from_ports(spec: Spec, n: int) -> Iterator[Response]:
    """With exactly one input bit and one output bit per process, those are its request and its answer."""
    inputs, outputs = (
        [signal for signal in spec.with_direction(direction) if signal.per_process and signal.width is None]
        for direction in (Direction.INPUT, Direction.OUTPUT)
    )
    if len(inputs) == len(outputs) == 1:
        for request, answer in zip(inputs[0].bits(n), outputs[0].bits(n), strict=True):
            yield Response(_PORTS_LABEL, atom(request), atom(answer), ~atom(request))
