"""The circuits of guarded systems: fairness, held inputs, size, and agreement between the formats."""

import json
from dataclasses import replace

import pytest

from parasynth.architectures.guarded.proof.ports import reading_held_inputs
from parasynth.architectures.table import check_sizes, plain_spec, verify
from parasynth.check.findings import Status
from parasynth.check.spec import check_circuit
from parasynth.frontend import parse_spec
from parasynth.runtime.abc import run_abc
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.design_file import dumps, loads
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import LOW
from parasynth_hdl.model.design import Design
from parasynth_hdl.netlist import elaborate
from tests.support.guarded import MUTEX, MUTEX_TEMPLATE, PlainProduct, design_of, random_spec
from tests.support.hdl_tools import (
    aiger_outputs,
    assert_formats_agree,
    assert_lint_free,
    random_stimulus,
    run_tool,
    write_verilog,
)

LOCK = MUTEX + MUTEX_TEMPLATE
BUSES = """
guarded disjunctive buses;
input wire[n], data[n][2], spare[n], a, b, mode[2]; output reg[n][2], state, any = exists i: reg[i][0];
assume G !(a & b);
template module; state begin; state end: state; state lost;
  move begin -> end when a | mode == 2 if some in one, begin; move begin -> begin; move end -> begin when !b;
  move end -> end when b if some in end;
template turn[n]; state zero; state one: reg[0]; state two: reg == 2;
  move zero -> one when wire <-> data[1] if some in zero, end; move zero -> two when data == 1; move zero -> zero;
  move one -> two if some in one; move one -> zero when !wire; move two -> zero if some in begin, end;
"""
BARE = "guarded conjunctive bare; output o[n]; template w[n]; state only: o;"


def holds(design, sizes):
    return {claim.label: claim.checked == tuple(sizes) for claim in check_sizes(design, sizes, NEVER, 1)}


@pytest.mark.parametrize(("text", "n"), [(LOCK, 1), (LOCK, 5), (BUSES, 1), (BUSES, 3), (BARE, 2)])
def test_verilog_with_n_overridden_is_lint_free_and_agrees_with_aiger_and_amaranth(text, n, tmp_path):
    design = design_of(text)
    assert_formats_agree(design, n, tmp_path, cycles=120, default=4)
    assert_lint_free(write_verilog(design, 4, tmp_path)[0], n)


@pytest.mark.parametrize(("text", "n"), [(LOCK, 3), (BUSES, 2)])
def test_yosys_makes_of_the_verilog_a_circuit_equivalent_to_the_aiger(text, n, tmp_path):
    design = design_of(text)
    path, top = write_verilog(design, 4, tmp_path)
    script = (
        f"read_verilog {path}; chparam -set N {n} {top}; synth -flatten -top {top} -noabc; delete -port {top}/rst; "
        "setundef -undriven -zero; dffunmap; formalff -clk2ff; delete -port */clk; aigmap; opt_clean; write_aiger v.aig"
    )
    run_tool("yosys", "-q", "-p", script, cwd=tmp_path)

    def compared_with(other):
        (tmp_path / "ours.aig").write_bytes(render(other, n, ".aig"))
        return run_abc(f"dsec -n {tmp_path}/v.aig {tmp_path}/ours.aig", {}).log

    assert "Networks are equivalent" in compared_with(design)
    assert "NOT EQUIVALENT" in compared_with(design_of(text.replace("when !", "when ")))


def test_a_one_cycle_pulse_is_served_among_256_workers_in_three_cycles():
    stimulus = [(False, {"req": (cycle == 2) << 200}) for cycle in range(8)]
    assert aiger_outputs(design_of(LOCK), 256, stimulus) == [[(cycle == 5) << 200] for cycle in range(8)]


def test_the_circuit_is_linear_in_n():
    small, large = (elaborate(design_of(BUSES), n).size for n in (32, 256))
    assert large < 8.2 * small


def test_the_scheduler_serves_a_guard_that_opens_only_now_and_then():
    """A rotating pointer can fall in step with the leader and meet a waiting worker only while it is shut out."""
    design = design_of(
        """
        guarded conjunctive t; input hurry; output done[n]; guarantee served: forall i: GF done[i];
        template door; state open; state shut; state still;
          move open -> shut; move shut -> open when hurry; move shut -> still when !hurry; move still -> open;
        template w[n]; state wait; state through: done;
          move wait -> through if none in shut, still, through; move through -> wait;
        """
    )
    assert holds(design, [1, 2, 3, 4]) == {"served": True}


@pytest.mark.parametrize("guards", ["conjunctive", "disjunctive"])
@pytest.mark.parametrize("seed", range(12))
def test_the_loop_of_a_closed_circuit_is_a_strongly_fair_run_of_its_templates(guards, seed):
    spec, n = random_spec(seed, guards, 3, in_theory=False), 4
    # A move that stays in its state cannot be seen, so there are none.
    each = [replace(t, moves=tuple(m for m in t.moves if m.source != m.target)) for t in reversed(spec.written.each)]
    spec = replace(spec, written=type(spec.written)(*each))
    circuit, product = elaborate(Design(spec, (), guarded=spec.written), n), PlainProduct(spec, n)
    names = [f"worker[{i}]" for i in range(n)] + ["leader"] * (len(each) - 1)

    def node(state):
        codes = dict.fromkeys(names, 0)
        for latch, value in zip(circuit.latches, state, strict=True):
            if ".state[" in latch.name:
                codes[latch.name.split(".")[0]] |= value << int(latch.name[-2])
        return tuple((f"{name[0]}{code}", False) for name, code in codes.items())

    states = [(False,) * len(circuit.latches)]
    while states[-1] not in states[:-1]:
        values = circuit.evaluate(states[-1], {})
        states.append(tuple(values[latch.next] for latch in circuit.latches))
    movers = [
        {mover for mover, after in product.edges[node(a)] if after == node(b)}
        for a, b in zip(states, states[1:], strict=False)
    ]
    assert all(found or node(a) == node(b) for found, a, b in zip(movers, states, states[1:], strict=False))
    loop = states.index(states[-1])
    assert {mover for state in states[loop:] for mover, _ in product.edges[node(state)]} <= set().union(*movers[loop:])


@pytest.mark.parametrize(
    ("line", "literal"),
    [
        ("guarantee forall i: G (req[i] -> F crit[i]);", True),
        ("guarantee G forall i: (!req[i] | other[i] -> F !crit[i]);", True),
        ("guarantee forall i: !crit[i] W (req[i] | other[i]);", True),
        ("guarantee forall i: GF req[i] -> GF crit[i];", True),
        ("assume forall i: GF !req[i];", True),
        ("assume forall i: G !(req[i] & other[i]);", True),
        ("guarantee forall i: G (req[i] & other[i] -> F crit[i]);", False),
        ("guarantee forall i: !crit[i] W (req[i] & other[i]);", False),
        ("guarantee forall i: G (crit[i] -> req[i]);", False),
        ("guarantee forall i: G (!crit[i] -> !crit[i] W req[i]);", False),
        ("assume forall i: G (req[i] -> req[i] W crit[i]);", False),
        ("assume forall i, j where i != j: G !(req[i] & req[j]);", False),
    ],
)
def test_which_formulas_hold_as_written(line, literal):
    spec = parse_spec(f"guarded conjunctive t; input req[n], other[n]; output crit[n]; {line}")
    assert (not reading_held_inputs(spec)) == (plain_spec(spec) is spec) == literal


def test_any_other_formula_holds_of_the_held_inputs_and_the_claim_says_so():
    design = design_of(f"{MUTEX} guarantee again: forall i: G (!crit[i] -> !crit[i] W req[i]); {MUTEX_TEMPLATE}")
    claims = {claim.label: claim for claim in verify(design, None, NEVER, 1)}
    assert "as each process holds them" in claims["again"].caveat and claims["again"].checked == (1, 2, 3)
    assert claims["again"].argument and not claims["response"].caveat


def test_a_circuit_cannot_pass_by_holding_something_other_than_its_inputs():
    design = design_of(f"{MUTEX} guarantee forall i: G (crit[i] & req[i] -> F !crit[i]); {MUTEX_TEMPLATE}")
    circuit = elaborate(design, 2)

    def holding():
        findings = check_circuit(plain_spec(design.spec), circuit, 2, NEVER)
        return next(finding.status for finding in findings if finding.label == "holding of req")

    assert holding() is Status.HOLDS
    circuit.probes["req.held[1]"] = LOW
    assert holding() is Status.FAILS


def test_inputs_that_an_assumption_relates_are_never_held_in_a_mix():
    design = design_of(
        """
        guarded conjunctive t; input a[n], b[n]; output bad[n];
        assume forall i: G !(a[i] & b[i]); guarantee never: forall i: G !bad[i];
        template w[n]; state ping; state pong; state oops: bad;
          move ping -> oops when a & b; move ping -> pong when !(a & b); move pong -> ping; move oops -> oops;
        """
    )
    assert plain_spec(design.spec) is design.spec and holds(design, [1, 2]) == {"never": True}


def test_verify_trusts_nothing_and_finds_a_wrong_template():
    claims = verify(design_of(LOCK.replace(" if none in busy", "")), None, NEVER, 1)
    assert (claims[0].label, claims[0].fails_at, claims[0].argument) == ("mutex", 2, "")


def test_a_design_file_keeps_the_templates_and_refuses_damage():
    design = design_of(BUSES)
    loaded = loads(dumps(design))
    stimulus = random_stimulus(design, 2, 40)
    assert loaded.guarded == design.guarded and aiger_outputs(loaded, 2, stimulus) == aiger_outputs(design, 2, stimulus)
    for damage in ({"target": "nowhere"}, {"guard": ["nowhere"]}, {"source": "begin"}):
        data = json.loads(dumps(design))
        data["guarded"][0]["moves"][0].update(damage)
        with pytest.raises(InputError, match="damaged"):
            loads(json.dumps(data))


def test_the_picture_shows_the_guards(tmp_path):
    (tmp_path / "lock.dot").write_bytes(render(design_of(LOCK), 4, ".dot"))
    assert "if none in busy" in run_tool("dot", "-Tplain", tmp_path / "lock.dot")
