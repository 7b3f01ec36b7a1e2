import json

import numpy as np

import nvcore as nv

SHOPS = [
    nv.Retailer(nv.Costs(1, 2), fixed_cost=1.5),
    nv.Retailer(nv.Costs(0.5, 4)),
    nv.Retailer(nv.Costs(2, 3), fixed_cost=0.25),
]
PUSH = nv.Warehouse(SHOPS, supply=7, holding=0.2, fixed_cost=2)
PULL = nv.Warehouse(SHOPS, supply=7, holding=0.2, fixed_cost=6, mode="pull")


def demand_for(chain, periods, top=5, seed=0):
    return np.random.default_rng(seed).integers(0, top + 1, (periods, len(chain.retailers)))


def resealed(policy, edit):
    """Return the saved state after `edit`, with a checksum that matches again."""
    saved = json.loads(policy.to_json(), parse_float=_Verbatim, parse_int=_Verbatim)
    del saved["checksum"]
    edit(saved)
    checksum = 0xCBF29CE484222325
    for byte in _dump(saved).encode():
        checksum = ((checksum ^ byte) * 0x100000001B3) % 2**64
    return _dump(saved | {"checksum": str(checksum)})


def with_losses(policy, losses, updates=1):
    """Return the policy as if it had estimated these whole costs, retailers x levels."""

    def edit(saved):
        above_least = losses - np.min(losses, axis=1, keepdims=True)
        saved["state"] |= {"losses": above_least.ravel().tolist(), "updates": updates}
        saved["periods"] = updates

    return nv.from_json(resealed(policy, edit))


class _Verbatim(str):
    """A number as the core wrote it."""


def _dump(value):
    if isinstance(value, dict):
        return "{" + ",".join(f'"{key}":{_dump(value[key])}' for key in sorted(value)) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_dump, value)) + "]"
    return value if isinstance(value, _Verbatim) else json.dumps(value)
