"""Specs with long counts get counters, and the checker confirms each circuit."""

import random

import pytest

from parasynth import InputError, Verdict, synthesize
from parasynth.architectures import table
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model import formula as ltl
from parasynth_hdl.netlist import elaborate
from parasynth_hdl.simulation.running import run
from tests.support.command import SPECS, parasynth, write_spec


def solved(folder, body, k=100_000, kind="machine"):
    return synthesize(write_spec(folder, f"{kind} it; param k = {k}; {body}"), jobs=1)


def latches(design):
    return max(len(template.controller.circuit.latches) for template in design.templates)


@pytest.mark.parametrize("cycles", [17, 32, 33, 1000])
def test_the_watchdog_bites_on_the_cycle(cycles):
    design, rng = synthesize(SPECS / "watchdog.spec", params={"cycles": cycles}).design, random.Random(cycles)
    gaps = [cycles, cycles - 1, cycles + 3, 0, rng.randrange(cycles), cycles + 1]
    kicks = [cycle == 0 for gap in gaps for cycle in range(gap + 1)]
    trace = run(elaborate(design), [{"kick": kick} for kick in kicks])
    expected = [cycle >= cycles and not any(kicks[cycle - cycles : cycle]) for cycle in range(len(kicks))]
    assert [cycle["bite"] for cycle in trace.cycles] == expected
    assert latches(design) <= cycles.bit_length() + 1


def test_a_time_slice_is_proved_for_every_n(tmp_path):
    done = parasynth("build", SPECS / "time_slice.spec", "-p", "slice=1024", "-o", tmp_path)
    assert done.stdout.count("proved for every n") == 5
    assert "undecided" not in done.stdout
    assert "time_slice_process: 13 latches" in done.stdout


_KINDS = {
    "a watchdog": ("input a; output x; guarantee G (a -> G[1:k] !x) & G (G[0:k - 1] !a -> X[k] x);", 18),
    "a deadline": ("input a; output x; guarantee G (a -> F[1:k] x) & G (x -> X !x);", 1),
    "a power-on delay": ("output x; guarantee G[0:k - 1] !x & X[k] G x;", 19),
    "a rate limit": ("input a; output x; guarantee G (x -> G[1:k] !x) & G (a -> F x);", 18),
    "a pulse width": ("output x; guarantee !x & X x & G (!x & X x -> G[1:300] x & G[301:k] !x & X[k + 1] x);", 19),
    "counted events": ("input a; output x; guarantee X (!x W[k] a) & (G F a -> F x);", 19),
    "a refresh": (
        "semantics mealy; input a; output x; assume G (a -> F[0:100] !a);"
        "guarantee G (x -> !a) & G F[0:k] x & G (x -> G[1:k / 2] !x);",
        18,
    ),
    "turns of a fixed length": (
        "input a, b; output x, y; guarantee G !(x & y) & G (a -> F[0:3 * k] x) & G (b -> F[0:3 * k] y);"
        "guarantee G (!x & X x -> G[1:k] x) & G (!y & X y -> G[1:k] y);",
        20,
    ),
    "CTL*": ("input a; output x; guarantee AG (a -> F[0:k] x) & AG EF !x;", 2),
    "a delay": ("input a; output x; guarantee G (a <-> X[600] x);", 600),
    "a delay that starts high": ("input a; output x; guarantee G (a <-> X[90] x) & G[0:89] x;", 90),
}


@pytest.mark.parametrize("name", _KINDS)
def test_a_long_count_takes_few_latches(tmp_path, name):
    body, most = _KINDS[name]
    design = solved(tmp_path, body, k=5000 if "turns" in name else 100_000).design
    assert latches(design) <= most
    if name != "CTL*":
        assert all(claim.checked and not claim.undecided for claim in table.verify(design, None, NEVER, 1))


@pytest.mark.parametrize("body", ["G (x <-> X[k] a)", "G (x -> G[1:k] !x) & G (a -> F[0:k - 5] x)"])
def test_counts_that_cannot_be_kept_are_refuted(tmp_path, body):
    assert solved(tmp_path, f"input a; output x; guarantee {body};").verdict is Verdict.UNREALIZABLE


def test_a_delay_past_the_limit_is_refused_with_its_place(tmp_path):
    with pytest.raises(InputError, match=r"spec:\d+:\d+: .*X\[65537\] x is past the limit .* 65,536 cycles"):
        solved(tmp_path, "input a; output x; guarantee G (a <-> X[65537] x);")


def test_a_network_meets_a_long_deadline_early(tmp_path):
    body = "input a; output x; process p: moore reads a drives x; guarantee G (a -> F[0:k] x) & G (x -> X !x);"
    assert solved(tmp_path, body, kind="network").verdict is Verdict.REALIZABLE


def test_under_a_scheduler_a_count_is_of_the_steps_of_its_process():
    def meaning(bound):
        text = f"ring it; timing interleaving; input a[n]; output x[n]; guarantee forall i: G (a[i] -> {bound} x[i]);"
        return table.plain_spec(parse_spec(text, "it.spec")).properties[0].formula

    assert meaning("X[20]") is meaning("X " * 20)


def test_tlsf_for_the_other_kind_of_machine_takes_one_step_off_a_count():
    info = 'INFO { TITLE: "t" DESCRIPTION: "t" SEMANTICS: Moore TARGET: Mealy }'
    spec = parse_spec(info + "MAIN { INPUTS { a; } OUTPUTS { x; } GUARANTEE { a <-> X[20] x; } }", "it.tlsf")
    assert spec.properties[0].formula is ltl.iff(ltl.atom("a"), ltl.delayed(ltl.atom("x"), 19))
