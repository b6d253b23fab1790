"""The selector's logic: one stage for each winner, and in a stage one scan for each class."""

from __future__ import annotations

from functools import partial

from ...model.design import WIN, Order, Selector, ahead_name, stage_name, want_name
from ...model.formula import Op
from ...wiring.lanes import Lanes, V
from .rotation import Rotation

_POINTER_NOTE = " In a pointer, bit 2k says that the last winner is below lane 2k, and bit 2k+1 that it is lane 2k."


def drive_winners(selector: Selector, lanes: Lanes[V]) -> None:
    classes = list(enumerate(selector.classes))
    wants = [lanes.read(want_name(rank)) for rank, _ in classes]
    lanes.explain("The selector." + _POINTER_NOTE * (Order.ROTATING in selector.classes))
    registers = {
        rank: lanes.register(f"pointer{rank}", wants[rank]) for rank, order in classes if order is Order.ROTATING
    }
    pointers: dict[int, V] = {}
    for rank, register in registers.items():
        # No winner lies before lane 0, so that flip-flop is never read.
        pointers[rank] = lanes.name(lanes.combine(Op.AND, [register, lanes.invert(lanes.first())]), f"position{rank}")
        lanes.probe(ahead_name(rank), Rotation(lanes, wants[rank], pointers[rank]).ahead)
    moves: dict[int, list[V]] = {rank: [] for rank in registers}
    winners: list[V] = []
    for stage in range(selector.winners):
        if stage:
            lanes.probe(stage_name(stage, WIN), lambda: lanes.combine(Op.OR, winners))
            for rank, pointer in pointers.items():
                lanes.probe(stage_name(stage, ahead_name(rank)), partial(_ahead, lanes, pointer))
        picks: list[V] = []
        unwanted: list[V] = []  # a scalar for each class so far
        for rank, order in classes:
            want = lanes.name(lanes.combine(Op.AND, [wants[rank], *map(lanes.invert, winners)]), "still_wants")
            if order is Order.ROTATING:
                pick, following, may_move = Rotation(lanes, want, pointers[rank]).turn()
                moves[rank].append(lanes.combine(Op.AND, [*unwanted, may_move]))
                if selector.winners > 1:
                    following = lanes.name(lanes.choose(moves[rank][-1], following, pointers[rank]), "moved_pointer")
                pointers[rank] = following
            else:
                pick = want if order is Order.SOLE else lanes.foremost(want, downward=order is Order.HIGHEST)
            picks.append(lanes.only_if(lanes.combine(Op.AND, unwanted), pick) if unwanted else pick)
            if rank + 1 < len(classes):
                unwanted.append(lanes.name(lanes.invert(lanes.reduce(Op.OR, want)), f"none_wants{rank}"))
        winners.append(lanes.name(lanes.combine(Op.OR, picks), "picked"))
    lanes.explain("")
    for rank, register in registers.items():
        lanes.load(register, pointers[rank], moves[rank][0] if selector.winners == 1 else None)
    lanes.drive(WIN, [lanes.combine(Op.OR, winners)])


def _ahead(lanes: Lanes[V], pointer: V) -> V:
    return Rotation(lanes, pointer, lanes.combine(Op.AND, [pointer, lanes.invert(lanes.first())])).ahead()
