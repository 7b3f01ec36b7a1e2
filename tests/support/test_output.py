import csv
import json
import os

import numpy as np
import pandas as pd
import pytest

from nvcore._reading import read_sales
from nvcore._support.output import atomic_path, printable, write_table

NAMES = ["=1+1", "+1", "-a", "@a", "'=b", "'tis", "007", "NA", 'a,"b"', "two\nlines", "Crème"]


def table(names=NAMES):
    return pd.DataFrame({"item": names, "date": pd.Timestamp("2024-03-01"), "sales": 0.1 + 0.2})


def test_csv_has_no_formulas_and_keeps_numbers(tmp_path):
    frame = pd.DataFrame({"=x": ["=1+1", " @a", "\tb", "c\r=d", "007"], "gap": -1.5})
    before = frame.copy()
    write_table(frame, tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(newline="") as file:
        names, gaps = zip(*csv.reader(file), strict=True)
    assert names == ("'=x", "'=1+1", "' @a", "'\tb", "c\r=d", "007")
    assert set(gaps[1:]) == {"-1.5"}
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("name", ["out.csv", "out.JSON"])
@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_output_reads_back(tmp_path, name, dtype):
    write_table(table().astype({"item": dtype}), tmp_path / name)
    back = read_sales(tmp_path / name)
    assert list(back["item"]) == sorted(NAMES)
    assert set(back["sales"]) == {0.1 + 0.2}
    assert set(back["date"]) == {pd.Timestamp("2024-03-01")}


def test_only_text_beyond_ascii_gets_a_byte_order_mark(tmp_path):
    for name, start in [("rye", b"item"), ("Crème", b"\xef\xbb\xbfitem")]:
        write_table(table([name]), tmp_path / "out.csv")
        assert (tmp_path / "out.csv").read_bytes().startswith(start)


def test_json_is_plain(tmp_path):
    frame = table(["=1+1"]).assign(sales=np.nan, ratio=np.inf, order=3, known=True, last=pd.NaT)
    write_table(frame, tmp_path / "out.json")
    text = (tmp_path / "out.json").read_text()
    assert json.loads(text) == [
        {"item": "=1+1", "date": "2024-03-01", "order": 3, "known": True}
        | dict.fromkeys(["sales", "ratio", "last"])
    ]
    assert '"order": 3,' in text


def test_failure_leaves_the_old_file_and_no_scratch(tmp_path):
    path = tmp_path / "plot.png"
    path.write_text("old")

    def interrupted():
        with atomic_path(path) as scratch:
            assert scratch.suffix == ".png"
            scratch.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")
def test_links_and_permissions_survive(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(mode=0o600)
    link.symlink_to(real)
    write_table(table(), link)
    assert link.is_symlink()
    assert real.stat().st_size > 0
    assert real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.txt", "end in .csv or .json"), ("no/a.csv", "does not exist"), ("d.csv", "ordinary")],
)
def test_bad_destinations(tmp_path, name, message):
    (tmp_path / "d.csv").mkdir()
    with pytest.raises(ValueError, match=message):
        write_table(table(), tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == ["d.csv"]


def test_printable():
    assert printable("a\x1b[2J\r\n\x9b\u202e") == r"a\x1b[2J\r\n\x9b\u202e"
    assert printable("Crème 面包 👩‍🎨") == "Crème 面包 👩‍🎨"
