"""Where a message names a flag, the flag changes the outcome; and no reason is a Python exception."""

import re

import pytest

from parasynth import synthesize
from parasynth.cli.flags.arguments import parse_arguments
from parasynth_hdl.errors import InputError
from tests.support.command import ROOT, parasynth, write_spec

DELAY = "machine m; input a; output b; guarantee G (a <-> X b);"
PAIR = "network m; input a; output b; process p: moore reads a drives b; guarantee G (a <-> X b);"
BRANCHING = "machine m; input a; output b; guarantee AG EF b & AG EF !b;"
GUARDED = "guarded conjunctive m; output g[n]; guarantee forall i: G F g[i] & G F !g[i];"


def followed(advice, options):
    named = dict(re.findall(r"(?:try|need) --(engine|ctl) (\w+)", advice))
    raised = re.findall(r"raise --(timeout|max-states)|--(max-states) \d+; raise it", advice)
    larger = {"timeout": 300, "max-states": 4}
    return options | named | {flag.replace("-", "_"): larger[flag] for flag in map("".join, raised)}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (DELAY, {"timeout": 1e-6}),
        (DELAY, {"max_states": 1}),
        (DELAY, {"max_states": 1, "engine": "sat"}),
        (PAIR, {"max_states": 1}),
        (PAIR, {"engine": "game"}),
        (BRANCHING, {"engine": "game", "ctl": "direct"}),
        (GUARDED, {"engine": "game"}),
        (GUARDED, {"max_states": 1}),
    ],
)
def test_a_reason_gives_advice_that_works(tmp_path, text, options):
    spec = write_spec(tmp_path, text)
    try:
        stopped = synthesize(spec, **options)
        assert stopped.verdict == "unknown"
        advice = stopped.reason
    except InputError as refusal:
        advice = str(refusal)
    assert synthesize(spec, **followed(advice, options)).verdict == "realizable", advice


def test_every_flag_in_a_message_exists(capsys):
    for command in ("build", "synth", "emit", "check", "sim", "convert"):
        with pytest.raises(SystemExit):
            parse_arguments([command, "--help"])
    flags = {"--version", *re.findall(r"--[\w-]+", capsys.readouterr().out)}
    for path in (ROOT / "compiler").rglob("*.py"):
        assert set(re.findall(r"[ `](--[a-z][\w-]+)(?=[^\n]*\")", path.read_text())) <= flags, path


def test_a_chain_deeper_than_pythons_own_stack(tmp_path):
    depth = 600
    chain = "".join(f"local w{k + 1}[i] = w{k}[i] {'&|'[k % 2]} {'ba'[k % 2]}[i];" for k in range(depth))
    text = f"ring m; input a[n], b[n]; output g[n]; local w0[i] = a[i]; {chain}"
    spec = write_spec(tmp_path, f"{text} guarantee forall i: G (w{depth}[i] -> F g[i]);")
    assert synthesize(spec, token="pass", without="warnings").verdict == "realizable"


def test_a_limit_of_spot_is_told_in_words(tmp_path):
    nest = "G (a | F (c | " * 33 + "b" + "))" * 33
    text = f"network m; input a, c; output b; process p: moore reads a drives b; guarantee {nest};"
    done = parasynth("synth", write_spec(tmp_path, text), "--engine", "sat")
    assert done.returncode == 3 and "Spot's limit" in done.stdout and "Error" not in done.stdout + done.stderr
