"""The example specs, in a checkout or in an installed copy."""

from __future__ import annotations

from pathlib import Path

from .files import write_files

_PACKAGE = Path(__file__).resolve().parents[2]


def example_specs() -> list[Path]:
    checkout = _PACKAGE.parent.parent / "specs"
    folder = _PACKAGE / "specs" if (_PACKAGE / "specs").is_dir() else checkout
    return sorted(path for path in folder.iterdir() if path.is_file())


def copy_examples(folder: Path) -> dict[Path, bool]:
    """Each example's path in `folder`, and whether it was written: a file that is there already is kept."""
    sources = {folder / source.name: source for source in example_specs()}
    missing = {target: source.read_bytes() for target, source in sources.items() if not target.exists()}
    write_files(missing)
    return {target: target in missing for target in sources}
