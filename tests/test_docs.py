"""The code in the docs and docstrings runs, and the docs' links lead somewhere."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import nvcore as nv
from nvcore._cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands(page):
    lines = "\n".join(blocks(page, "(?:sh|bash|console)")).replace("\\\n", " ").splitlines()
    parts = [part.strip().removeprefix("$ ") for line in lines for part in line.split("&&")]
    # Reproducing the papers takes minutes, and has a quick test of its own.
    wanted = [p for p in parts if re.match(r"nvcore (?!reproduce)", p) and "NVCORE_DATA" not in p]
    return [shlex.split(command, comments=True)[1:] for command in wanted]


@pytest.fixture(autouse=True)
def in_a_copy_of_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_samples_run(page):
    namespace = {"__name__": "__docs__"}
    for number, code in enumerate(blocks(page, "python"), 1):
        exec(compile(code, f"{page.name}, sample {number}", "exec"), namespace)


@pytest.mark.parametrize("page", [p for p in PAGES if commands(p)], ids=lambda p: p.name)
def test_commands_succeed(page):
    for arguments in commands(page):
        assert main(arguments) == 0, arguments


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", nv.__all__)
def test_docstring_examples(name):
    public = getattr(nv, name)
    assert public.__doc__
    members = vars(public).values() if inspect.isclass(public) else ()
    texts = [public.__doc__, *(getattr(member, "__doc__", None) for member in members)]
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    for text in filter(lambda text: isinstance(text, str), texts):
        example = doctest.DocTestParser().get_doctest(text, {"nv": nv, "np": np}, name, None, 0)
        assert runner.run(example).failed == 0


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in nv.__all__ if not re.search(rf"`{name}\b", reference)] == []
