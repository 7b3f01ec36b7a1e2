"""What version 1 wrote still loads, and does what it did then."""

import json
import pickle

import pytest

import nvcore as nv
from released.saved_samples import FOLDER, behaviour, public_classes, sampled_classes
from released.saved_samples.add_missing import add_missing

FILES = sorted(path.name for path in FOLDER.iterdir() if ".expected" not in path.name)


def assert_matches(found, expected):
    """A later release may add fields, and exp and log may round differently on another system."""
    if isinstance(expected, dict):
        for key in expected:
            assert_matches(found[key], expected[key])
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_matches(*pair)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-9, nan_ok=True)
    else:
        assert found == expected


def test_every_public_class_has_a_sample():
    assert public_classes() == sampled_classes(), "see tests/released/saved_samples/add_missing.py"


@pytest.mark.parametrize("file", FILES)
def test_a_sample_loads_and_carries_on(file):
    path = FOLDER / file
    restored = (nv.from_json if path.suffix == ".json" else pickle.loads)(path.read_bytes())
    assert type(restored) is getattr(nv, path.stem.split("-")[0])
    assert_matches(behaviour(restored), json.loads(path.with_suffix(".expected.json").read_text()))


def test_the_script_only_adds(tmp_path):
    (tmp_path / "Costs.pickle").write_text("old")
    add_missing(["Costs", "Pmf"], tmp_path)
    assert (tmp_path / "Costs.pickle").read_text() == "old"
    assert {path.name for path in tmp_path.iterdir()} == {
        "Costs.pickle",
        "Pmf.pickle",
        "Pmf.expected.json",
    }
