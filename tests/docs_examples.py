"""Runs the examples on a page of the manual, and compares what they print with what it shows.

A `python` block that prints is followed by a `text` block with its output. In a `console` block,
each `$ nvcore ...` line is followed by its output. Commands in `sh` blocks need only succeed.
Whitespace is loose, and `...` stands for anything.

`python tests/docs_examples.py PAGE...` rewrites the outputs that are stale or missing.
"""

import contextlib
import doctest
import importlib.util
import io
import os
import re
import shlex
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from nvcore._cli import main

ROOT = Path(__file__).resolve().parent.parent
LOOSELY = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS

_BLOCK = re.compile(
    r"^```(?P<language>\w*)\n(?P<code>.*?)^```\n(?P<result>\n?```text\n(?P<shown>.*?)^```\n)?",
    re.M | re.S,
)
_PROMPT = re.compile(r"^\$ (?P<command>(?:.*(?:\\|&&)\n)*.*)\n(?P<shown>(?:(?!\$ ).*\n)*)", re.M)


@dataclass(frozen=True)
class Mismatch:
    span: tuple[int, int]  # of the page's text
    replacement: str
    report: str


def missing_packages(text):
    """Return the packages that are too large for the tests to need, and that `text` lacks."""
    imported = re.findall(r"^from (statsforecast)\b", text, re.M)
    return sorted({name for name in imported if importlib.util.find_spec(name) is None})


def mismatches(page):
    """Run a page from top to bottom in a scratch folder, and return its outputs that are wrong."""
    text, namespace, found = page.read_text("utf-8"), {"__name__": "__docs__"}, []

    def compare(shown, printed, span, replacement):
        if not doctest.OutputChecker().check_output(shown, printed, LOOSELY):
            line = text.count("\n", 0, span[0]) + 1
            report = (
                f"{page.name}, line {line}, shows:\n{shown}\nbut the example prints:\n{printed}"
            )
            found.append(Mismatch(span, replacement, report))

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "examples", "examples")
        for block in _BLOCK.finditer(text):
            if block["language"] == "python" and not missing_packages(block["code"]):
                code = "\n" * text.count("\n", 0, block.start("code")) + block["code"]
                printed = _printed(exec, compile(code, str(page), "exec"), namespace)
                span = block.span("result") if block["result"] else (block.end(), block.end())
                fenced = f"\n```text\n{printed}```\n" if printed else ""
                compare(block["shown"] or "", printed, span, fenced)
            elif block["language"] == "console":
                for prompt in _PROMPT.finditer(text, *block.span("code")):
                    if commands := _commands(prompt["command"]):
                        printed = _printed(_run, commands)
                        compare(prompt["shown"], printed, prompt.span("shown"), printed)
            elif block["language"] in ("sh", "bash"):
                _printed(_run, _commands(block["code"]))
    return found


def _commands(script):
    parts = [part.strip() for part in re.split("\n|&&", script.replace("\\\n", " "))]
    # Reproducing the papers takes minutes, and has a quick test of its own.
    wanted = [p for p in parts if re.match(r"nvcore (?!reproduce)", p) and "NVCORE_DATA" not in p]
    return [shlex.split(command, comments=True)[1:] for command in wanted]


def _run(commands):
    for arguments in commands:
        assert main(arguments) == 0, arguments


def _printed(action, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        action(*arguments)
    return "".join(line.rstrip() + "\n" for line in output.getvalue().splitlines())


def rewrite(page):
    text = page.read_text("utf-8")
    for mismatch in reversed(mismatches(page)):
        print(mismatch.report)
        text = text[: mismatch.span[0]] + mismatch.replacement + text[mismatch.span[1] :]
    page.write_text(text, "utf-8", newline="\n")


if __name__ == "__main__":
    os.environ.setdefault("MPLBACKEND", "Agg")
    for name in sys.argv[1:]:
        rewrite(Path(name).resolve())
