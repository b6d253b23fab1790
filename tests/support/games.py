"""Problems for the game engines, and the checker's word on their answers."""

import copy

from parasynth.architectures.fixed_size import machine_problem
from parasynth.check.findings import Status
from parasynth.check.formulas import check_goals, decide_with_bdds
from parasynth.check.goals import Goal
from parasynth.engines.circuits.cones import inputs_read
from parasynth.engines.problem import Interface, Obligation, Problem
from parasynth.frontend import formula_spec
from parasynth.runtime.deadline import NEVER
from parasynth.verdict import Verdict
from parasynth_hdl.model import formula as f

PREFIXES = (f.negate, f.next_step, f.eventually, f.always)
INFIXES = (f.Formula.__and__, f.Formula.__or__, f.implies, f.iff, f.xor, f.until, f.weak_until, f.release)


def problem_of(text, inputs, outputs, moore=""):
    """The three lists of signals are separated by spaces."""
    obligations = machine_problem(formula_spec(text, inputs.split(), outputs.split())).obligations
    return Problem(Interface(tuple(inputs.split()), tuple(outputs.split()), frozenset(moore.split())), obligations)


def random_ltl(rng, names, size):
    if size <= 1:
        bit = f.atom(rng.choice(names))
        return ~bit if rng.random() < 0.4 else bit
    if size == 2 or rng.random() < 0.4:
        return rng.choice(PREFIXES)(random_ltl(rng, names, size - 1))
    left = rng.randint(1, size - 2)
    return rng.choice(INFIXES)(random_ltl(rng, names, left), random_ltl(rng, names, size - 1 - left))


def random_pattern(rng, triggers, responses):
    """A line of the kind that specs are made of."""
    a, b, c = (random_ltl(rng, names, 1) for names in (triggers, responses, triggers + responses))
    demands = (b, f.next_step(b), f.eventually(b), f.iff(c, f.next_step(b)), f.next_step(f.weak_until(b, c)))
    lines = [f.always(f.implies(a, demand)) for demand in (*demands, f.until(c, b), random_ltl(rng, responses, 3))]
    return rng.choice([*lines, b, f.always(f.eventually(b)), f.eventually(f.always(b | c)), f.eventually(b)])


def random_problem(rng):
    inputs, outputs = ["a", "b"][: rng.randint(1, 2)], ["x", "y", "z"][: rng.randint(1, 3)]
    names = inputs + outputs
    if rng.random() < 0.4:
        obligations = [Obligation((), (random_ltl(rng, names, rng.randint(4, 10)),))]
    else:
        obligations = [
            Obligation(
                tuple(random_pattern(rng, names, inputs) for _ in range(rng.randint(0, 2))),
                tuple(random_pattern(rng, names, outputs) for _ in range(rng.randint(1, 3))),
            )
            for _ in range(rng.randint(1, 2))
        ]
    moore = rng.choice([[], outputs, outputs[:1]])
    starts = (f.atom(moore[0]), ~f.atom(moore[0])) if moore and rng.random() < 0.2 else (f.TRUE,)
    return Problem(Interface(tuple(inputs), tuple(outputs), frozenset(moore), starts), tuple(obligations))


def random_fairness_problem(rng):
    """Streett, Rabin and parity conditions over outputs that cannot all be high."""
    inputs, outputs = ["a", "b"], ["x", "y", "z"]

    def recurs(names):
        return f.always(f.eventually(f.all_of(random_ltl(rng, names, 1) for _ in range(rng.randint(1, 2)))))

    pairs = [rng.choice((f.implies, f.iff))(recurs(inputs), recurs(outputs)) for _ in range(3)]
    guarantees = (rng.choice(INFIXES[:2])(*pairs[:2]), pairs[2], random_pattern(rng, inputs, outputs))
    rule = f.always(~(f.atom("x") & f.atom("y")))
    interface = Interface(tuple(inputs), tuple(outputs), frozenset(rng.choice([[], outputs])))
    return Problem(
        interface, (Obligation((), (rule,)), Obligation((random_pattern(rng, outputs, inputs),), guarantees))
    )


def holds(circuit, formula):
    (finding,) = check_goals(circuit, [Goal("spec", (), formula)], NEVER, methods={"BDDs": decide_with_bdds})
    assert finding.status is not Status.UNKNOWN, finding.note
    return finding.status is Status.HOLDS


def from_reset(controller, number):
    circuit = copy.deepcopy(controller.circuit)
    for latch, value in zip(circuit.latches, controller.resets[number], strict=True):
        latch.reset = value
    return circuit


def assert_confirmed(problem, outcome):
    """The circuit keeps the spec from every start, or the counter-strategy breaks it, and neither looks ahead."""
    interface = problem.interface
    assert outcome.verdict is not Verdict.UNKNOWN, outcome.reason
    if outcome.verdict is Verdict.REALIZABLE:
        (controller,) = outcome.controllers
        circuit = controller.circuit
        assert (tuple(circuit.inputs), tuple(circuit.outputs)) == (interface.inputs, interface.outputs)
        assert tuple(latch.reset for latch in circuit.latches) == controller.resets[0]
        assert not any(inputs_read(circuit)[name] for name in interface.moore)
        for number, start in enumerate(interface.starts):
            assert holds(from_reset(controller, number), start & problem.formula), problem
    elif outcome.counter_strategy is not None:
        circuit = outcome.counter_strategy.circuit
        assert all(read <= interface.moore for read in inputs_read(circuit).values())
        assert holds(circuit, ~problem.formula), problem
