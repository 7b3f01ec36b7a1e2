"""The sample of items that shared effects are learned from."""

import hashlib
from collections.abc import Sequence

import numpy as np

from nvcore._planning.histories import Mask

# What items share is learned from at most this many. More would add time and little else.
MOST_SAMPLED = 2000


def sampled_items(names: Sequence[str]) -> Mask:
    """Mark the items that shared effects are learned from: a fair sample, chosen by name.

    An item's forecast depends only on itself and on these, and any table that holds them all
    chooses the same ones.
    """
    is_sampled = np.ones(len(names), bool)
    if len(names) > MOST_SAMPLED:
        digests = (hashlib.blake2b(_encoded(name), digest_size=8).digest() for name in names)
        order = np.argsort(np.frombuffer(b"".join(digests), "<u8"), kind="stable")
        is_sampled[order[MOST_SAMPLED:]] = False
    return is_sampled


def _encoded(name: str) -> bytes:
    return name.encode(errors="backslashreplace")
