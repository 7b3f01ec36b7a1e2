import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from cases import all_cases
from nvcore import _core

os.environ.setdefault("MPLBACKEND", "Agg")

# A background job starts with Ctrl-C ignored, and the tests of it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(params=all_cases(), ids=lambda case: case.name)
def case(request):
    return request.param


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("NVCORE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("NVCORE_DATA does not name the folder of real data")
    return Path(folder)


@pytest.fixture(params=_core.vector_targets())
def vector_target(request):
    before = _core.vector_target()
    _core.set_vector_target(request.param)
    yield request.param
    _core.set_vector_target(before)
