"""Designs written by hand, so that the checker and the simulator are tested without synthesis."""

from pathlib import Path

from parasynth.frontend import parse_spec, read_spec
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.formula import TRUE, atom
from parasynth_hdl.model.machine import Controller, Edge, Machine, State
from parasynth_hdl.tables import machine_controller

HANDSHAKE = Path(__file__).parents[2] / "specs" / "handshake_arbiter.spec"
_LOOK, _IDLE, _GRANT, _SEND = range(4)


def handshake_process(*, loses_token=False, ignores_requests=False):
    req, rcv = atom("req"), atom("rcv")
    receive = (Edge(rcv, _LOOK), Edge(~rcv, _IDLE))
    look = (Edge(TRUE, _SEND),) if ignores_requests else (Edge(req, _GRANT), Edge(~req, _SEND))
    states = (
        State(frozenset({"tok"}), look),
        State(frozenset(), receive),
        State(frozenset({"tok", "grant"}), (Edge(req, _GRANT), Edge(~req, _IDLE if loses_token else _SEND))),
        State(frozenset({"tok", "snd"}), receive),
    )
    return machine_controller(Machine(("req", "rcv"), ("grant", "tok", "snd"), states, (_LOOK, _IDLE)))


def handshake_ring(*processes, spec=None):
    """Its templates are the given processes, by default one correct one."""
    controllers = list(processes or [handshake_process()])
    if len(controllers) == 2:
        controllers[1] = Controller(controllers[1].circuit, controllers[1].resets[1:])
    templates = tuple(Template(f"process_{place}", each) for place, each in enumerate(controllers))
    return Design(spec or read_spec(HANDSHAKE), templates)


def delay_circuit():
    """The output `x` is the input `a` of the cycle before. The input `b` is unused."""
    circuit = Aig()
    a, _ = circuit.add_input("a"), circuit.add_input("b")
    latch = circuit.add_latch("late")
    latch.next = a
    circuit.outputs["x"] = latch.literal
    return circuit


def delay_spec(statements):
    return parse_spec(f"machine delay; input a, b; output x; {statements}")


def delay_design(statements):
    return Design(delay_spec(statements), (Template("delay_logic", Controller(delay_circuit(), ((False,),))),))
