"""Tables written as .xlsx, read back by two other libraries."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

import nvcore as nv
from nvcore._support.output import write_table

NAMES = ["007", "=1+1", "{=1+1}", "+1", "1e3", "<script>", "<r>a & b</r>", "mailto:a", "Müsli"]


def test_text_stays_text(tmp_path):
    path = tmp_path / "orders.xlsx"
    write_table(pd.DataFrame({"item": NAMES, "date": pd.Timestamp("2025-03-01"), "sales": 2}), path)
    cells = openpyxl.load_workbook(path).active["A"][1:]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(n, "s", None) for n in NAMES]
    assert sorted(nv.read_sales(path)["item"]) == sorted(NAMES)


def test_other_cells_keep_their_types_and_notes_get_a_sheet(tmp_path):
    frame = pd.DataFrame(
        {
            "date": pd.to_datetime(["2025-03-01", None, "2025-03-03"]),
            "order": [1, 2, 3],
            "chance": [0.123456789, np.nan, np.inf],
            "identified": [True, False, True],
        }
    )
    frame.attrs["notes"] = ["=A1 was assumed."]
    write_table(frame, tmp_path / "orders.xlsx")
    table, notes = openpyxl.load_workbook(tmp_path / "orders.xlsx")
    assert list(table.values) == [
        tuple(frame),
        (datetime.datetime(2025, 3, 1), 1, 0.123456789, True),
        (None, 2, None, False),
        (datetime.datetime(2025, 3, 3), 3, None, True),
    ]
    assert (notes["A1"].value, notes["A1"].data_type) == ("=A1 was assumed.", "s")


@pytest.mark.parametrize("column", [np.zeros(2**20), ["x" * 2**15]], ids=["rows", "characters"])
def test_what_a_sheet_cannot_hold_is_refused_and_the_old_file_kept(tmp_path, column):
    path = tmp_path / "orders.xlsx"
    path.write_text("old")
    with pytest.raises(ValueError, match=r"write \.csv"):
        write_table(pd.DataFrame({"item": column}), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
