"""The orders and notes of the parts of a table, as one."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from nvcore._reading.notes import Notes


def merged_notes(parts: Sequence[Notes]) -> Notes:
    """Notes that differ only in their counts and names are given once, for the first such part."""
    merged, seen = Notes(), set()
    common = set.intersection(*(set(notes.all) for notes in parts))
    for notes in parts:
        for text in notes.all:
            gist = text if text in common else re.sub(r"\(.*\)|[\d,.]+( \w+)?", "", text)
            if gist not in seen:
                seen.add(gist)
                shown = text if text in common else f"In one of {len(parts)} parts: {text}"
                (merged.assume if text in notes.assumptions else merged.tell)(shown)
    return merged


def merged_orders(parts: list[pd.DataFrame], notes: list[str]) -> pd.DataFrame:
    """Every part has planned the items that are only in the catalogue, and those come last."""
    orders = pd.concat(parts, ignore_index=True).drop_duplicates(["item", "date"])
    names, is_new = orders["item"].to_numpy(object), orders["last_record"].isna().to_numpy()
    known = np.flatnonzero(~is_new)
    rows = np.append(known[np.argsort(names[known], kind="stable")], np.flatnonzero(is_new))
    orders = orders.iloc[rows].reset_index(drop=True)
    orders.attrs = {**parts[0].attrs, "notes": notes}
    return orders
