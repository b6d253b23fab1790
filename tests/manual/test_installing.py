"""The README's set-up in a fresh copy, and the main job from a wheel and from a git URL. It needs the package index."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.command import ROOT

MAIN_JOB, TEST_COMMAND = re.findall(r"^```sh\n(.*)\n```", (ROOT / "README.md").read_text(), re.MULTILINE)


def run(*words, cwd, **settings):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """A copy of the project in which the README's first command has run, and that run."""
    copy = tmp_path_factory.mktemp("fresh") / "parasynth"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist"))
    run("git", "init", "--quiet", cwd=copy)
    run("git", "add", ".", cwd=copy)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "--quiet", "-m", "copy", cwd=copy)
    return copy, run("env", f"PYTHON={sys.executable}", "bash", "-c", MAIN_JOB, cwd=copy)


def test_the_main_job_passes_every_label(fresh):
    copy, done = fresh
    report = json.loads((copy / "build/amba_ahb.report.json").read_text())
    labels = re.findall(r"^(?:guarantee|prove) (\w+):", (ROOT / "specs/amba_ahb.spec").read_text(), re.MULTILINE)
    assert [each["label"] for each in report["labels"] if each["claim"].startswith("proved for every n")] == labels
    assert (report["n"], report["warnings"]) == (8, [])
    assert all(template["latches"] <= 12 and template["gates"] <= 250 for template in report["templates"])
    assert done.stdout.count("wrote build/amba_ahb.") == 4


def test_ci_runs_the_test_command_of_the_readme():
    assert TEST_COMMAND in (ROOT / ".ci/run").read_text().splitlines()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_builds_its_examples_outside_the_checkout(fresh, source, tmp_path):
    copy, _ = fresh
    programs = copy / ".venv/bin"
    if source == "wheel":
        run(programs / "pip", "wheel", "--no-deps", "-w", tmp_path, copy, cwd=tmp_path)
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{copy.as_uri()}"
    run(programs / "pip", "install", "--no-deps", "--force-reinstall", package, cwd=tmp_path)
    assert (
        "site-packages"
        in run(programs / "python", "-c", "import parasynth; print(parasynth.__file__)", cwd=tmp_path).stdout
    )
    run(programs / "parasynth", "examples", cwd=tmp_path)
    assert (tmp_path / "specs/amba_ahb.spec").exists()
    assert run(programs / "parasynth", "build", "specs/handshake_arbiter.spec", cwd=tmp_path).stdout.startswith(
        "REALIZABLE"
    )
    run(programs / "parasynth", "emit", "build/handshake_arbiter.design.json", "-o", "ring.svg", cwd=tmp_path)
    assert "<svg" in (tmp_path / "ring.svg").read_text()
