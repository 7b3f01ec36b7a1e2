import json

import pytest

from released.golden import FILE, trajectories


def test_the_orders_are_those_last_recorded():
    found, recorded = trajectories(), json.loads(FILE.read_text())
    hint = "if the change is meant, run `python -m released.golden` from tests/"
    assert found.keys() == recorded.keys(), hint
    for name, orders in found.items():
        assert orders == pytest.approx(recorded[name], abs=1e-5), f"{name}: {hint}"
