import builtins

import pytest

import nvcore as nv
from cases import COSTS
from nvcore._support import progress


class ZMQInteractiveShell:
    """Stands in for the shell of a Jupyter kernel."""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("choice", "shown"), [(None, True), (True, True), (False, False)])
def test_a_notebook_gets_a_bar_of_plain_text(monkeypatch, capsys, choice, shown):
    monkeypatch.setattr(builtins, "get_ipython", ZMQInteractiveShell, raising=False)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    nv.simulate(nv.BaseStock(COSTS, level=1), nv.Pmf([0, 1]), 10, 2, progress=choice)
    assert capsys.readouterr().err.endswith(f"\rSimulating [{'#' * 25}] 100%\n") == shown
