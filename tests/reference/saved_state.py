"""The checksum of saved state, from its description in docs/saved-state.md."""

import json

import numpy as np


def number_text(value):
    if value == int(value) and abs(value) <= 1e15:
        return str(int(value))
    plain = str(int(value)) if value == int(value) else np.format_float_positional(value)
    return min(plain, np.format_float_scientific(float(value), trim="-"), key=len)


def canonical(value):
    if isinstance(value, dict):
        members = (f"{json.dumps(key)}:{canonical(value[key])}" for key in sorted(value))
        return "{" + ",".join(members) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(canonical, value)) + "]"
    return number_text(value) if type(value) in (int, float) else json.dumps(value)


def sealed(document):
    """Return the document's text, with the checksum that is right for it."""
    content = {key: value for key, value in document.items() if key != "checksum"}
    checksum = 0xCBF29CE484222325
    for byte in canonical(content).encode():
        checksum = (checksum ^ byte) * 0x100000001B3 % 2**64
    return canonical({**content, "checksum": str(checksum)})
