"""Files from each released format version must open whole. Never rewrite the archives."""

import json
import tarfile

import h5py
import numpy as np
import pytest

from fvm import Solution
from gasdynamics.duct import DuctFlow
from gasdynamics.storage import load_record, save_record
from les import JetResult
from meshing import read_block
from moc import Design
from support import ROOT, summary_of, throatline
from thruster import Mission
from workflows.intake.case_file import check_case, load_case

STORED = ROOT / "tests" / "stored"
ARCHIVES = sorted(STORED.glob("version-*.tar.xz"))
JETS = sorted(STORED.glob("jet-*.tar.xz"))
RECORDS = {"design": Design, "field": Solution, "quasi_1d": DuctFlow, "thruster": Mission}


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name)
def stored(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


def contents(path):
    found = {}

    def note(name, node):
        found.update({f"{name}@{key}": repr(value) for key, value in node.attrs.items()})
        if isinstance(node, h5py.Dataset):
            found[name] = node[()].tobytes()

    with h5py.File(path) as file:
        note("", file)
        file.visititems(note)
    return {key: value for key, value in found.items() if key != "@format_version"}


@pytest.mark.parametrize("name", RECORDS)
def test_nothing_in_a_stored_record_is_lost(stored, name):
    save_record(stored / "again.h5", load_record(stored / f"{name}.h5", RECORDS[name]))
    assert contents(stored / f"{name}.h5").items() <= contents(stored / "again.h5").items()


def test_a_stored_mesh_is_the_stored_solutions(stored):
    block = Solution.load(stored / "field.h5").block
    np.testing.assert_array_equal(read_block(stored / "mesh.msh").r, block.r)


def test_a_stored_case_means_what_it_meant(stored):
    resolved = json.loads((stored / "summary.json").read_text())["provenance"]["case"]
    assert load_case(stored / "case.yaml") == check_case(resolved, stored)


@pytest.mark.parametrize("stored", JETS, indirect=True, ids=lambda path: path.name)
def test_a_stored_jet_opens_and_its_checkpoint_resumes(stored):
    save_record(stored / "again.h5", JetResult.load(stored / "result.h5"))
    assert contents(stored / "result.h5").items() <= contents(stored / "again.h5").items()
    done, folder = throatline("run", "jet.yaml", cwd=stored), stored / "results" / "jet"
    assert done.returncode == 0, done.stdout + done.stderr
    assert "resumed at step" in (folder / "logs" / "jet.log").read_text()
    assert summary_of(folder)["jet"]["flow_throughs_averaged"] == pytest.approx(5)
