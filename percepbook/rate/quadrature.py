"""Expectations of a smooth, even function of a value and its quantized copy.

The copy jumps at each cell's edge, so each cell gets a Gauss-Legendre rule of its own.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.types import Floats
from percepbook.rate.sources import find_source

_ORDER = 8
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(_ORDER)


def quadrature(
    source: str, sigma: ArrayLike, rate: int, support: float, *, finest: float = math.inf
) -> tuple[Floats, Floats, Floats]:
    """Give x >= 0, y = Q(x) and weights such that E[f(x, y)] is ``weights @ f(x, y)``.

    Several values of ``sigma`` give a row of weights each. Where y is 0, ``finest`` must
    be the smallest distance over which f changes much.
    """
    model, scale = find_source(source), np.asarray(sigma, dtype=np.float64)[..., None]
    step = 2 * support / 2**rate if rate else 0.0
    top = model.reach * scale.max()
    finest = min(scale[scale > 0].min(initial=math.inf) / 2, math.inf if step else finest)
    whole = int(min(2**rate // 2, top / step)) if step else 0

    cells, counts = _cells_after_the_first(whole)
    first = _doubling(0, step if whole else 0, min(finest, step / 2))
    rest = _doubling(whole * step, top, min(finest, max(whole, 0.5) * step or finest))
    last = min(whole, 2**rate // 2 - 1)
    low = np.concatenate([first[:-1], cells * step, rest[:-1]])
    width = np.concatenate([np.diff(first), np.full(cells.size, step), np.diff(rest)])
    index = np.concatenate([np.zeros(first.size - 1), cells, np.full(rest.size - 1, last)])
    count = np.concatenate([np.ones(first.size - 1), counts, np.ones(rest.size - 1)])

    # The node at 0 takes all the weight of a source with no variance, and otherwise none.
    x = np.append(0, low[:, None] + width[:, None] * (_NODES + 1) / 2)
    y = (np.append(0, index.repeat(_ORDER)) + 0.5) * step
    weights = np.append(0, np.outer(count * width, _WEIGHTS))
    weights = np.where(scale > 0, weights * model.density(x / np.where(scale, scale, 1)), x == 0)
    return x, y, weights / weights.sum(axis=-1, keepdims=True)


def _doubling(low: float, high: float, first: float) -> Floats:
    """Edges of panels from ``low`` to ``high`` whose widths double, so that any scale is seen."""
    if high <= low:
        return np.array([low])
    count = max(0, math.ceil(math.log2((high - low) / first)))
    return np.concatenate([[low], low + first * 2.0 ** np.arange(count), [high]])


@lru_cache(maxsize=256)
def _cells_after_the_first(stop: int) -> tuple[Floats, Floats]:
    """Stand a few fractional cells, with counts, in for cells 1 to ``stop - 1``.

    Each octave of cells gets Gauss's rule for a sum over n whole numbers, from the
    eigenvectors of its Jacobi matrix. So 16 bits cost little more than 8.
    """
    cells, counts = [np.empty(0)], [np.empty(0)]
    for start in (1 << octave for octave in range(max(stop - 1, 0).bit_length())):
        n = min(2 * start, stop) - start
        k = np.arange(1, min(n, _ORDER))
        jacobi = np.diag(k / 2 * np.sqrt((n**2 - k**2) / (4 * k**2 - 1)), -1)
        values, vectors = np.linalg.eigh(jacobi)
        cells.append(start + (n - 1) / 2 + values)
        counts.append(n * vectors[0] ** 2)
    return np.concatenate(cells), np.concatenate(counts)
