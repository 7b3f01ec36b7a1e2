"""The columns that a catalogue may have, and what to make of the others."""

import difflib
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from nvcore._planning.calendar import WEEK, Calendar
from nvcore._planning.features.feature import days_per_period
from nvcore._reading import vocabulary
from nvcore._reading.notes import Notes, quoted, quoted_list
from nvcore._reading.side_tables import Column

TERMS = {
    "holding": Column("number", "holding_cost"),
    "stockout": Column("number", "stockout_cost shortage_cost"),
    "waste": Column("number", "waste_cost"),
    "price": Column("number", "selling_price sale_price sales_price retail_price unit_price"),
    "cost": Column("number", "unit_cost cost_price purchase_price buying_price"),
    "salvage": Column("number", "salvage_value"),
    "service_level": Column("number", "service target_service_level"),
    "lot": Column("number", "pack pack_size lot_size case_size case_pack"),
    "min_order": Column("number", "minimum_order moq min_order_quantity minimum_order_quantity"),
    "lead_time": Column("number"),
    "shelf_life": Column("number"),
    "order_days": Column("text", "order_day"),
    "on_hand": Column("number", "stock_on_hand in_stock stock current_stock"),
}

_DAYS_IN = {"days": 1, "weeks": WEEK, "months": 365.25 / 12}
# Times that name their unit, which need not be the table's period.
DURATIONS = {
    **{f"lead_time_{unit}": Column("number", f"lead_{unit}") for unit in _DAYS_IN},
    **{f"shelf_life_{unit}": Column("number") for unit in _DAYS_IN},
}

_GROUP_NAME = re.compile(
    "aisle|brand|category|class|department|dept|description|division|family|group|kind|name|"
    "product|range|region|section|subcategory|supplier|type|vendor"
)
_LIKENESS = 0.8  # of a misspelling to the name that was meant


def in_periods(frame: pd.DataFrame, calendar: Calendar, notes: Notes) -> pd.DataFrame:
    """Turn the `DURATIONS` into periods. A lead time is rounded up, and a shelf life down."""
    for name in [name for name in DURATIONS if name in frame]:
        term, _, unit = name.rpartition("_")
        if term in frame:
            raise ValueError(f"the catalogue has two columns for {term}; leave out one of them")
        ratio = _DAYS_IN[unit] / days_per_period(calendar)
        periods = frame[name] * ratio
        if ratio != 1:
            # Both 30 and 31 days are a month.
            periods = periods.round(1)
            rounded = np.ceil(periods) if term == "lead_time" else np.floor(periods).clip(lower=1)
            periods = frame[name].mask(frame[name] > 0, rounded)
            notes.tell(f"The catalogue's {term} is in {unit}, and was rounded to {calendar.unit}s.")
        frame = frame.drop(columns=name).assign(**{term: periods})
    return frame


def note_groups(names: Iterable[str], notes: Notes) -> None:
    """Every further column is a group, so point out those that may have been meant as terms."""
    terms = {
        vocabulary.key(spelling): name
        for name, column in (TERMS | DURATIONS).items()
        for spelling in (name, *column.other_names.split())
    }
    doubtful = []
    for name in names:
        words = set(vocabulary.words(name)) - vocabulary.IDENTIFIER_WORDS
        if all(map(_GROUP_NAME.fullmatch, words)) or vocabulary.is_location(name):
            continue
        if alike := difflib.get_close_matches(vocabulary.key(name), terms, 1, _LIKENESS):
            notes.assume(
                f"The catalogue's column {quoted(name)} was taken as a group. If it is "
                f"{terms[alike[0]]!r}, call it that."
            )
        else:
            doubtful.append(name)
    if doubtful:
        notes.tell(f"These columns of the catalogue are taken as groups: {quoted_list(doubtful)}.")
