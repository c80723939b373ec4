"""The Gaussian scale mixture: a subband as Gaussian blocks, each with its own scale."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from percepbook.core.arrays import check_plane
from percepbook.core.options import check_choice, check_integer, check_number
from percepbook.core.types import Floats

# A signature holds a position in this table.
FORMS = ("tables", "printed")

# Smaller eigenvalues, absolutely or beside the largest, are rounding error.
_NEGLIGIBLE = 1e-12
_STRIP_ROWS = 64


class ScaleMixture(NamedTuple):
    """A model in which block ``[i, j]`` is Gaussian, with covariance ``scales[i, j] * K``."""

    covariance: Floats
    """K, for a block's coefficients taken row by row."""
    eigenvalues: Floats
    """Those of K that are not negligible, rising. A flat picture has none."""
    scales: Floats
    """Each block's multiplier of the variance, the paper's s². Their mean is about 1."""

    def entropies(self, noise_variance: float = 0.1) -> Floats:
        """Give each block's entropy in bits, given its scale, with white noise added."""
        noise = check_number(noise_variance, "noise_variance", at_least=0)
        total = np.zeros_like(self.scales)
        with np.errstate(divide="ignore"):  # No signal and no noise is rightly minus infinity.
            for eigenvalue in self.eigenvalues:
                total += np.log2(self.scales * eigenvalue + noise)
        return (total + len(self.eigenvalues) * math.log2(2 * math.pi * math.e)) / 2


def fit_scale_mixture(
    array: ArrayLike, *, block_size: int = 3, form: str = "tables"
) -> ScaleMixture:
    """Fit a Gaussian scale mixture to one subband.

    See :doc:`chapter 9 </book/09-scale-mixtures>`.

    Parameters
    ----------
    array : array_like
        A band of :func:`steerable_pyramid`, from a picture on 0-255. Rows and columns
        beyond the last whole block are left out.
    block_size : int
        The side of a block.
    form : str
        How to estimate the covariance. ``"tables"`` uses every overlapping patch, and
        removes the mean, as the RRED authors' program does. ``"printed"`` uses the blocks
        alone, and keeps the mean, as their paper says.

    Returns
    -------
    ScaleMixture
        The covariance, and the most likely scale of each block.

    Examples
    --------
    >>> fit_scale_mixture([[1, -1], [3, -3]], block_size=1).scales
    array([[0.2, 0.2],
           [1.8, 1.8]])
    """
    size = check_integer(block_size, "block_size", at_least=1)
    check_choice(form, "form", FORMS)
    band = check_plane(array, min_side=size)
    rows, columns = band.shape[0] // size, band.shape[1] // size
    band = band[: rows * size, : columns * size]
    blocks = band.reshape(rows, size, columns, size).swapaxes(1, 2).reshape(-1, size**2)
    covariance = _of_patches(band, size) if form == "tables" else blocks.T @ blocks / len(blocks)

    eigenvalues, axes = np.linalg.eigh(covariance)
    is_kept = eigenvalues > _NEGLIGIBLE * max(eigenvalues[-1], 1)
    whitened = blocks @ (axes[:, is_kept] / np.sqrt(eigenvalues[is_kept]))
    scales = np.einsum("ij,ij->i", whitened, whitened) / size**2
    return ScaleMixture(covariance, eigenvalues[is_kept], scales.reshape(rows, columns))


def _of_patches(band: Floats, size: int) -> Floats:
    """Find the covariance of all the overlapping patches, without holding them all at once."""
    patches = sliding_window_view(band - band.mean(), (size, size)).transpose(2, 3, 0, 1)
    products, sums = np.zeros((size**2, size**2)), np.zeros(size**2)
    for top in range(0, patches.shape[2], _STRIP_ROWS):
        strip = patches[:, :, top : top + _STRIP_ROWS].reshape(size**2, -1)
        products += strip @ strip.T
        sums += strip.sum(axis=1)
    count = math.prod(patches.shape[2:])
    return products / count - np.outer(sums, sums) / count**2
