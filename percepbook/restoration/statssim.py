"""StatSSIM as a function of a filter's taps, and the algebra of its maximum."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from percepbook.core.options import check_array, check_number, check_vector
from percepbook.core.types import Floats
from percepbook.core.warn import warn
from percepbook.metrics.ssim import C2, check_constants


def structure_optimum(explained: ArrayLike, variance: ArrayLike, c2: float = C2) -> Floats:
    """Give the highest structure term that any linear filter reaches.

    ``explained`` is the variance of the Wiener filter's output, and ``variance`` the
    source's. The filter that reaches it is the Wiener filter, divided by this number.
    """
    scale = np.add(variance, c2)
    root: Floats = (c2 + np.sqrt(c2**2 + 4 * scale * explained)) / (2 * scale)
    return root


class StatSSIM:
    """What an equalizer maximises. Where there are many filters, taps are the last axis."""

    def __init__(
        self,
        k_yy: ArrayLike,
        c_xy: ArrayLike,
        var_x: float,
        mean_x: float,
        mean_y: float,
        c1: float,
        c2: float,
    ) -> None:
        self.c_xy = check_vector(c_xy, "c_xy")
        self.k_yy = _check_covariance(k_yy, len(self.c_xy))
        self.var_x = check_number(var_x, "var_x", at_least=0)
        self.mean_x = check_number(mean_x, "mean_x")
        self.mean_y = check_number(mean_y, "mean_y")
        self.c1, self.c2 = check_constants(c1, c2)
        if self.var_x + self.c2 == 0:
            raise ValueError("var_x and c2 are both 0, which leaves StatSSIM undefined; raise c2")

        sides = np.column_stack([self.c_xy, np.ones_like(self.c_xy)])
        solutions: Floats = linalg.cho_solve(linalg.cho_factor(self.k_yy), sides)
        self.wiener, spread = solutions[:, 0].copy(), solutions[:, 1]
        if self.c_xy @ self.wiener > self.var_x * (1 + 1e-6):
            warn(
                "c_xy explains more variance than var_x has, so no real signals have these "
                "statistics, and StatSSIM may exceed 1"
            )
        # The best filters mix two parts, whose outputs are uncorrelated: the quietest
        # filter whose taps add up to 1, and the rest of Wiener's, whose taps add up to 0.
        self.level = spread / spread.sum()
        self.shape = self.wiener - self.wiener.sum() * self.level
        if np.abs(self.shape).max() < 1e-9 * np.abs(self.wiener).max():
            self.shape[:] = 0

    def variance(self, taps: Floats) -> Floats:
        """Give the variance of the output."""
        return np.asarray(np.sum(taps @ self.k_yy * taps, axis=-1))

    def structure(self, taps: Floats) -> Floats:
        """Give StatSSIM's second factor."""
        return (2 * taps @ self.c_xy + self.c2) / (self.var_x + self.variance(taps) + self.c2)

    def statssim(self, taps: Floats) -> Floats:
        """Give the product of the luminance and structure terms."""
        mean = self.mean_y * taps.sum(axis=-1)
        energy = self.mean_x**2 + mean**2 + self.c1
        luminance = 1 - (self.mean_x - mean) ** 2 / np.where(energy > 0, energy, 1)
        return np.asarray(luminance * self.structure(taps))

    def mse(self, taps: Floats) -> float:
        """Give the mean squared difference of the source and one filter's output."""
        bias = self.mean_x - self.mean_y * taps.sum()
        return float(self.var_x - 2 * taps @ self.c_xy + self.variance(taps) + bias**2)

    def best_with_sum(self, tap_sum: ArrayLike) -> Floats:
        """Maximise the structure term, for each given sum of the taps."""
        fixed = np.multiply.outer(tap_sum, self.level)
        explained = self.variance(self.shape)
        if explained == 0:
            return np.asarray(fixed)
        # gamma is the positive root of A gamma² - B gamma - explained, in its stable forms.
        a = self.var_x + self.c2 + self.variance(fixed)
        b = self.c2 + 2 * fixed @ self.c_xy
        total = np.abs(b) + np.sqrt(b**2 + 4 * a * explained)
        gamma = np.where(b > 0, total / (2 * a), 2 * explained / total)
        return np.asarray(fixed + self.shape / gamma[..., None])


def _check_covariance(k_yy: ArrayLike, size: int) -> Floats:
    matrix = np.atleast_2d(check_array(k_yy, "k_yy"))
    if matrix.shape != (size, size):
        raise ValueError(
            f"k_yy has shape {matrix.shape}, but c_xy has {size} entries; "
            "k_yy needs a row and a column for each"
        )
    if np.abs(matrix - matrix.T).max() > 1e-6 * np.abs(matrix).max():
        raise ValueError("k_yy is not symmetric, so it is not a covariance matrix; check its order")
    matrix = (matrix + matrix.T) / 2
    eigenvalues = linalg.eigvalsh(matrix)
    if eigenvalues[0] <= 1e-14 * size * abs(eigenvalues[-1]):
        raise ValueError(
            f"k_yy is singular or not positive definite (least eigenvalue {eigenvalues[0]:.3g}); "
            "add the noise's variance to its diagonal, or use fewer taps"
        )
    return matrix
