import json

import pytest

from parasynth import synthesize
from tests.support.command import parasynth, write_spec

RESTLESS = """machine restless;
input a; output b, d;
guarantee copies: G (a -> X b);
guarantee bystander: G F d;
guarantee rests: G F !b;
"""


def conflict_of(tmp_path, text):
    result = synthesize(write_spec(tmp_path, text), timeout=300)
    assert result.verdict == "unrealizable"
    return result.conflict


def labels(conflict):
    return [each.label for each in conflict.guarantees]


def test_the_command_names_the_conflict_and_no_bystander(tmp_path):
    done = parasynth("synth", write_spec(tmp_path, RESTLESS), "--timeout", 300, "--vcd", tmp_path / "play.vcd")
    assert done.returncode == 1
    assert "copies (line 3)" in done.stdout and "rests (line 5)" in done.stdout
    assert "bystander" not in done.stdout + done.stderr and "Mealy" not in done.stdout
    assert "$enddefinitions" in (tmp_path / "play.vcd").read_text()


def test_the_play_keeps_one_guarantee_and_breaks_the_other(tmp_path):
    done = parasynth("synth", write_spec(tmp_path, RESTLESS), "--timeout", 300, "--json")
    conflict = json.loads(done.stdout)["conflict"]
    play = conflict["play"]
    assert conflict["minimal"]
    assert set(play["signals"]["b"][play["loop"] :]) == {"1"}
    assert all(b == "1" for a, b in zip(play["signals"]["a"], play["signals"]["b"][1:], strict=False) if a == "1")


def test_three_guarantees_among_many(tmp_path):
    text = """machine m; input a; output x, y, z, w;
    guarantee p: G F w; guarantee one: G (a -> X x); guarantee q: G F !w; guarantee two: G (x -> y);
    guarantee r: G (z -> w); guarantee s: F z; guarantee three: G (y -> X !y);"""
    conflict = conflict_of(tmp_path, text)
    assert (labels(conflict), conflict.minimal) == (["one", "two", "three"], True)


@pytest.mark.parametrize(("formula", "as_mealy"), [("G (a <-> b)", True), ("G (b <-> X a)", False)])
def test_the_mealy_hint(tmp_path, formula, as_mealy):
    conflict = conflict_of(tmp_path, f"machine m; input a; output b; guarantee only: {formula};")
    assert (labels(conflict), conflict.realizable_as_mealy) == (["only"], as_mealy)
    assert conflict.play is not None


def test_a_ring_conflict_has_its_size(tmp_path):
    text = """ring r; input req[n]; output grant[n], led[n];
    guarantee mutex: forall i, j where i != j: G !(grant[i] & grant[j]);
    guarantee blinks: forall i: G F led[i];
    guarantee at_once: forall i: G (req[i] -> X grant[i]);"""
    conflict = conflict_of(tmp_path, text)
    assert (labels(conflict), conflict.size) == (["mutex", "at_once"], 2)


def test_the_mealy_hint_for_a_ring(tmp_path):
    text = "ring r; input req[n]; output seen[n]; guarantee echo: forall i: G (req[i] <-> seen[i]);"
    assert conflict_of(tmp_path, text).realizable_as_mealy


def test_a_ctl_conflict(tmp_path):
    text = "machine m; input a; output g, h; guarantee on: AG g; guarantee other: EF h; guarantee off: EFX !g;"
    assert labels(conflict_of(tmp_path, text)) == ["on", "off"]
