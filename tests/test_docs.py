"""The docs and docstrings print what they show, and the docs' links lead somewhere."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest

import nvcore as nv
from docs_examples import LOOSELY, ROOT, mismatches, missing_packages, rewrite

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page):
    if found := mismatches(page):
        pytest.fail("\n".join(mismatch.report for mismatch in found), pytrace=False)
    if missing := missing_packages(page.read_text("utf-8")):
        pytest.skip(f"the page passed, but for its example of {missing[0]}, which is not installed")


def test_wrong_and_missing_outputs_are_found_and_rewritten(tmp_path):
    def example(code, shown):
        return f"```python\n{code}\n```\n" + (f"\n```text\n{shown}\n```\n" if shown else "")

    page, elided = tmp_path / "page.md", example("print(1 / 3)", "0.33...")
    page.write_text(example("print(2)", "3") + elided + example("print(4)", None))
    assert len(mismatches(page)) == 2
    rewrite(page)
    assert page.read_text() == example("print(2)", "2") + elided + example("print(4)", "4")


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
    runner = doctest.DocTestRunner(optionflags=LOOSELY)
    for text in filter(lambda text: isinstance(text, str), texts):
        example = doctest.DocTestParser().get_doctest(text, {"nv": nv, "np": np}, name, None, 0)
        assert runner.run(example).failed == 0


def test_the_reference_names_everything_public():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [name for name in nv.__all__ if not re.search(rf"`{name}\b", reference)] == []
