"""What the reader tells the user besides the table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

_LONGEST_QUOTE = 60
_LONGEST_LIST = 12


@dataclass
class Notes:
    """Everything left out or assumed. The assumptions also become Python warnings."""

    all: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def tell(self, text: str) -> None:
        self.all.append(text)

    def assume(self, text: str) -> None:
        self.all.append(text)
        self.assumptions.append(text)


def quoted(value: object) -> str:
    """Quote a user's text: short, and harmless on a terminal."""
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")


def quoted_list(values: Sequence[object]) -> str:
    shown = ", ".join(quoted(value) for value in values[:_LONGEST_LIST])
    more = len(values) - _LONGEST_LIST
    return f"{shown} and {more} more" if more > 0 else shown


def counted(count: int | float, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
