"""Markdown tables, as the manual shows them."""

from collections.abc import Iterable


def print_table(title: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    columns = [str(name) for name in header]
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|---{'|--:' * (len(columns) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
