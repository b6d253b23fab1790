"""Waveforms and VCD."""

import io

from vcd.reader import TokenKind, tokenize

from parasynth_hdl.model.trace import Trace
from parasynth_hdl.simulation.vcd import vcd_text
from parasynth_hdl.simulation.waveform import waveform_text


def counting(cycles, loop=None):
    bits = [{"clk": k % 2 == 1, "(E F x)": True, "v[0]": bool(k & 2), "v[1]": bool(k & 4)} for k in range(cycles)]
    return Trace(tuple(bits), loop)


def test_a_waveform_shows_levels_buses_and_the_loop():
    assert waveform_text(counting(5, loop=3), ["clk", "v[0]", "v[1]"], buses={"v"}).splitlines() == [
        "cycle  0  1  2  3  4",
        "clk    ___###___###___",
        "v      |0    |1    |2",
        "loop            ======",
    ]


def test_a_long_waveform_wraps():
    lines = waveform_text(counting(200), width=80).splitlines()
    assert max(map(len, lines)) <= 80
    assert sum(line.count("#") for line in lines if line.startswith("clk")) == 100


def test_a_vcd_has_vectors_and_distinct_one_word_names():
    tokens = list(tokenize(io.BytesIO(vcd_text(counting(8, loop=4)).encode())))
    variables = {token.data.reference: token.data for token in tokens if token.kind is TokenKind.VAR}
    assert {name: each.size for name, each in variables.items()} == {"clk": 1, "E_F_x": 1, "v": 2, "clk_": 1, "loop": 1}
    assert [token.data.value for token in tokens if token.kind is TokenKind.CHANGE_VECTOR] == [0, 1, 2, 3]


def test_a_brief_waveform_keeps_the_ends_of_a_long_trace():
    trace = Trace(tuple({"a": cycle in (0, 500, 999)} for cycle in range(1000)))
    text = waveform_text(trace, brief=True)
    assert text.count("#") == 2 and "(cycles 180 to 899 are left out" in text
