"""SSIM's window, and the shrinking of a picture before the window slides over it."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from percepbook.core.picture import PEAK, Picture
from percepbook.core.types import Floats

_STRIP_ROWS = 8


def check_window(window: ArrayLike | None) -> Floats:
    """Return one-dimensional weights that sum to 1; by default SSIM's 11-tap Gaussian."""
    if window is None:
        window = np.exp(-(np.arange(-5, 6) ** 2) / (2 * 1.5**2))
    taps = np.asarray(window)
    if not (
        taps.ndim == 1
        and taps.dtype.kind in "buif"
        and np.isfinite(taps).all()
        and (taps >= 0).all()
        and np.count_nonzero(taps) >= 2
    ):
        raise ValueError(
            "window must be a one-dimensional array of finite, non-negative weights, at least "
            "two of them positive; np.ones(7) gives a 7x7 box"
        )
    weights: Floats = taps / taps.sum(dtype=np.float64)
    return weights


def shrink(x: Picture, factor: int) -> Picture:
    """Average factor x factor squares about every factor-th pixel, as Wang's ssim.m does."""
    if factor == 1:
        return x
    rows, columns = (_squares(length, factor) for length in x.shape)
    small = np.empty((len(rows), len(columns)))
    for top in range(0, len(rows), _STRIP_ROWS):
        group = rows[top : top + _STRIP_ROWS]
        summed = sum(x.luma(members) for members in group.T)
        small[top : top + _STRIP_ROWS] = np.take(summed, columns.T, axis=1).sum(axis=1) / factor**2
    return Picture(small, PEAK)


def _squares(length: int, factor: int) -> NDArray[np.intp]:
    """Index each output sample's inputs, centred as MATLAB centres, with mirrored edges."""
    before = (factor - 1) // 2
    mirrored = np.pad(np.arange(length), (before, factor), mode="symmetric")
    return mirrored[: math.ceil(length / factor) * factor].reshape(-1, factor)
