"""A model of a picture that predicts the block SSIM of the block coder."""

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.options import check_integer
from percepbook.core.picture import check_picture
from percepbook.core.types import Floats
from percepbook.metrics.ssim import C1, C2, similarity
from percepbook.rate.block_coder import COUNT, BlockCoder, check_table
from percepbook.rate.expectation import time_grid, transforms

BINS = 8
_ROUND_OFF = 1e-6


class BinnedModel:
    """Blocks sorted by AC energy into bins, each with independent Gaussian coefficients."""

    def __init__(self, coder: BlockCoder, bins: int = BINS) -> None:
        blocks = coder.scored.reshape(-1, COUNT)
        energy = np.sum(blocks[:, 1:] ** 2, axis=1)
        members = np.array_split(np.argsort(energy.round(6), kind="stable"), min(bins, len(blocks)))
        rms = np.sqrt([np.mean((blocks[rows] - coder.mean) ** 2, axis=0) for rows in members])
        self._coder = coder
        self._rms = np.where(rms > _ROUND_OFF, rms, 0)
        self._dc = blocks[:, 0]
        self._members = members

        # The Gaussians describe departures from the coefficients' means. Any energy in the
        # means themselves, as in a ramp, masks errors from both X and Y, and so counts twice.
        in_means = [energy[rows].mean() for rows in members] - np.sum(rms[:, 1:] ** 2, axis=1)
        constant = (COUNT - 1) * C2 + 2 * np.maximum(in_means, 0)
        self._t, dt = time_grid(constant.min(), constant.max() + energy.max())
        self.weights: Floats = np.exp(-np.outer(constant, self._t)) * dt

    def mean_terms(self, rate: int) -> Floats:
        """Give each bin's share of the average mean term. It needs only DC, and no model."""
        x, y = self._dc, self._coder.code(self._dc, 0, rate)
        terms = similarity([(x + y) ** 2, (x - y) ** 2], COUNT * C1)
        return np.array([terms[rows].sum() for rows in self._members]) / terms.size

    def transforms(self, k: int, rate: int) -> Floats:
        """Give φ and ψ of coefficient k, for each bin and each t."""
        return transforms("gaussian", self._rms[:, k], rate, self._coder.support(k, rate), self._t)


def predict_ssim(
    image: ArrayLike, rate: ArrayLike, *, bins: int = BINS, data_range: float | None = None
) -> float:
    """Predict the block SSIM of :func:`quantize_image` from a model of the picture.

    The model is a Gaussian scale mixture, fitted to this picture. It knows nothing of
    the rounding and clipping of pixels. See :doc:`chapter 6 </book/06-bit-allocation>`.

    Parameters
    ----------
    image, rate, data_range
        As in :func:`quantize_image`.
    bins : int
        The number of equal classes into which the blocks are sorted by AC energy.

    Returns
    -------
    float
        An estimate of ``dct_ssim(image, quantize_image(image, rate))``.

    Examples
    --------
    >>> from percepbook import sample
    >>> round(predict_ssim(sample("camera"), np.repeat([5, 1, 1, 1], 16)), 2)
    0.76
    """
    picture = check_picture(image, data_range)
    rates = check_table(rate)
    model = BinnedModel(BlockCoder(picture), check_integer(bins, "bins", at_least=1))
    phi, psi = np.stack([model.transforms(k, rates[k]) for k in range(1, COUNT)], axis=1)
    loss = np.sum(model.weights * phi.prod(axis=0) * np.sum(psi / phi, axis=0), axis=-1)
    return min(1.0, float(model.mean_terms(rates[0]) @ (1 - loss)))
