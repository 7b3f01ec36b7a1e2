"""Repeated rows, till logs, returns and closed days."""

import random
import warnings
from collections import Counter

import pytest

from helpers.reading import no_unexpected_warnings, notes, read, rows

pytestmark = no_unexpected_warnings

A, B, C, D = (f"2024-03-0{day}" for day in (1, 2, 4, 5))
LOG = (
    f"Timestamp,Item,Qty|{A} 09:00,rye,2|{A} 09:05,rye,2|{A} 10:00,rye,(1)|{B} 09:00,bun,1"
    f"|{C} 09:00,rye,1|{D} 09:30,bun,5"
)


def test_till_log_has_zeros_on_trading_days_from_an_items_first_sale():
    with pytest.warns(UserWarning, match=r"till log.*3 times.*--absent skip"):
        table = read(LOG)
    assert rows(table) == [
        *[("bun", B, 1), ("bun", C, 0), ("bun", D, 5)],
        *[("rye", A, 3), ("rye", B, 0), ("rye", C, 1), ("rye", D, 0)],
    ]
    assert list(read(LOG, absent="skip")["sales"]) == [1, 5, 3, 1]
    assert list(read(LOG, absent="skip", returns="ignore")["sales"]) == [1, 5, 4, 1]


@pytest.mark.parametrize("seed", range(5))
def test_random_log_matches_a_plain_tally(seed):
    rng = random.Random(seed)
    lines = [
        (rng.choice("aaaaabbc"), f"2024-03-{rng.randint(1, 28):02}", rng.choice([1, 1, 2, 3, -1]))
        for _ in range(120)
    ]
    tally = Counter()
    for item, day, quantity in lines:
        tally[item, day] += quantity
    trading = sorted({day for _, day in tally})
    start = {item: min(d for i, d in tally if i == item) for item in "abc"}
    expected = [(i, d, max(tally[i, d], 0)) for i in "abc" for d in trading if d >= start[i]]
    with warnings.catch_warnings(action="ignore"):
        table = read("item,date,qty|" + "|".join(f"{i},{d},{q}" for i, d, q in lines))
    assert rows(table) == expected


def test_daily_file_keeps_its_gaps():
    content = f"item,date,sales|a,{A},1|a,{C},2|b,{A},4|b,{B},4|b,{C},4"
    with pytest.warns(UserWarning, match=r"no zeros.*--absent zero"):
        assert len(read(content)) == 5
    assert ("a", B, 0) in rows(read(content, absent="zero"))


def test_a_blank_transaction_makes_its_day_unknown():
    table = read(f"receipt,item,date,qty|1,a,{A},1|2,a,{B},1|3,a,{B},|3,b,{B},2")
    assert rows(table) == [("a", A, 1), ("b", B, 2)]


def test_returns_marked_in_another_column():
    with pytest.warns(UserWarning, match="1 row as returns"):
        table = read(f"receipt,date,type,qty|1,{A},Sale,0.3|2,{A},Refund,0.1")
    assert rows(table) == [(A, 0.2)]


def test_a_negative_day_outside_a_log_is_refused():
    content = f"date,sales|{A},3|{B},-999"
    with pytest.raises(ValueError, match=r"line 3.*negative.*--returns subtract"):
        read(content)
    with pytest.warns(UserWarning, match="Returns exceeded"):
        assert rows(read(content, returns="subtract")) == [(A, 3), (B, 0)]


def test_duplicates_with_different_stock():
    content = f"date,sales,stock|{B},3,5|{A},1,1|{B},4,6"
    with pytest.raises(ValueError, match=r"line 2.*line 4.*different stock, 5 and 6.*--duplicates"):
        read(content)
    for choice, expected in {"first": (3, 5), "last": (4, 6), "sum": (7, 11)}.items():
        assert rows(read(content, duplicates=choice))[1] == (B, *expected)


def test_stock_repeated_on_each_transaction_counts_once():
    with pytest.warns(UserWarning, match="Added up"):
        assert rows(read(f"date,sales,stock|{A},3,9|{A},4,9")) == [(A, 7, 9)]


def test_rows_pasted_twice_are_not_doubled():
    content = f"date,sales|{A},3|{B},4|{B},4|{C},5"
    with pytest.raises(ValueError, match=r"line 3.*line 4 are duplicates"):
        read(content)
    assert list(read(content, duplicates="first")["sales"]) == [3, 4, 5]


def test_a_row_per_unit_is_not_a_copy():
    with pytest.warns(UserWarning, match="Added up"):
        assert rows(read(f"date,qty|{A},1|{A},1|{B},1")) == [(A, 2), (B, 1)]


def test_shops_are_not_merged_unasked():
    content = f"store,item,date,sales,stock|1,rye,{A},3,9|2,rye,{A},4,9"
    with pytest.raises(ValueError, match="--item-column store --item-column item"):
        read(content)
    assert list(read(content, item=["store", "item"])["item"]) == ["1 / rye", "2 / rye"]
    assert rows(read(content, duplicates="sum")) == [("rye", A, 7, 18)]


def test_items_under_an_unknown_name_are_not_merged():
    with pytest.raises(ValueError, match="item='flavour'"):
        read(f"date,flavour,sales|{A},mint,3|{A},plum,4")


def test_closed_days():
    assert rows(read(f"date,sales,open|{A},0,1|{B},0,0")) == [(A, 0)]
    content = f"item,date,sales|a,{A},50|b,{A},0|a,{B},0|b,{B},0|a,{C},60"
    kept = read(content)
    assert len(kept) == 5
    assert "--zero-days closed" in notes(kept)
    assert rows(read(content, zero_days="closed")) == [("a", A, 50), ("a", C, 60), ("b", A, 0)]
