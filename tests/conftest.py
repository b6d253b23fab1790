import os
import pickle

import pytest

import parasynth


@pytest.fixture(scope="session")
def shipped_design(tmp_path_factory):
    """Synthesizes an example once in a run, whichever worker asks first."""
    own = tmp_path_factory.getbasetemp()
    shared = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def design_of(path):
        stored, draft = shared / f"{path.name}.pickle", own / "draft.pickle"
        if not stored.exists():
            draft.write_bytes(pickle.dumps(parasynth.synthesize(path, without=["warnings"]).design))
            draft.replace(stored)
        return pickle.loads(stored.read_bytes())

    return design_of
