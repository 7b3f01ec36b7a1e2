"""What any release wrote opens with all that it had learned."""

import json

import pytest

import nvcore as nv
from released.saved_samples import (
    CURRENT,
    behaviour,
    class_of,
    opened,
    public_classes,
    sample_files,
)
from released.saved_samples.add_missing import add_missing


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


def test_every_public_class_has_a_sample_in_the_current_format():
    sampled = set(map(class_of, CURRENT.glob("*.pickle")))
    assert public_classes() == sampled, "see tests/released/saved_samples/add_missing.py"


@pytest.mark.parametrize("path", sample_files(), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_sample_opens_with_all_that_it_had_learned(path):
    restored = opened(path)
    assert type(restored) is getattr(nv, class_of(path))
    expected = json.loads(path.with_suffix(".expected.json").read_text())
    if hasattr(restored, "to_json"):  # and loses nothing when saved again in today's format
        assert_matches(behaviour(nv.from_json(restored.to_json())), expected)
    assert_matches(behaviour(restored), expected)


def test_the_script_only_adds(tmp_path):
    (tmp_path / "Costs.pickle").write_text("old")
    add_missing(["Costs", "Pmf"], tmp_path)
    assert (tmp_path / "Costs.pickle").read_text() == "old"
    assert {path.name for path in tmp_path.iterdir()} == {
        "Costs.pickle",
        "Pmf.pickle",
        "Pmf.expected.json",
    }
