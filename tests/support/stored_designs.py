"""Design files of each format, as earlier runs wrote them. They are never regenerated: they must stay readable."""

from pathlib import Path

from parasynth_hdl.design_file import read_design

FOLDER = Path(__file__).parents[1] / "hdl" / "designs"
STORED = sorted(path.name.removesuffix(".design.json") for path in FOLDER.glob("*.design.json"))


def stored_path(name):
    return FOLDER / f"{name}.design.json"


def stored_design(name):
    return read_design(stored_path(name))
