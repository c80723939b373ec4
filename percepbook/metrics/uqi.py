"""UQI, the forerunner of SSIM."""

import numpy as np
from numpy.typing import ArrayLike

from percepbook.metrics.ssim import ssim


def uqi(reference: ArrayLike, test: ArrayLike, *, data_range: float | None = None) -> float:
    """Universal quality index of Wang and Bovik (2002): SSIM with no constants.

    The window is an 8x8 box. A factor of 0/0 counts as 1, so two flat windows are
    compared by their means alone, and two black ones score 1.
    See :doc:`chapter 2 </book/02-ssim>`.

    Parameters
    ----------
    reference, test, data_range
        As in :func:`ssim`. The pictures need 8 pixels a side.

    Returns
    -------
    float
        Between -1 and 1; 1 for equal pictures.

    Examples
    --------
    >>> round(uqi(np.full((8, 8), 100.0), np.full((8, 8), 50.0), data_range=255), 6)
    0.8
    """
    return ssim(reference, test, window=np.ones(8), c1=0, c2=0, data_range=data_range)
