import json
import os
import subprocess
import sys

import pytest

from tests.support.command import COMMAND, ROOT, SPECS, parasynth, write_spec

SYMMETRIC = """machine turns; param n = 3; input req[n]; output grant[n];
guarantee mutex: forall i, j where i != j: G !(grant[i] & grant[j]);
guarantee response: forall i: G (req[i] -> F grant[i]);
"""


def built(command, words, folder, hash_seed):
    folder.mkdir()
    environment = os.environ | {"PYTHONHASHSEED": hash_seed, "PYTHONPATH": str(ROOT)}
    done = subprocess.run([*command, "build", *words, "--json"], cwd=folder, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["not_reproducible"] == []
    files = {path.name: path.read_bytes() for path in (folder / "build").iterdir() if ".report." not in path.name}
    assert len(files) == 3
    return files


@pytest.mark.parametrize(
    ("spec", "winner"),
    [
        ("simple_arbiter.spec", "symbolic game"),
        ("rr_registered.spec", "the search for a selector"),
        ("guarded_mutex.spec", "guarded search"),
        ("loop_arbiter.spec", "sat"),
        ("sender_receiver.spec", "size probes"),
        (None, "the lift to a ring"),
    ],
)
def test_a_build_gives_the_same_bytes_with_its_winner_slowed_down(spec, winner, tmp_path):
    path = str(SPECS / spec if spec else write_spec(tmp_path, SYMMETRIC))
    plain = built(COMMAND, [path, "--jobs", "1"], tmp_path / "plain", "1")
    slowed = [sys.executable, "-m", "tests.support.slowed", winner]
    assert built(slowed, [path, "--jobs", "4"], tmp_path / "slowed", "2") == plain
    assert (tmp_path / "slowed" / "held up").exists()


@pytest.mark.parametrize("spec", ["burst_arbiter.spec", "credits.spec", "round_robin.sv"])
def test_the_api_gives_the_bytes_of_the_command_under_another_hash_seed(spec, tmp_path):
    script = "import parasynth, sys; parasynth.synthesize(sys.argv[1]).save(sys.argv[2])"
    programs = {"1": [*COMMAND, "synth", SPECS / spec, "-o"], "2": [sys.executable, "-c", script, SPECS / spec]}
    for seed, words in programs.items():
        subprocess.run([*words, tmp_path / f"{seed}.json"], env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
    assert (tmp_path / "1.json").read_bytes() == (tmp_path / "2.json").read_bytes()


def test_the_report_says_when_a_time_limit_chose_the_circuit(tmp_path):
    # A game wins at once, and proving 64 states least is out of reach.
    spec = write_spec(tmp_path, "machine delay; input a; output b; guarantee G (a <-> X[6] b);")
    report = json.loads(parasynth("synth", spec, "--minimal", "--timeout", "4", "--json").stdout)
    assert not report["minimal"]
    assert any("time limit" in cause for cause in report["not_reproducible"])


def test_choosing_the_fixed_inputs_leaves_spot_the_same_under_any_hash_seed():
    script = """
from parasynth.architectures.ring.search.decomposition import fixed_inputs
from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.logic.proof.propositional import for_all
from parasynth_hdl.model.formula import all_of, atom
from tests.support.rings import example
fixed_inputs(problem := hub_problems(example("amba_ahb"))[1])
print(for_all((), all_of(map(atom, (*problem.interface.inputs, *problem.interface.outputs)))))
"""
    orders = {
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(orders) == 1
