"""Small files that ask for too much are refused, in a process whose memory is capped."""

import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from helpers.reading import read, rows

HEAD = b"date,item,sales\n2025-03-03,a,1\n"


def workbook(stray, change=lambda sheet: sheet):
    book = openpyxl.Workbook()
    book.active.append(["date", "sales"])
    book.active.append(["2025-03-03", 4])
    book.active[stray] = 7
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    files["xl/worksheets/sheet1.xml"] = change(files["xl/worksheets/sheet1.xml"])
    return zipped(files)


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def open_document():
    cells = '<table:table-cell table:number-columns-repeated="900" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="900000">{cells}</table:table-row>'
    return zipped({"mimetype": "", "content.xml": f"<table:table>{row}</table:table>"})


def binary_workbook():
    sheet = struct.pack("<BBI", 0, 4, 1_048_575) + struct.pack("<BBII", 2, 8, 16_383, 0)
    return zipped({"[Content_Types].xml": "", "xl/worksheets/sheet1.bin": sheet})


def sparse_log():
    days = pd.date_range("1990-01-01", periods=13_000).strftime("%Y-%m-%d")
    lines = (f"{n},{day},i{n},1\n" for n, day in enumerate(days))
    return ("receipt,date,item,qty\n" + "".join(lines)).encode()


def placeless(sheet):
    return sheet.replace(b'<c r="A1048576" t="n"><v>7</v></c>', b"<c><v>7</v></c>" * 100)


TOO_MUCH = {
    "stray cell": (lambda: workbook("CA1048576"), "row 1,048,576 and column CA"),
    "last cell": (lambda: workbook("XFD1048576"), "row 1,048,576 and column XFD"),
    "cells without places": (lambda: workbook("A1048576", placeless), "row 1,048,576"),
    "repeated cells": (open_document, "row 900,000"),
    "binary workbook": (binary_workbook, "column XFD"),
    "sparse log": (sparse_log, "--absent skip"),
    "distinct keys": (
        lambda: json.dumps([{f"k{n}": 1} for n in range(40_000)]).encode(),
        "keys missing",
    ),
    "nested lists": (lambda: b"[" * 200_000, "nested too deeply"),
    "nested records": (lambda: b'[{"a":' * 100_000, "nested too deeply"),
    "commas": (lambda: b"date,sales" + b"," * 1_000_000 + b"\n2025-03-03,1\n", "columns"),
    "commas further down": (lambda: HEAD * 9 + b"," * 1_000_000, "columns"),
    "short rows": (lambda: b"date,sales" + b"," * 40_000 + b"\n2025-03-03,1" * 9000, "short rows"),
    "one long line": (lambda: gzip.compress(b"x" * 17_000_000), "line 1 is longer"),
    "blank lines": (lambda: gzip.compress(HEAD + b"\n" * 30_000_000), "short rows"),
    "long orders": (
        lambda: gzip.compress(
            b"date,items" + (b'\n2025-03-03,"' + b"1 x a, " * 999 + b'1 x a"') * 4000
        ),
        "listed items",
    ),
    "gzip": (lambda: gzip.compress(b"0" * 1_000_000) * 5000, "holds more than"),
    "zip in a zip": (
        lambda: zipped({f"{n}.gz": gzip.compress(b"0" * 1_000_000) * 50 for n in range(3)}),
        "holds more than",
    ),
}

CAPPED_RUN = """
import contextlib, io, json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
from nvcore._cli import main
for path in sys.argv[1:]:
    with contextlib.redirect_stderr(io.StringIO()) as errors:
        status = main(["recommend", path, "--service-level", "0.75"])
    print(json.dumps([status, errors.getvalue()]))
"""


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the memory cap needs Linux")
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in TOO_MUCH.items():
        (folder / name).write_bytes(content())
    command = [sys.executable, "-c", CAPPED_RUN, *(folder / name for name in TOO_MUCH)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
    return dict(zip(TOO_MUCH, map(json.loads, done.stdout.splitlines()), strict=True))


@pytest.mark.parametrize("name", TOO_MUCH)
def test_refusal_names_its_cause(outcomes, name):
    status, message = outcomes[name]
    assert status == 2
    assert TOO_MUCH[name][1] in message


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    def emptied(sheet):
        return sheet.replace(b't="n"><v>7</v></c>', b"/>")

    assert rows(read(workbook("XFD1048576", emptied))) == [("2025-03-03", 4)]


def test_the_advice_on_a_sparse_log_works():
    assert len(read(sparse_log(), absent="skip")) == 13_000
