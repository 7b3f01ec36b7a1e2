"""Match the items of a side table with those of the sales."""

from collections import Counter
from collections.abc import Callable

import pandas as pd

from nvcore._reading.notes import Notes, counted, quoted


def matched_names(
    frame: pd.DataFrame, items: list[str], what: str, place: Callable[[int], str], notes: Notes
) -> list[str]:
    """Return each row's item, as the sales spell it where they have it."""
    if items == [""]:
        if "item" in frame and frame["item"].nunique() > 1:
            raise ValueError(f"the {what} has several items, but the sales table has no items")
        return [""] * len(frame)
    if "item" not in frame:
        if len(items) > 1:
            raise ValueError(f"the {what} needs a column of items")
        return items * len(frame)
    names: list[str] = frame["item"].tolist()
    if "" in names:
        raise ValueError(f"{place(names.index(''))}: the item is blank")
    return respelled(names, items, what, notes)


def respelled(names: list[str], items: list[str], what: str, notes: Notes) -> list[str]:
    """Give a name that matches no item to the only one that differs in case or leading zeros.

    Spreadsheets drop the zeros, and people change the case.
    """
    if not (unknown := set(names).difference(items, [""])):
        return names
    keys = [_loosely(item) for item in items]
    counts = Counter(keys)
    spelling = {key: item for key, item in zip(keys, items, strict=True) if counts[key] == 1}
    taken = set(names)
    renamed = {
        name: item
        for name in sorted(unknown)
        if (item := spelling.get(_loosely(name))) is not None and item not in taken
    }
    if renamed:
        name, item = next(iter(renamed.items()))
        notes.tell(
            f"Matched {counted(len(renamed), 'name')} in the {what} despite case or leading "
            f"zeros, such as {quoted(name)} with {quoted(item)}."
        )
    return [renamed.get(name, name) for name in names]


def _loosely(name: str) -> str:
    return " ".join(name.casefold().split()).lstrip("0")
