"""The JSON format, and what becomes of text that is not as it was written."""

import json
import math
import random

import numpy as np
import pytest

import nvcore as nv
from cases import COSTS, step
from helpers.saved_state import edited
from reference.saved_state import sealed

REFUSED = "cannot restore this saved state"


def experienced(case, holding_a_level=False):
    policy = case.build(1)
    policy.run(case.demand(40))
    if holding_a_level:
        policy.order(2)
    return policy


def test_the_format_is_as_documented(case):
    text = experienced(case, holding_a_level=True).to_json()
    saved = json.loads(text)
    assert sealed(saved) == text
    assert (saved["format"], saved["version"], saved["periods"]) == ("nvcore", 2, 40)
    assert saved["policy"] == type(case.build(1)).__name__
    assert set(saved["held"]) == {"level", "stock"}
    assert {"costs", "config", "state"} < set(saved)


def test_another_json_library_may_rewrite_it(case):
    text = experienced(case).to_json()
    reordered = dict(reversed(json.loads(text, parse_int=float).items()))
    for rewritten in (json.dumps(reordered, indent=2) + "\r\n", text.encode()):
        assert nv.from_json(rewritten).to_json() == text


def test_a_policy_may_be_saved_after_any_call(case):
    rng = random.Random(case.name)
    policy, twin = case.build(1), case.build(1)
    for wanted in case.demand(60).tolist():
        on_hand, stock = rng.choice([0, 0, 12, 25]), rng.randrange(30)
        sales = min(wanted, stock)
        method, *arguments = rng.choice(
            [("order", on_hand), ("run", [wanted] * 3), ("fit", [wanted]), ("skip",), ("observe",)]
        )
        for each in (policy, twin):
            if method == "observe":
                each.observe(sales, wanted - sales, stock=stock)
            else:
                getattr(each, method)(*arguments)
        twin = nv.from_json(twin.to_json())
        assert twin.to_json() == policy.to_json()


def test_truncated_text_is_refused(case):
    text = experienced(case).to_json()
    for length in [0, len(text) - 1, *random.Random(0).sample(range(len(text)), 40)]:
        with pytest.raises(ValueError, match=REFUSED):
            nv.from_json(text[:length])


def test_a_damaged_byte_is_refused_unless_it_changes_no_value(case):
    text, rng = experienced(case).to_json().encode(), random.Random(case.name)
    for _ in range(60):
        damaged = bytearray(text)
        damaged[rng.randrange(len(text))] = rng.choice([rng.randrange(256), *b"019"])
        try:
            restored = nv.from_json(bytes(damaged))
        except ValueError as error:
            assert REFUSED in str(error)  # noqa: PT017
        else:
            assert restored.to_json().encode() == text


def test_an_edited_value_is_refused(case):
    saved, rng = json.loads(experienced(case, True).to_json()), random.Random(case.name)
    for _ in range(20):
        with pytest.raises(ValueError, match=REFUSED):
            nv.from_json(json.dumps(edited(saved, rng)))


@pytest.mark.parametrize("holding_a_level", [False, True])
def test_an_edit_with_a_fresh_checksum_is_refused_or_works(case, holding_a_level):
    saved = json.loads(experienced(case, holding_a_level).to_json())
    rng, refusals = random.Random(f"{case.name} {holding_a_level}"), []
    demand = np.floor(case.demand(12))
    for _ in range(20 if len(json.dumps(saved)) < 10_000 else 5):
        part = rng.choice(["state"] * 5 + ["config", "config", "costs", "periods", "held"])
        try:
            policy = nv.from_json(sealed({**saved, part: edited(saved[part], rng)}))
        except ValueError as error:
            refusals.append(str(error))
            continue
        assert type(policy).__name__ in repr(policy)
        assert all(0 <= stock < math.inf for stock in step(policy, demand))
    assert refusals
    assert all(REFUSED in message and "checksum" not in message for message in refusals)


def test_a_newer_version_says_to_upgrade(case):
    saved = json.loads(case.build(1).to_json())
    # Its checksum may be of another kind, so the version is read first.
    for text in (sealed({**saved, "version": 3}), json.dumps({**saved, "version": 3})):
        with pytest.raises(ValueError, match=r"version 3, newer .* upgrade nvcore"):
            nv.from_json(text)


WALK = nv.UpAndDown(COSTS, max_order=9, initial=4, seed=1)
COUNTS = nv.EmpiricalQuantile(COSTS, max_order=9)
WEIGHTS = nv.ExpWeights(COSTS, levels=[1, 2, 3], seed=1)


def resealed(policy, path, value):
    place = saved = json.loads(policy.to_json())
    *parents, last = path.split(".")
    for key in parents:
        place = place[key]
    place[last] = value
    return sealed(saved)


@pytest.mark.parametrize(
    ("policy", "path", "value", "message"),
    [
        (WALK, "format", "other", "format"),
        (WALK, "version", 0, "version"),
        (WALK, "policy", "Costs", "no policy is called"),
        (WALK, "policy", "Policy", "no policy is called"),
        (WALK, "policy", "ExpWeights", "is missing"),
        (WALK, "periods", -1, "periods"),
        (WALK, "costs.holding", 0, "holding"),
        (WALK, "config.feedback", "sales", "feedback"),
        (WALK, "state.position", 10, "position"),
        (WALK, "state.position", 2.5, "position"),
        (WALK, "state.generator", ["0"] * 4, "generator"),
        (WALK, "held", {"level": 5, "stock": 5}, "could have made"),
        (WALK, "held", {"level": 4, "stock": 3}, "could have made"),
        (COUNTS, "state.histogram", {"values": [3, 2], "counts": [1, 1]}, r"values\[1\]"),
        (COUNTS, "state.histogram", {"values": [10], "counts": [1]}, r"values\[0\]"),
        (COUNTS, "state.histogram", {"values": [3], "counts": []}, "counts"),
        (WEIGHTS, "state.weights", [1, 1], "list of 3"),
        (WEIGHTS, "state.weights", [1, "nan", 1], r"weights\[1\]"),
        (WEIGHTS, "config.levels", [1, 2, 2], "distinct"),
    ],
)
def test_an_inconsistent_state_is_named(policy, path, value, message):
    with pytest.raises(ValueError, match=f"{REFUSED}: .*{message}"):
        nv.from_json(resealed(policy, path, value))


def test_a_large_number_does_not_become_a_large_array():
    histogram = {"values": [10**15], "counts": [10**14]}
    policy = nv.from_json(resealed(nv.EmpiricalQuantile(COSTS), "state.histogram", histogram))
    assert nv.Batch([policy]).order()[0] == policy.fit(np.ones(5)).order() == 10**15


@pytest.mark.parametrize(
    "text",
    ["", "null", "[]", "{}", "[" * 10**6, '{"a":' * 10**5, "1e999", "\0", "é", "\ud800", b"\xff"],
    ids=lambda text: ascii(text[:6]),
)
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match=REFUSED):
        nv.from_json(text)


@pytest.mark.parametrize("value", [None, 3, {"format": "nvcore"}, WALK])
def test_anything_but_text_is_refused(value):
    with pytest.raises(TypeError, match="text"):
        nv.from_json(value)
