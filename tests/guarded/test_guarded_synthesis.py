"""Synthesis of guarded templates, from the spec to checked netlists."""

from dataclasses import replace

import pytest

from parasynth.architectures.guarded.proof.verification import check_templates
from parasynth.architectures.guarded.text import templates_text
from parasynth.architectures.table import check_sizes, plain_spec, synthesize, verify
from parasynth.frontend import parse_spec, read_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth.switches import COUNTEREXAMPLES
from parasynth.verdict import TIME_LIMIT_REASON, Verdict
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from tests.support.command import SPECS, parasynth, write_spec
from tests.support.guarded import MUTEX, MUTEX_TEMPLATE, PlainProduct


def states(result):
    return [len(template.states) for template in result.design.guarded.each]


@pytest.mark.parametrize(("name", "sizes"), [("guarded_mutex", [2]), ("guarded_wakeup", [2, 2])])
def test_the_circuit_meets_the_spec_as_written_up_to_five_workers(name, sizes):
    spec = read_spec(SPECS / f"{name}.spec")
    result = synthesize(spec, Options(), NEVER)
    assert (states(result), result.minimal) == (sizes, True) and plain_spec(spec) is spec
    assert all(claim.checked == (1, 2, 3, 4, 5) for claim in check_sizes(result.design, range(1, 6), NEVER, 1))
    assert all(claim.argument for claim in verify(result.design, None, NEVER, 1))
    assert b"parameter N = 256" in render(result.design, 256, ".v")
    assert f"{spec.ports[-1].name}[255]".encode() in render(result.design, 256, ".aag")


@pytest.mark.parametrize("name", ["guarded_barrier", "guarded_readers_writers"])
def test_printed_templates_of_the_examples_are_proved_when_read_back(name):
    text = (SPECS / f"{name}.spec").read_text()
    result = synthesize(parse_spec(text), Options(), NEVER)
    written = parse_spec(text + templates_text(result.design))
    assert {bool(claim.argument) for claim in check_templates(written, "strong", NEVER)} == {True}


@pytest.mark.parametrize(
    "options", [Options(engine="smt"), Options(minimal=True), Options(without=frozenset({COUNTEREXAMPLES}))]
)
def test_every_way_of_searching_finds_a_lock_that_a_plain_product_accepts(options):
    spec = parse_spec(MUTEX.replace("req", "x"))
    result = synthesize(spec, options, NEVER)
    assert states(result) == [2] and result.engine == options.engine.replace("auto", "sat")
    product = PlainProduct(replace(spec, written=result.design.guarded), 4)
    assert not product.has_global_deadlock() and not product.has_local_deadlock("strong")
    assert max(sum(state == "w1" for state, _ in node) for node in product.edges) == 1


def test_a_bound_or_a_deadline_gives_no_verdict():
    bounded = synthesize(parse_spec(MUTEX), Options(max_states=1), NEVER)
    assert bounded.verdict is Verdict.UNKNOWN and "--max-states" in bounded.reason
    assert synthesize(parse_spec(MUTEX), Options(), Deadline.after(0)).reason == TIME_LIMIT_REASON


def test_a_contradiction_is_refuted_at_its_size():
    result = synthesize(
        parse_spec(MUTEX + "guarantee forall i: G (req[i] -> FG crit[i]);"), Options(max_states=2), NEVER
    )
    assert (result.verdict, result.refuted_size) == (Verdict.UNREALIZABLE, 2)


def test_a_spec_that_only_guards_cannot_meet_is_not_called_unrealizable():
    spec = parse_spec(MUTEX.replace("conjunctive", "disjunctive"))
    assert synthesize(spec, Options(max_states=2), NEVER).verdict is Verdict.UNKNOWN


def test_templates_do_without_an_assumption_that_holding_may_break():
    spec = parse_spec(MUTEX + "assume forall i, j where i != j: G !(req[i] & req[j]);")
    design = synthesize(spec, Options(), NEVER).design
    claims = check_templates(replace(parse_spec(MUTEX), written=design.guarded), "strong", NEVER)
    assert {bool(claim.argument) for claim in claims} == {True}


def test_written_templates_become_hardware_only_if_they_pass():
    assert states(synthesize(parse_spec(MUTEX + MUTEX_TEMPLATE), Options(), NEVER)) == [2]
    result = synthesize(parse_spec(MUTEX + MUTEX_TEMPLATE.replace(" if none in busy", "")), Options(), NEVER)
    assert result.design is None and "'mutex' at n = 2" in result.reason


def test_building_wrong_templates_fails_with_their_trace_and_writes_nothing(tmp_path):
    done = parasynth(
        "build", write_spec(tmp_path, MUTEX + MUTEX_TEMPLATE.replace(" if none in busy", "")), cwd=tmp_path
    )
    assert done.returncode == 1 and "FAILS at n = 2" in done.stdout and "client.busy[1]" in done.stdout
    assert not list(tmp_path.rglob("*.v"))


def test_x_is_refused():
    with pytest.raises(InputError, match="without X"):
        synthesize(parse_spec(MUTEX + "guarantee forall i: G (crit[i] -> X !crit[i]);"), Options(), NEVER)
