import copy
import dataclasses
import json
import random
import subprocess
import sys

import pytest

import parasynth_hdl
from parasynth.frontend import read_spec
from parasynth_hdl.design_file import dumps, loads
from parasynth_hdl.design_file.schema import FORMAT
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Clocking, Kind
from tests.support.command import SPECS
from tests.support.random_designs import random_network, random_ring
from tests.support.stored_designs import STORED, stored_design, stored_path


def test_a_file_of_each_architecture_is_stored():
    assert {stored_design(name).spec.kind for name in STORED} == set(Kind)


def test_a_file_of_each_format_is_stored():
    assert {json.loads(stored_path(name).read_text())["format"] for name in STORED} == set(range(1, FORMAT + 1))


def test_the_clock_and_reset_of_a_spec_are_kept():
    ring = stored_design("ring")
    design = dataclasses.replace(ring, spec=dataclasses.replace(ring.spec, clocking=Clocking("aclk", "aresetn", True)))
    text = render(loads(dumps(design)), 3, ".v").decode()
    assert "always @(posedge aclk)" in text and "if (!aresetn)" in text


@pytest.mark.parametrize("design", [*map(stored_design, STORED), random_ring(5), random_network(2, 3)])
def test_nothing_is_lost_on_the_way(design):
    again = loads(dumps(design))
    assert again.spec == design.spec
    assert render(again, None, ".v") == render(design, None, ".v")
    assert dumps(again) == dumps(design)


def test_only_the_name_of_the_spec_file_is_kept():
    text = dumps(Design(read_spec(SPECS / "handshake_arbiter.spec"), stored_design("ring").templates))
    assert '"handshake_arbiter.spec"' in text
    assert str(SPECS) not in text


def test_the_component_imports_no_solver():
    script = f"""
import sys, parasynth_hdl
from amaranth.back import rtlil
assert "grant" in rtlil.convert(parasynth_hdl.load({str(stored_path("ring"))!r}).component(3))
assert not {{"parasynth", "spot", "dd", "pysat", "z3"}} & sys.modules.keys()
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(("name", "n"), [("ring", 0), ("ring", 65537), ("ring", 2.5), ("machine", 3)])
def test_a_size_that_the_design_does_not_have(name, n):
    with pytest.raises(InputError, match="n must be a whole number|synthesized for n = 2"):
        parasynth_hdl.load(stored_path(name)).component(n)


def changed(path, value, name="ring"):
    data = place = json.loads(stored_path(name).read_text())
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return json.dumps(data)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too early"),
        (stored_path("ring").read_text()[:400], r":\d+:\d+: .*JSON is invalid"),
        ("[" * 100_000, "nesting"),
        ('{"format": ' + "1" * 5000 + "}", "too large"),
        ("[1]", "no `format` number"),
        (changed(["format"], True), "no `format` number"),
        (changed(["format"], FORMAT + 1), f"has format {FORMAT + 1}.*needs a newer one"),
        (changed(["extra"], 1), "unknown field `extra`"),
        (changed(["size"], "4"), r"Expected `int \| null`, got `str` - at `\$.size`"),
        (changed(["templates"], []), "one or two templates"),
        (changed(["token"], "skip"), "does not drive 'tok.want'"),
        (changed(["templates", 0, "gates", 0], [9999, 2]), "literal 9999"),
        (changed(["templates", 0, "resets"], [[]]), "does not fit its latches"),
        (changed(["templates", 0, "inputs", 0], "other"), "'other'|no input"),
        (changed(["spec", "signals", 1, "name"], "req"), "two signals are named 'req'"),
        (changed(["spec", "signals", 0, "width"], 2), "does not fit the signal's shape"),
        (changed(["spec", "properties", 0, "formula"], 0), "unbound index"),
        (changed(["formulas", 0], {"op": "not", "args": [0]}), "not defined before"),
        (changed(["formulas", 0], {"op": "automaton", "hoa": "echo |"}), "HOA format"),
        (changed(["spec", "processes", 0, "drives"], ["x"], "network"), "each synthesized signal once"),
    ],
    ids=lambda value: value[:20],
)
def test_damage_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        loads(text, "x.json")
    assert str(refusal.value).startswith("x.json:")


def places(value):
    for key, child in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(child, dict | list):
            yield from places(child)


@pytest.mark.parametrize("text", [*(stored_path(name).read_text() for name in STORED), dumps(random_ring(3))], ids=len)
def test_a_changed_file_is_refused_or_builds(text):
    rng, original, refused = random.Random(0), json.loads(text), 0
    for _ in range(80):
        data = copy.deepcopy(original)
        (parent, key), (other, other_key) = rng.choices(list(places(data)), k=2)
        parent[key] = rng.choice([copy.deepcopy(other[other_key]), 0, 1, 3, None, [], "tok", "x\n"])
        try:
            design = loads(json.dumps(data))
        except InputError:
            refused += 1
            continue
        for extension in (".aag", ".v", ".dot"):
            assert render(design, design.spec.size or design.size or 1, extension)
    assert 0 < refused < 80
