"""Runs `check` on a few lines of SystemVerilog."""

from tests.support.rtl import answer

PORTS = "input logic clk, rst, a, b, input logic [1:0] k"


def module(body, name="m", ports=PORTS):
    return f"module {name} ({ports});\ndefault clocking @(posedge clk); endclocking\n{body}\nendmodule\n"


def checked(folder, *texts, flags="", names=("first.sv", "second.sv", "third.sv")):
    for name, text in zip(names, texts, strict=False):
        (folder / name).write_text(text)
    return answer("check", *(folder / name for name in names[: len(texts)]), *flags.split())


def fates(done):
    return {each["label"]: each["status"] for each in done.json["statements"]}


def require_as_labelled(done):
    """A label starts with what must become of it: `holds_`, `fails_`, `refused_`, `covered_` and so on."""
    found = {label: status for label, status in fates(done).items() if status != "assumed"}
    assert found and found == {label: label.partition("_")[0] for label in found}, done.text
