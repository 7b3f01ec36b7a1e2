"""How much is read. A small file must not be able to ask for minutes or gigabytes."""

from __future__ import annotations

MOST_BYTES = 4 << 30
MOST_JSON_BYTES = 256 << 20
MOST_LINE_BYTES = 16 << 20
MOST_FILES = 200_000
MOST_ROWS = 250_000_000
MOST_COLUMNS = 50_000
MOST_CELLS = 2_000_000_000
MOST_SHEET_CELLS = 50_000_000
MOST_BASKET_LINES = 3_000_000  # of orders that are each written in one cell
# Cells that a file implies without writing them: short rows, or the space up to a far cell.
MOST_IMPLIED_CELLS = 10_000_000

# Sales pack about 10 to 1. These bound what a file may grow to, in proportion to its size.
_GROWTH = 200
_ANY_FILE_MAY_REACH = 64 << 20
_ZEROS_PER_ROW = 100


def check(count: int, limit: int, what: str, advice: str = "") -> None:
    if count > limit:
        raise ValueError(f"{count:,} {what} are above the limit of {limit:,}. {advice}".strip())


def check_table(rows: int, columns: int) -> None:
    check(columns, MOST_COLUMNS, "columns")
    check(rows, MOST_ROWS, "rows")
    check(rows * columns, MOST_CELLS, "cells")


def most_unpacked(packed_bytes: int) -> int:
    """Return the most bytes, or Parquet cells, that so many packed bytes may hold."""
    return min(MOST_BYTES, max(_ANY_FILE_MAY_REACH, _GROWTH * packed_bytes))


def most_rows_with_zeros(rows: int) -> int:
    """Return how long a table of `rows` may become when its absent days are filled in."""
    return min(MOST_ROWS, max(MOST_IMPLIED_CELLS, _ZEROS_PER_ROW * rows))
