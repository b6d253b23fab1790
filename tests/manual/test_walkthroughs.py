"""Follows the README and the tutorial as a reader does. A page may leave lines of output out, but invents none."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.command import ROOT, parasynth

BLOCK = re.compile(r"^```(\w+)(?: (\w+)=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_transcript(transcript, exit_code, folder):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for step in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        done = subprocess.run(command, shell=True, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == exit_code, f"{command}\n{done.stdout}{done.stderr}"
        assert "warning" not in done.stderr
        printed = iter(done.stdout.splitlines())
        for line in shown:
            pattern = re.escape(line).replace(re.escape("..."), ".*")
            assert any(re.fullmatch(pattern, each) for each in printed), f"{line}\n{done.stdout}"
        yield command


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/sva.md"])
def test_every_transcript_on_the_page(page, tmp_path):
    commands = []
    for language, key, value, body in BLOCK.findall((ROOT / page).read_text()):
        if key in ("file", "append"):
            with (tmp_path / value).open("a") as file:
                file.write(body)
        elif language == "console":
            commands += run_transcript(body, int(value or 0), tmp_path)
    assert len(commands) == (ROOT / page).read_text().count("\n$ ") > 0


def test_the_python_example(tmp_path):
    (example,) = (
        body for language, *_, body in BLOCK.findall((ROOT / "docs/commands.md").read_text()) if language == "python"
    )
    parasynth("examples", cwd=tmp_path)
    subprocess.run([sys.executable, "-c", example + "assert len(component.grant) == 8"], cwd=tmp_path, check=True)


@pytest.mark.parametrize("command", ["build", "synth", "emit", "check", "sim", "convert"])
def test_every_flag_is_in_the_reference(command):
    usage = parasynth(command, "--help").stdout.split("\n\n")[0]
    reference = (ROOT / "docs/commands.md").read_text()
    flags = re.findall(r"(?<![\w-])--?[a-z][\w-]*", usage)
    assert "--json" in flags and [flag for flag in flags if flag != "-h" and flag not in reference] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
