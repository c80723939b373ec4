"""The mean SSIM of a quantized block: exactly, and by Monte Carlo."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.options import check_integer, check_number
from percepbook.core.types import Floats
from percepbook.metrics.dct_ssim import coefficient_ssim
from percepbook.metrics.ssim import C1, C2, check_constants
from percepbook.rate.mean_term import expected_mean_term
from percepbook.rate.quadrature import quadrature
from percepbook.rate.quantizer import check_block, quantize
from percepbook.rate.sources import find_source

_LOG_STEP = 0.5
_BATCH_VALUES = 1 << 18


class Estimate(NamedTuple):
    """The result of a simulation."""

    mean: float
    """The average over the trials."""
    standard_error: float
    """The standard deviation of that average."""


def expected_ssim(
    source: str,
    sigma: ArrayLike,
    rate: ArrayLike,
    *,
    support: ArrayLike | None = None,
    c1: float = C1,
    c2: float = C2,
) -> float:
    """Compute the mean SSIM of a block of independent, quantized coefficients.

    Equation (8) of Channappayya, Bovik and Heath (2008), with overload included, as
    a single integral. It is accurate to about 1e-7 at any rate.
    See :doc:`chapter 6 </book/06-bit-allocation>`.

    Parameters
    ----------
    source, sigma, rate, support, c1, c2
        As in :func:`ssim_bounds`.

    Returns
    -------
    float
        Between 0 and 1.

    Examples
    --------
    >>> round(expected_ssim("laplacian", [10] * 64, 3, support=30), 6)
    0.962338
    """
    sigma, rate, support = check_block(source, sigma, rate, support)
    constant = (sigma.size - 1) * check_number(c2, "c2", at_least=0)
    mean = expected_mean_term(
        source, sigma[0], rate[0], support=support[0], count=sigma.size, c1=c1, overload=True
    )
    least = constant + np.sum((support / 2.0**rate)[1:] ** 2)
    if least == 0:  # No constant, and every AC coefficient becomes 0.
        return 0.0 if sigma[1:].any() else mean
    t, dt = time_grid(least, least + np.sum(sigma[1:] ** 2))
    kinds, counts = np.unique(np.stack([sigma, rate, support])[:, 1:].T, axis=0, return_counts=True)
    phi, psi = np.stack([transforms(source, s, int(r), L, t) for s, r, L in kinds], axis=1)
    loss = np.exp(counts @ np.log(phi) - constant * t) * (counts @ (psi / phi)) @ dt
    return mean * max(0.0, 1 - float(loss))


def time_grid(least: float, typical: float) -> tuple[Floats, Floats]:
    """Nodes and weights for 1/d = ∫ exp(-t d) dt, by the trapezoid rule in ln t.

    They serve for any d from ``least`` to far above ``typical``.
    """
    t = np.exp(np.arange(-20 - math.log(typical), 3.5 - math.log(least), _LOG_STEP))
    return t, _LOG_STEP * t


def transforms(source: str, sigma: ArrayLike, rate: int, support: float, t: Floats) -> Floats:
    """Stack φ(t) = E[exp(-t (x² + y²))] on ψ(t) = E[(x - y)² exp(-t (x² + y²))]."""
    x, y, weights = quadrature(source, sigma, rate, support, finest=t[-1] ** -0.5)
    # The floor keeps φ from underflowing to 0, since it is divided by.
    decay = np.exp(np.maximum(-np.outer(x**2 + y**2, t), -500))
    return np.stack([weights @ decay, (weights * (x - y) ** 2) @ decay])


def simulate_ssim(
    source: str,
    sigma: ArrayLike,
    rate: ArrayLike,
    *,
    support: ArrayLike | None = None,
    c1: float = C1,
    c2: float = C2,
    blocks: int = 100_000,
    seed: int = 0,
) -> Estimate:
    """Estimate :func:`expected_ssim` by drawing, quantizing and scoring random blocks.

    See :doc:`chapter 5 </book/05-rate-bounds>`.

    Parameters
    ----------
    source, sigma, rate, support, c1, c2
        As in :func:`ssim_bounds`.
    blocks : int
        How many to draw, at least 2.
    seed : int
        The same seed draws the same blocks.

    Returns
    -------
    Estimate
        The mean and its standard error.

    Examples
    --------
    >>> mean, error = simulate_ssim("laplacian", [10] * 64, 3, support=30, blocks=10_000)
    >>> f"{mean:.3f} ± {error:.4f}"
    '0.962 ± 0.0002'
    """
    sigma, rate, support = check_block(source, sigma, rate, support)
    constants = check_constants(c1, c2)
    scores = np.empty(check_integer(blocks, "blocks", at_least=2))
    rng = np.random.default_rng(check_integer(seed, "seed", at_least=0))
    for batch in np.array_split(scores, 1 + scores.size * sigma.size // _BATCH_VALUES):
        x = sigma * find_source(source).draw(rng, (batch.size, sigma.size))
        batch[:] = coefficient_ssim(x, quantize(x, rate, support), *constants)
    return Estimate(float(scores.mean()), float(scores.std(ddof=1)) / math.sqrt(scores.size))
