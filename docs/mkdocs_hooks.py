"""MkDocs hooks: the page generated from docstrings, and links that lead out of docs/.

Docstrings are read from the imported package, since some methods are compiled and the public
names are loaded lazily. Griffe parses them.
"""

import inspect
import re
from functools import cached_property
from itertools import groupby

import griffe
from mkdocs.structure.files import File

import nvcore
from nvcore.gym import NewsvendorEnv


def on_files(files, config):
    parts = ["# Classes and functions", "Examples assume `import numpy as np, nvcore as nv`."]
    for name in sorted(nvcore.__all__, key=str.lower):
        parts += _entry(name, getattr(nvcore, name))
    parts += _entry("gym.NewsvendorEnv", NewsvendorEnv)
    files.append(File.generated(config, "api.md", content="\n\n".join(parts)))
    return files


def on_page_markdown(markdown, **_):
    """The site holds docs/ alone, so any other file of the repository is named and not linked."""

    def named(link):
        text, path = link["text"], link["path"]
        return f"`{path}`" if text.strip("`") == path else f"{text} (`{path}`)"

    return re.sub(r"(?<!!)\[(?P<text>[^\]]+)\]\(\.\./(?P<path>[^)#]+)[^)]*\)", named, markdown)


def _entry(name, public):
    parts = [f"## {name}", _signature(name, public), *_sections(public)]
    if not inspect.isclass(public):
        return parts
    is_policy = issubclass(public, nvcore.Policy) and public is not nvcore.Policy
    if is_policy:
        parts.append("It also has the members of [Policy](#policy).")
    own = {key for base in public.__mro__ if "nvcore" in base.__module__ for key in vars(base)}
    for key in sorted(own - set(dir(nvcore.Policy) if is_policy else ())):
        member = getattr(public, key, None)
        if key.startswith("_"):
            continue
        if inspect.isroutine(member) and callable(member):
            parts += [f"### {name}.{key}", _signature(key, member), *_sections(member)]
        elif isinstance(member, property | cached_property):
            parts += [f"### {name}.{key}", *_sections(member)]
    return parts


def _signature(name, function):
    try:
        given = inspect.signature(function).parameters.values()
    except ValueError:  # a subclass of dict has none
        return ""
    shown = [
        each.replace(annotation=each.empty)
        for each in given
        if each.name != "self" and not each.name.startswith("_")
    ]
    return f"`{name}{inspect.Signature(shown)}`"


def _sections(documented):
    for section in griffe.Docstring(inspect.getdoc(documented) or "").parse(
        "numpy", warnings=False
    ):
        kind, value = section.kind.value, section.value
        if kind == "text":
            yield value
            continue
        yield f"**{section.title or kind.capitalize()}**"
        if kind == "admonition":
            yield value.description
        elif kind == "examples":
            yield from (f"```pycon\n{text}\n```" if ">>>" in text else text for _, text in value)
        else:
            yield _listed(value)


def _listed(entries):
    """Return a bullet for each description, which neighbouring names may share."""
    bullets = []
    for text, group in groupby(entries, lambda entry: " ".join(entry.description.split())):
        names = [getattr(entry, "name", None) or entry.annotation for entry in group]
        bullets.append(f"- {', '.join(f'`{name}`' for name in names)}: {text}")
    return "\n".join(bullets)
