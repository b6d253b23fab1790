"""The AMBA arbiter, from the spec as written. Bursts are short here, since the rest does not depend on them."""

from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth_hdl.model.design import TokenMode
from tests.support.command import parasynth, write_spec
from tests.support.rings import SPECS, claims_of, example, idle_latency, synthesized

AMBA = SPECS / "amba_ahb.spec"
SHORT = ("-p", "beats=2", "--timeout", "3000")


def test_only_process_0_reads_the_wired_input():
    first, other = hub_problems(example("amba_ahb"))
    assert set(first.interface.inputs) - set(other.interface.inputs) == {"noreq"}


def test_a_skipping_bus_is_proved_and_answers_within_five_cycles():
    spec = example("amba_ahb", beats=2)
    design = synthesized(spec, token=TokenMode.SKIP).design
    claims = claims_of(design)
    assert not [label for label, claim in claims.items() if claim.fails_at or not claim.checked]
    assert all(claims[label].argument for label in claims if not label.startswith("bus_"))
    assert max(idle_latency(design, n, "hbusreq", "owner", ("hready",)) for n in (4, 37, 64)) <= 5


def test_without_the_two_token_lines_a_broken_bus_is_rejected_and_never_written(tmp_path):
    # One guarantee that the two lines would forbid makes sure that the circuit breaks the bus.
    lines = [line for line in AMBA.read_text().splitlines() if "holds_token" not in line and "hands_over" not in line]
    weak = write_spec(tmp_path, "\n".join([*lines, "guarantee forall i: G (snd[i] -> !decide[i]);"]))
    design = tmp_path / "weak.design.json"
    assert parasynth("synth", weak, *SHORT, "--without", "warnings", "-o", design).returncode == 0
    checked = parasynth("check", weak, design, *SHORT, "-n", "2")
    assert checked.returncode == 1
    assert any(line.startswith("bus_") and "FAILS" in line for line in checked.stdout.splitlines())
    built = parasynth("build", weak, *SHORT, "--without", "warnings", "-n", "2", "-o", tmp_path / "out")
    assert built.returncode == 1
    assert not list(tmp_path.glob("out/*.v")) + list(tmp_path.glob("out/*.aag"))
