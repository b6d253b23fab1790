"""Files as people save them give the same spec as the clean file, or a message with the cause."""

import codecs
import shutil

import pytest

from parasynth.frontend import formula_spec, parse_spec, read_spec
from parasynth_hdl.errors import InputError
from tests.support.reading import SAMPLES, grounded, tlsf

WAYS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "latin-1 non-breaking spaces": lambda text: text.replace(" ", "\u00a0").encode("latin-1"),
    "no last newline": lambda text: text.rstrip().encode(),
}
COMMENTS = {".spec": "# Büchi\n", ".ltl": "# Büchi\n", ".tlsf": "// Büchi\n", ".hoa": "/* Büchi */\n"}


def content(spec):
    properties = [(each.label, each.formula, each.position.line, each.position.column) for each in spec.properties]
    return spec.kind, [signal.bits(2) for signal in spec.signals], properties


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", ["features.spec", "features.tlsf", "arbiter.ltl", "response.hoa"])
def test_same_spec_however_it_was_saved(name, way, tmp_path):
    path = shutil.copytree(SAMPLES, tmp_path / "my specs") / name
    spec = path.with_name("features.spec") if path.suffix == ".hoa" else path
    text = COMMENTS[path.suffix] + path.read_text()
    path.write_bytes(text.encode())
    clean = content(read_spec(spec))
    path.write_bytes(WAYS[way](text))
    assert content(read_spec(spec)) == clean


@pytest.mark.parametrize("name", ["arbiter.tlsf", "arbiter.ltl"])
@pytest.mark.parametrize("rename", [str.upper, lambda name: name + ".txt"])
def test_other_extensions(name, rename, tmp_path):
    assert content(read_spec(shutil.copy(SAMPLES / name, tmp_path / rename(name)))) == content(
        read_spec(SAMPLES / name)
    )


def test_symbols_from_a_paper():
    pasted, expected = "□(¬{a} ∧ {b} → ◇({a} ∨ ○{b})) ↔ {a}", "G ((!{a} & {b}) -> F ({a} | X {b})) <-> {a}"
    plain = pasted.format(a="a", b="b")
    specs = [
        parse_spec(f"machine m; input a, b; guarantee {plain};"),
        parse_spec(tlsf(f"INPUTS {{ a; b }} GUARANTEE {{ {plain} }}"), "x.tlsf"),
        formula_spec(plain, ["a", "b"], None),
    ]
    assert [grounded(spec) for spec in specs] == [[expected.format(a="a", b="b")]] * 3
    party = parse_spec("[INPUT_VARIABLES] a; b; [GUARANTEES] " + pasted.format(a="a_0=1", b="b_0=1"), "x.ltl")
    assert grounded(party, 1) == [expected.format(a="a[0]", b="b[0]")]


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.spec", b"\x7fELF\x02\x01\x01\0" + bytes(range(256)), "not a text file"),
        ("a.spec", "machine m;".encode("utf-16")[:-1], "starts as UTF-16-LE text"),
        ("a.spec", "machine m; input größe;".encode(), "U+00F6 latin small letter o with diaeresis"),
        ("a.v", b"module m; endmodule", "expected a .spec, a .tlsf or a PARTY .ltl file"),
        ("a.spec", None, "no such file"),
    ],
)
def test_unreadable_files_name_the_cause(name, data, cause, tmp_path):
    if data is not None:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError) as raised:
        read_spec(tmp_path / name)
    assert cause in str(raised.value)
    assert str(raised.value).startswith(str(tmp_path / name))
