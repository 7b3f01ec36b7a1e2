"""Quantities written with either decimal mark and any thousands separator."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

from nvcore._reading.arrays import Floats, Mask, first, look_up
from nvcore._reading.grid import Cells, Grid, text_of
from nvcore._reading.notes import Notes, counted, quoted
from nvcore._reading.options import hint
from nvcore._reading.vocabulary import means_blank

_OTHER = {".": ",", ",": "."}
_CURRENCY = re.compile(
    r"(?:\b[A-Z]{1,2})?[$€£¥￥₹₩₺₽₪₫฿₱₴円元원]"
    r"|(?<![^\W\d])(?:USD|EUR|GBP|CHF|CAD|AUD|JPY|SEK|NOK|DKK|PLN|CZK|TL|zł|Kč|Ft|kr\.?|Rs\.?|Rp)"
    r"(?![^\W\d])"
)


def _pattern(mark: str) -> str:
    group = f"[{_OTHER[mark]} ']"
    # Groups of two are the Indian 1,23,456.
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"
    return rf"^[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?$"


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER}
_COMPILED = {mark: re.compile(pattern, re.ASCII) for mark, pattern in _PATTERNS.items()}


def _tidy(text: str) -> str:
    """Rewrite unusual digits, spaces and signs, such as the accountant's (3) and 3-."""
    if not any(character in text for character in "¹²³"):  # footnote marks are not digits
        text = unicodedata.normalize("NFKC", text)
    text = text_of(text).replace("−", "-").replace("’", "'")
    return re.sub(r"^\((\d.*)\)$|^(\d.*)-$", r"-\1\2", text)


def _marks_that_fit(text: str) -> list[str]:
    if text.isdecimal():
        return list(_OTHER)
    tidy = _tidy(text)
    return [mark for mark, pattern in _COMPILED.items() if pattern.match(tidy)]


def looks_like_number(text: str) -> bool:
    return bool(_marks_that_fit(text))


def without_currency(text: str) -> str:
    return _CURRENCY.sub("", text).strip()


def loose_numbers(grid: Grid, column: int) -> Floats:
    """Return a column that is only evidence, such as prices, with NaN for whatever is unclear."""
    if grid.is_numeric(column):
        return np.array(grid.columns[column].to_numpy(np.float64, na_value=np.nan))
    cells = grid.cells(column)
    return np.asarray(loose_values(cells.texts())[cells.codes])


def loose_values(texts: list[str]) -> Floats:
    """Read texts with the decimal mark that fits the most of them."""
    plain = [text if text.isdecimal() else _tidy(without_currency(text)) for text in texts]
    fits = {mark: [bool(p.match(text)) for text in plain] for mark, p in _COMPILED.items()}
    mark = max(fits, key=lambda each: sum(fits[each]))
    python_style = str.maketrans({mark: ".", _OTHER[mark]: None, " ": None, "'": None})
    return np.array(
        [
            float(text.translate(python_style)) if fit else np.nan
            for text, fit in zip(plain, fits[mark], strict=True)
        ]
    )


def _matches(texts: pd.Series[str], pattern: str) -> Mask:
    return texts.str.contains(pattern).to_numpy(dtype=bool)


def parse_numbers(
    columns: Sequence[Cells],
    grid: Grid,
    decimal: str | None,
    place: Callable[[int, int], str],
    notes: Notes,
    noun: str = "number of units",
) -> list[Floats]:
    """Return columns that share a decimal mark as numbers, with NaN where there is no figure.

    `place` takes a position among the columns and one within that column.
    """
    ends = np.cumsum([len(cells.values) for cells in columns])[:-1]

    def marked_cells(marked: Mask) -> Iterator[Mask]:
        return (
            own[cells.codes] for own, cells in zip(np.split(marked, ends), columns, strict=True)
        )

    def example(marked: Mask) -> str:
        member, own = next((n, own) for n, own in enumerate(marked_cells(marked)) if own.any())
        return f"{place(member, first(own))}: {quoted(columns[member].text(first(own)))}"

    used = np.concatenate([cells.used() for cells in columns])
    numbers = np.full(len(used), np.nan)
    values = np.where(used, np.concatenate([cells.values for cells in columns]), "")
    if pd.api.types.infer_dtype(values) != "string":
        for code, value in enumerate(values):
            if isinstance(value, Real | Decimal) and not isinstance(value, bool):
                numbers[code], values[code] = float(value), ""
            else:
                values[code] = text_of(value)
    unusual = ~_matches(pd.Series(values, dtype="string[pyarrow]"), r"^-?[0-9.,]*$")
    values[unusual] = [_tidy(text) for text in values[unusual]]
    texts = pd.Series(values, dtype="string[pyarrow]")
    fits = {mark: _matches(texts, pattern) for mark, pattern in _PATTERNS.items()}

    bad = ~(fits["."] | fits[","])
    bad[bad] = [not means_blank(text) for text in values[bad]]
    if bad.any():
        count = sum(int(own.sum()) for own in marked_cells(bad))
        raise ValueError(
            f"{example(bad)} is not a {noun} "
            f"({counted(count, 'such cell')}). Correct it, or "
            "leave it blank if it is unknown."
        )
    mark = decimal or _choose_mark(texts, fits, grid, example, notes)
    if (misfit := fits[_OTHER[mark]] & ~fits[mark]).any():
        raise ValueError(f"{example(misfit)} is not a number with {hint('decimal', mark)}")
    plain = texts[fits[mark]].str.replace(f"[{_OTHER[mark]} ']", "", regex=True)
    numbers[fits[mark]] = plain.str.replace(",", ".").to_numpy(dtype=object).astype(np.float64)
    return [
        look_up(own, cells.codes)
        for own, cells in zip(np.split(numbers, ends), columns, strict=True)
    ]


def _choose_mark(
    texts: pd.Series[str],
    fits: dict[str, Mask],
    grid: Grid,
    example: Callable[[Mask], str],
    notes: Notes,
) -> str:
    only = {mark: fits[mark] & ~fits[_OTHER[mark]] for mark in fits}
    proven = [mark for mark in only if only[mark].any()]
    if len(proven) == 2:
        raise ValueError(
            f"the numbers mix two decimal marks: {example(only['.'])} has a point, and "
            f"{example(only[','])} has a comma. Write them all one way."
        )
    if proven:
        return proven[0]

    # What is left is whole numbers and the likes of 1,234, which read either way.
    unclear = {mark: fits[mark] & _matches(texts, f"[{mark}]") for mark in fits}
    seen = [mark for mark in unclear if unclear[mark].any()]
    if not seen:
        return "."
    sign = seen[0]
    if len(seen) == 1:
        # 987 beside 1,234 with never a 1,5: the sign separates thousands.
        beside_hundreds = bool(_matches(texts, r"^[1-9]\d\d$").any())
        if sign == "." and grid.delimiter in (",", None) and not beside_hundreds:
            return "."
        mark = _mark_of_other_columns(grid)
        if mark is None and grid.delimiter == ",":
            mark = "."
        if mark is None and beside_hundreds:
            mark = _OTHER[sign]
        if mark is not None:
            meaning = "a decimal mark" if mark == sign else "a thousands separator"
            notes.assume(
                f"{example(unclear[sign])} was read with {sign!r} as {meaning}; "
                f"otherwise pass {hint('decimal', _OTHER[mark])}."
            )
            return mark
    raise ValueError(
        f"{example(unclear[sign])} is ambiguous: {sign!r} may be a decimal mark or a thousands "
        f"separator. Name the decimal mark with {hint('decimal', '.')} or {hint('decimal', ',')}."
    )


def _mark_of_other_columns(grid: Grid) -> str | None:
    if grid.delimiter is None:
        return None
    texts = (text for column in range(len(grid.names))[:50] for text in grid.sample(column))
    proven = {marks[0] for marks in map(_marks_that_fit, texts) if len(marks) == 1}
    return proven.pop() if len(proven) == 1 else None
