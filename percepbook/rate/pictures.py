"""A fixed-rate DCT coder for pictures, and a model that predicts its block SSIM."""

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.options import check_integer
from percepbook.core.picture import PEAK, Picture, check_picture
from percepbook.core.types import Floats, Image, Integers
from percepbook.metrics.ssim import C1, C2, similarity
from percepbook.rate.expectation import time_grid, transforms
from percepbook.rate.quantizer import check_rates, optimal_supports, quantize
from percepbook.transforms.dct import block_dct, block_idct

SIDE, COUNT = 8, 64
BINS = 8
_ROUND_OFF = 1e-6


class Coder:
    """A picture's DCT blocks, with the mean and spread that set each coefficient's quantizer."""

    def __init__(self, picture: Picture) -> None:
        padded = np.pad(picture.luma(), [(0, -side % SIDE) for side in picture.shape], mode="edge")
        blocks = block_dct(padded, SIDE)
        self.blocks = blocks.reshape(*blocks.shape[:2], COUNT)
        self.mean, self.sigma = self.blocks.mean(axis=(0, 1)), self.blocks.std(axis=(0, 1))
        # Block SSIM scores only the whole blocks.
        rows, columns = (max(1, side // SIDE) for side in picture.shape)
        self.scored = self.blocks[:rows, :columns]

    def support(self, k: int, rate: int) -> float:
        """Give the best support for coefficient k, were it Laplacian."""
        return float(self.sigma[k] * optimal_supports("laplacian")[rate])

    def code(self, values: Floats, k: int, rate: int) -> Floats:
        """Quantize values of coefficient k about their mean."""
        mean = float(self.mean[k])
        return mean + quantize(values - mean, rate, self.support(k, rate))


class ScaleMixture:
    """Blocks sorted by AC energy into bins, each with independent Gaussian coefficients."""

    def __init__(self, coder: Coder, bins: int = BINS) -> None:
        blocks = coder.scored.reshape(-1, COUNT)
        energy = np.sum(blocks[:, 1:] ** 2, axis=1)
        members = np.array_split(np.argsort(energy.round(6), kind="stable"), min(bins, len(blocks)))
        rms = np.sqrt([np.mean((blocks[rows] - coder.mean) ** 2, axis=0) for rows in members])
        self._coder, self._rms = coder, np.where(rms > _ROUND_OFF, rms, 0)
        self._dc, self._members = blocks[:, 0], members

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


def quantize_image(image: ArrayLike, rate: ArrayLike, *, data_range: float | None = None) -> Image:
    """Quantize each of a picture's 8×8 DCT coefficients with a fixed number of bits.

    Each coefficient is quantized about its mean over the picture, with the support
    that is best for a Laplacian of its variance. At zero bits it becomes that mean.
    See :doc:`chapter 4 </book/04-uniform-quantization>`.

    Parameters
    ----------
    image : array_like
        A grey or RGB picture of any size. Partial blocks are filled by repeating the
        edge. Of a colour picture, luma is quantized and the colour differences are kept.
    rate : array_like
        The bits, 0 to 16, of each coefficient: 64 entries row by row, or 8×8.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Returns
    -------
    ndarray
        The decoded picture, with the shape, dtype and units of ``image``.

    Examples
    --------
    >>> from percepbook import dct_ssim, sample
    >>> x = sample("camera")
    >>> round(dct_ssim(x, quantize_image(x, np.repeat([5, 1, 1, 1], 16))), 2)
    0.76
    """
    picture, rates = check_picture(image, data_range), _check_table(rate)
    coder = Coder(picture)
    for k in range(COUNT):
        coder.blocks[..., k] = coder.code(coder.blocks[..., k], k, rates[k])
    height, width = picture.shape
    decoded = block_idct(coder.blocks.reshape(*coder.blocks.shape[:2], SIDE, SIDE))
    change = (decoded[:height, :width] - picture.luma()) * (picture.data_range / PEAK)
    changed = np.atleast_3d(picture.pixels) + change[..., None]
    return picture.like(changed.reshape(picture.pixels.shape))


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
    picture, rates = check_picture(image, data_range), _check_table(rate)
    model = ScaleMixture(Coder(picture), check_integer(bins, "bins", at_least=1))
    phi, psi = np.stack([model.transforms(k, rates[k]) for k in range(1, COUNT)], axis=1)
    loss = np.sum(model.weights * phi.prod(axis=0) * np.sum(psi / phi, axis=0), axis=-1)
    return min(1.0, float(model.mean_terms(rates[0]) @ (1 - loss)))


def _check_table(rate: ArrayLike) -> Integers:
    rates = check_rates(rate)
    if rates.shape not in ((COUNT,), (SIDE, SIDE)):
        raise ValueError(
            f"rate has shape {rates.shape}, but needs 64 entries, one for each coefficient; "
            "for four groups, use np.repeat(profile, 16)"
        )
    return rates.ravel()
