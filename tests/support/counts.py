"""Random formulas with long counts, and circuits and runs on which such counts can run out."""

from parasynth_hdl.model import formula as ltl
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import SHORT_COUNT
from tests.support.explicit_checker import INPUTS, OUTPUTS, random_formula


def counted_formula(rng, size):
    if size == 0:
        return random_formula(rng, rng.choice([0, 0, 0, 1]))
    first, long = counted_formula(rng, size - 1), SHORT_COUNT + rng.randint(1, 4)
    second = counted_formula(rng, rng.randrange(size))
    low = rng.choice([0, 0, 1, 2, long - 1])
    return rng.choice(
        [
            lambda: ltl.delayed(first, long),
            lambda: ltl.within(first, low, long + rng.choice([0, low])),
            lambda: ltl.throughout(first, low, long + rng.choice([0, low])),
            lambda: ltl.counted_wait(first, second, long),
            lambda: ltl.implies(ltl.throughout(second, low % 3, long), ltl.delayed(first, long + rng.randint(-1, 2))),
            lambda: ltl.implies(second, first),
            lambda: rng.choice([ltl.Formula.__and__, ltl.Formula.__or__, ltl.iff])(first, second),
            lambda: rng.choice([ltl.until, ltl.weak_until])(*rng.sample([first, second], 2)),
            lambda: rng.choice([ltl.negate, ltl.next_step, ltl.always, ltl.eventually])(first),
        ]
    )()


def slow_cycles(rng, length):
    """Some bits stay for long, and some flicker."""
    rates = {name: rng.choice([0.02, 0.05, 0.1, 0.5]) for name in INPUTS + OUTPUTS}
    cycles = [{name: rng.random() < 0.5 for name in rates}]
    while len(cycles) < length:
        cycles.append({name: high ^ (rng.random() < rates[name]) for name, high in cycles[-1].items()})
    return cycles


def add_timer(circuit, top, restart, tick=1, down=False, wraps=False):
    """High once `tick` has come `top` times since the last restart."""
    start, end = (top, 0) if down else (0, top)
    latches = [circuit.add_latch("", bool(start >> place & 1)) for place in range(top.bit_length())]
    expired = circuit.all_of(latch.literal ^ (~end >> place & 1) for place, latch in enumerate(latches))
    carry, restart = circuit.and_(tick, expired ^ 1), circuit.or_(restart, expired if wraps else 0)
    for place, latch in enumerate(latches):
        latch.next = circuit.mux(restart, start >> place & 1, circuit.xor(latch.literal, carry))
        carry = circuit.and_(carry, latch.literal ^ down)
    return expired


def timed_circuit(rng):
    circuit = Aig()
    pool = [circuit.add_input(name) for name in INPUTS]
    state = circuit.add_latch("", rng.choice([False, True, None]))
    pool.append(state.literal)

    def pick():
        return rng.choice(pool) ^ rng.getrandbits(1)

    for _ in range(rng.randint(1, 2)):
        restart, tick = rng.choice([0, pick(), pick()]), rng.choice([1, 1, pick()])
        top, (down, wraps) = SHORT_COUNT + rng.randint(0, 4), rng.choices([False, True], k=2)
        pool += [add_timer(circuit, top, restart, tick, down, wraps)] * 2
    state.next = circuit.and_(pick(), pick()) ^ rng.getrandbits(1)
    circuit.outputs = {name: circuit.and_(pick(), rng.choice([1, pick()])) ^ rng.getrandbits(1) for name in OUTPUTS}
    return circuit
