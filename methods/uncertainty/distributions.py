"""Draws of a variable whose mean is one and whose 95 % limits are given."""

import hashlib

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

Draws = NDArray[np.float32]
_Z = 1.96
_GRID = ndtri((np.arange(400) + 0.5) / 400).astype(np.float32)
_SPREADS = np.linspace(0.003, 1.5, 500)
_RISES = np.expm1(_Z * _SPREADS - _SPREADS**2 / 2)
_FALLS = -np.expm1(-_Z * _SPREADS - _SPREADS**2 / 2)


def normals(names: pl.Series, seed: int, count: int) -> Draws:
    """Each variable has a stream of its own, so no other country or category changes its draws."""
    draws = np.empty((len(names), count), np.float32)
    for row, name in zip(draws, names, strict=True):
        key = int.from_bytes(hashlib.sha256(f"{seed}|{name}".encode()).digest()[:16])
        np.random.default_rng(key).standard_normal(dtype=np.float32, out=row)
    return draws


def deviations(variables: pl.DataFrame, z: Draws) -> Draws:
    """From the mean: a shifted lognormal through both limits, which is a normal where they are symmetric.

    What falls outside the possible values is moved to their edge, and the mean is then restored.
    A value that is one end of its own range cannot be its mean; it is the peak of a triangle instead.
    """
    below, above, least, most = (variables[name].to_numpy()[:, None] for name in ("below", "above", "least", "most"))
    long, short = np.maximum(below, above), np.minimum(below, above)
    side = np.where(above >= below, 1, -1)
    spread = np.interp(long / np.maximum(short, 1e-12), _RISES / _FALLS, _SPREADS)
    scale = (long + short) / np.interp(spread, _SPREADS, _RISES + _FALLS)
    spread, scale, floor, ceiling = (part.astype(np.float32) for part in (spread, side * scale, least - 1, most - 1))

    def shaped(z: Draws) -> Draws:
        found: Draws = scale * np.expm1(spread * z - spread**2 / 2)
        return found

    typical, shift = shaped(_GRID), np.zeros_like(scale)
    for _ in range(12):
        shift -= (np.clip(typical + shift, floor, ceiling) - typical).mean(axis=1, keepdims=True)
    draws: Draws = np.clip(shaped(z) + shift, floor, ceiling)
    edge = short[:, 0] <= 1e-12
    draws[edge] = np.maximum((side * long)[edge] * (1 - np.sqrt(ndtr(z[edge]))), floor[edge])
    return draws
