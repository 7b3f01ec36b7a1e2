"""Weekdays as people write them."""

import re

NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def weekday_flags(name: str, text: str) -> list[bool]:
    """Return a flag per day from Monday on, for text such as "Mon,Thu" or "Mon-Fri"."""
    flags = [False] * len(NAMES)
    spans = re.sub(r"\s*[-–]\s*", "-", text.lower()).replace(" and ", " ")
    for span in re.split(r"[\s,;/+&|]+", spans.strip(" ,;")):
        first, _, last = span.partition("-")
        start = _weekday(name, first, text)
        length = (_weekday(name, last or first, text) - start) % len(NAMES) + 1
        for day in range(start, start + length):
            flags[day % len(NAMES)] = True
    return flags


def _weekday(name: str, word: str, text: str) -> int:
    word = word.removesuffix(".")
    for day, full in enumerate(NAMES):
        if len(word) >= 2 and f"{full}s".startswith(word):
            return day
    raise ValueError(f"{name} must name weekdays, as in 'Mon,Thu' or 'Mon-Fri', got {text!r}")
