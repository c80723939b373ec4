"""How much white noise a picture holds."""

import math

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.picture import check_picture
from percepbook.core.types import Image
from percepbook.transforms.wavelets import wavelet_transform

_MEDIAN_OF_GAUSSIAN = 0.6744897501960817


def estimate_noise(image: ArrayLike, *, data_range: float | None = None) -> float:
    """Estimate the standard deviation of the white noise in a picture.

    Most of the finest diagonal wavelet coefficients are noise alone, so this uses their
    median size. Fine texture makes it too high. Noise that has been smoothed, by a
    camera or by JPEG, makes it too low.
    See :doc:`chapter 12 </book/12-denoising-and-deblurring>`.

    Parameters
    ----------
    image : array_like
        A grey or RGB picture.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Returns
    -------
    float
        In the picture's units. For colour, the RMS over the channels.

    Examples
    --------
    >>> from percepbook import distort, sample
    >>> round(estimate_noise(distort(sample("moon"), "noise", 20)))
    20
    """
    channels = np.atleast_3d(check_picture(image, data_range).pixels).transpose(2, 0, 1)
    return math.sqrt(np.mean([noise_in(channel) ** 2 for channel in channels]))


def noise_in(plane: Image) -> float:
    """Estimate the noise of one plane, in its own units."""
    # Plain bars around a picture were added after the noise, and must not outvote it.
    for _ in range(2):
        varied = np.flatnonzero((plane != plane[:, :1]).any(axis=1))
        plane = (plane[varied[0] : varied[-1] + 1] if varied.size else plane).T
    detail = wavelet_transform(plane, wavelet="db4", levels=1)["d1"]
    return float(np.median(np.abs(detail))) / _MEDIAN_OF_GAUSSIAN
