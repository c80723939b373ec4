"""A fixed-rate DCT coder for pictures."""

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.picture import PEAK, Picture, check_picture
from percepbook.core.types import Floats, Image, Integers
from percepbook.rate.quantizer import check_rates, optimal_supports, quantize
from percepbook.transforms.dct import block_dct, block_idct

SIDE = 8
COUNT = SIDE**2


class BlockCoder:
    """A picture's DCT blocks, with the mean and spread that set each coefficient's quantizer."""

    def __init__(self, picture: Picture) -> None:
        padded = np.pad(picture.luma(), [(0, -side % SIDE) for side in picture.shape], mode="edge")
        blocks = block_dct(padded, SIDE)
        self.blocks = blocks.reshape(*blocks.shape[:2], COUNT)
        self.mean = self.blocks.mean(axis=(0, 1))
        self.sigma = self.blocks.std(axis=(0, 1))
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
    picture = check_picture(image, data_range)
    rates = check_table(rate)
    coder = BlockCoder(picture)
    for k in range(COUNT):
        coder.blocks[..., k] = coder.code(coder.blocks[..., k], k, rates[k])
    height, width = picture.shape
    decoded = block_idct(coder.blocks.reshape(*coder.blocks.shape[:2], SIDE, SIDE))
    change = (decoded[:height, :width] - picture.luma()) * (picture.data_range / PEAK)
    changed = np.atleast_3d(picture.pixels) + change[..., None]
    return picture.like(changed.reshape(picture.pixels.shape))


def check_table(rate: ArrayLike) -> Integers:
    """Return a table of rates as 64 integers, row by row."""
    rates = check_rates(rate)
    if rates.shape not in ((COUNT,), (SIDE, SIDE)):
        raise ValueError(
            f"rate has shape {rates.shape}, but needs 64 entries, one for each coefficient; "
            "for four groups, use np.repeat(profile, 16)"
        )
    return rates.ravel()
