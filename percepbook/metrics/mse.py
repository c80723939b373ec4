"""Mean squared error, which compares pictures one pixel at a time."""

from numpy.typing import ArrayLike

from percepbook.core.picture import check_pair


def mse(reference: ArrayLike, test: ArrayLike, *, data_range: float | None = None) -> float:
    """Mean squared error.

    See :doc:`chapter 1 </book/01-why-mse-fails>`.

    Parameters
    ----------
    reference, test : array_like
        Grey or RGB pictures of one shape. Colour is scored on luma.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Returns
    -------
    float
        The error in the squared units of ``reference``; 0 for equal pictures.

    Examples
    --------
    >>> mse([[10, 20], [30, 40]], [[10, 20], [30, 44]], data_range=255)
    4.0
    """
    x, y = check_pair(reference, test, data_range)
    return x.mse(y)
