"""A SciPy distribution from the words of a command line."""

import math
import re
from typing import Any

from scipy import stats

_ALIASES = {
    "binomial": "binom",
    "exponential": "expon",
    "geometric": "geom",
    "lognormal": "lognorm",
    "negative_binomial": "nbinom",
    "normal": "norm",
    "weibull": "weibull_min",
}


def parse_distribution(text: str) -> tuple[Any, str]:
    """Read "binom 30 0.5" or "gamma(2, scale=5)"; return it frozen, and spelled out in full."""
    name, *words = re.findall(r"[^\s(),:]+", re.sub(r"\s*=\s*", "=", text)) or [""]
    name = _ALIASES.get(name.lower(), name.lower())
    family = getattr(stats, name, None) if name in stats.__all__ else None
    if not isinstance(family, stats.rv_discrete | stats.rv_continuous):
        raise ValueError(
            f"scipy.stats has no distribution called {name!r}; try poisson, binom, nbinom, "
            "randint, gamma, lognorm or norm"
        )
    shapes = re.findall(r"\w+", family.shapes or "")
    names = [*shapes, "loc", *(["scale"] if isinstance(family, stats.rv_continuous) else [])]
    usage = f"{name} takes {' '.join(each if each in shapes else f'[{each}]' for each in names)}"

    values: dict[str, float] = {}
    for position, word in enumerate(words):
        key, _, value = word.rpartition("=")
        key = key or (names[position] if position < len(names) else "")
        if key not in names or key in values:
            raise ValueError(f"{usage}, and has no place for {word!r}")
        values[key] = _number(key, value)
    if missing := [shape for shape in shapes if shape not in values]:
        raise ValueError(f"{usage}; {missing[0]} is missing")

    spelled = f"{name}({', '.join(f'{key}={value:.10g}' for key, value in values.items())})"
    frozen = family(**values)
    if math.isnan(frozen.support()[0]):
        raise ValueError(f"the parameters of {spelled} are out of range")
    return frozen, spelled


def _number(name: str, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, got {text!r}")
    return value
