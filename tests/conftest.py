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


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A Dask client with two worker processes on loopback."""
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Without a dashboard the scheduler still serves HTTP, by default on a fixed port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
            local_directory=str(tmp_path_factory.mktemp("dask")),
            memory_limit=None,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as connected,
    ):
        yield connected
