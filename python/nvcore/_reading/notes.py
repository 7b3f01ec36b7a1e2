"""What the reader tells the user besides the table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from nvcore._support.output import printable

_LONGEST_QUOTE = 60
_LONGEST_LIST = 12


@dataclass
class Notes:
    """Everything left out or assumed. The assumptions also become Python warnings."""

    all: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    alarms: list[str] = field(default_factory=list)  # the assumptions that change the most

    def tell(self, text: str) -> None:
        self.all.append(text)

    def assume(self, text: str) -> None:
        self.tell(text)
        self.assumptions.append(text)

    def alarm(self, text: str) -> None:
        self.assume(text)
        self.alarms.append(text)

    def adopt(self, other: Notes, prefix: str = "") -> None:
        """Take over another's notes, each once."""
        for text in dict.fromkeys(other.all):
            (self.assume if text in other.assumptions else self.tell)(prefix + text)


@contextmanager
def errors_about(subject: str) -> Iterator[None]:
    """Start any error with the name of the file or table, if it has one."""
    try:
        yield
    except ValueError as error:
        if not subject:
            raise
        raise ValueError(f"{printable(subject)}: {error}") from error.__cause__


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
