"""The second-order statistics of a signal that has been blurred and made noisy."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from percepbook.core.options import check_integer, check_number, check_vector
from percepbook.core.types import Floats


class Covariances(NamedTuple):
    """The first three arguments of each equalizer, so pass it as ``*covariances``."""

    k_yy: Floats
    """The covariance matrix of the samples under the taps."""
    c_xy: Floats
    """The covariance of each of those samples with the one to be estimated."""
    var_x: float
    """The source's variance."""


def channel_covariances(
    autocovariance: ArrayLike,
    kernel: ArrayLike,
    sigma: float,
    taps: int,
    *,
    delay: int | None = None,
) -> Covariances:
    """Find the exact covariances of a stationary source, seen through a channel.

    The channel gives ``y = np.convolve(x, kernel) + noise``, and an equalizer ``g`` will
    estimate ``x[n]`` by ``np.convolve(y, g)[n + delay]``.
    See :doc:`chapter 11 </book/11-equalizer>`.

    Parameters
    ----------
    autocovariance : array_like
        The source's, at lags 0, 1, 2 and so on. It is zero beyond the last.
    kernel : array_like
        The channel's impulse response; ``[1]`` for none.
    sigma : float
        The standard deviation of the white noise.
    taps : int
        The equalizer's length.
    delay : int, optional
        By default the middle of the kernel and the equalizer together. The paper's
        causal equalizer has 0.

    Returns
    -------
    Covariances
        ``k_yy``, ``c_xy`` and ``var_x``.

    Examples
    --------
    >>> channel_covariances([400, 320, 256], [1], sigma=25, taps=3).k_yy[0]
    array([1025.,  320.,  256.])
    """
    lags, kernel = check_vector(autocovariance, "autocovariance"), check_vector(kernel, "kernel")
    noise = check_number(sigma, "sigma", at_least=0) ** 2
    taps = check_integer(taps, "taps", at_least=1)
    reach = taps + len(kernel) - 1
    delay = (reach - 1) // 2 if delay is None else check_integer(delay, "delay", at_least=0)

    # Let x[n], x[n - 1], ... be a vector. The samples under the taps are a matrix times that.
    span = max(reach, delay + 1)
    k_xx = linalg.toeplitz(np.pad(lags, (0, span))[:span])
    if np.linalg.eigvalsh(k_xx)[0] < -1e-9 * abs(lags[0]):
        raise ValueError(
            f"no source has this autocovariance; lag 0 must be the largest, and if it was "
            f"cut short, give {span} lags"
        )
    channel = np.pad(linalg.convolution_matrix(kernel, taps).T, ((0, 0), (0, span - reach)))
    k_yy = channel @ k_xx @ channel.T + noise * np.eye(taps)
    return Covariances((k_yy + k_yy.T) / 2, channel @ k_xx[delay], float(lags[0]))
