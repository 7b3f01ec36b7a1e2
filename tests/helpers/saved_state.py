"""Random edits of saved state."""

import copy

ODD_VALUES = [None, True, "x", "nan", "inf", "-inf", [], {}, [[]], 0, 1, -1, 0.5]
ODD_NUMBERS = [1e6, 1e15, 1e19, 1e308, -1e308, 5e-324]


def edited(value, rng):
    """Return a copy with one thing changed, most often a leaf."""
    if isinstance(value, dict | list) and value and rng.random() < 0.95:
        changed = copy.copy(value)
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        chance = rng.random()
        if chance < 0.04:
            del changed[key]
        elif chance < 0.08 and isinstance(value, list):
            changed.insert(key, value[key])
        else:
            changed[key] = edited(value[key], rng)
        return changed
    nearby = [value + 1, value - 1, value / 2, -value] if type(value) in (int, float) else []
    return rng.choice([odd for odd in ODD_VALUES + ODD_NUMBERS + nearby if odd != value])
