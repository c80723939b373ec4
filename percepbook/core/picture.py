"""A checked picture with its range, and how its numbers become luma on 0-255."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.arrays import check_pixels
from percepbook.core.options import check_number
from percepbook.core.types import Floats, Image

PEAK = 255.0
# The most that a file may hold, so that a damaged header cannot exhaust the memory.
MAX_PIXELS = 100_000_000
LUMA_WEIGHTS = (0.298936, 0.587043, 0.114021)
_STRIP_PIXELS = 1 << 18


@dataclass(frozen=True)
class Picture:
    """The caller's array, checked but not copied, with the range of its values.

    Conversion to float64 is left to the methods, so that a metric can take a large
    picture one strip at a time.
    """

    pixels: Image
    data_range: float

    @property
    def shape(self) -> tuple[int, int]:
        """Height and width."""
        return self.pixels.shape[0], self.pixels.shape[1]

    @property
    def is_integer(self) -> bool:
        """Whether the caller's type holds whole numbers only."""
        return self.pixels.dtype.kind != "f"

    def grey(self, region: Any = ...) -> Image:
        """Luma of ``pixels[region]`` in the caller's units; a view if already grey."""
        pixels: Image = self.pixels[region]
        if pixels.ndim == 2:
            return pixels
        if pixels.shape[2] == 1:
            return pixels[..., 0]
        red, green, blue = (
            np.multiply(pixels[..., channel], weight, dtype=np.float64)
            for channel, weight in enumerate(LUMA_WEIGHTS)
        )
        mixed: Floats = red + green + blue
        return np.rint(mixed) if self.is_integer else mixed

    def luma(self, region: Any = ...) -> Floats:
        """Luma of ``pixels[region]`` as a new float64 array on 0-255."""
        values = self.grey(region).astype(np.float64)
        if self.data_range != PEAK:
            # Dividing last takes 257 k in 16 bits to exactly k.
            values *= PEAK
            values /= self.data_range
        return values

    def strips(self, multiple: int = 1) -> Iterator[slice]:
        """Cut the rows into short runs that start at multiples of ``multiple``."""
        height, width = self.shape
        rows = multiple * max(1, _STRIP_PIXELS // (width * multiple))
        whole = height - height % multiple
        return (slice(top, min(top + rows, whole)) for top in range(0, whole, rows))

    def mse(self, other: "Picture") -> float:
        """Mean squared difference of luma, in this picture's units."""
        total = sum(
            float(np.square(self.luma(rows) - other.luma(rows)).sum()) for rows in self.strips()
        )
        return total / math.prod(self.shape) * (self.data_range / PEAK) ** 2

    def like(self, values: Floats) -> Image:
        """Put values in the caller's units into the caller's type.

        Whole-number types are rounded and saturate; floats are left unclipped.
        """
        dtype = self.pixels.dtype
        if dtype.kind == "b":
            return values >= 0.5
        if self.is_integer:
            limits = np.iinfo(dtype)
            top = min(limits.max, self.data_range) if dtype.kind == "u" else limits.max
            values = np.clip(np.rint(values), limits.min, max(top, self.pixels.max()))
        return values.astype(dtype)


def check_picture(
    image: ArrayLike, data_range: float | None, *, name: str = "image", min_side: int = 1
) -> Picture:
    """Apply the input rules to one picture; ``name`` is its name in error messages."""
    pixels = check_pixels(image, name)
    if min(pixels.shape[:2]) < min_side:
        raise ValueError(
            f"{name} is {pixels.shape[0]}x{pixels.shape[1]}, but this method needs at "
            f"least {min_side} pixels a side; use a larger picture"
        )
    if data_range is not None:
        return Picture(pixels, check_number(data_range, "data_range", above=0))
    if pixels.dtype.kind == "b":
        return Picture(pixels, 1.0)
    if pixels.dtype.kind == "u" and pixels.dtype.itemsize <= 2:
        return Picture(pixels, float(np.iinfo(pixels.dtype).max))
    raise ValueError(
        f"{name} has dtype {pixels.dtype}, which does not say what black and white are; "
        "pass data_range (1 for values on 0-1, 255 for values on 0-255)"
    )


def check_pair(
    reference: ArrayLike, test: ArrayLike, data_range: float | None, *, min_side: int = 1
) -> tuple[Picture, Picture]:
    """Apply the input rules to two pictures that are to be compared."""
    x = check_picture(reference, data_range, name="reference", min_side=min_side)
    y = check_picture(test, data_range, name="test")
    if np.atleast_3d(x.pixels).shape != np.atleast_3d(y.pixels).shape:
        remedy = "take luma() of the colour one" if x.shape == y.shape else "crop or resize one"
        raise ValueError(
            f"reference has shape {x.pixels.shape} and test has shape {y.pixels.shape}; "
            f"they must be equal: {remedy}"
        )
    if x.pixels.dtype != y.pixels.dtype:
        # The usual slip: a uint8 original, a filter's float output, and data_range=1.
        for name, picture in (("reference", x), ("test", y)):
            if picture.pixels.dtype.kind == "u" and picture.pixels.max() > 2 * picture.data_range:
                raise ValueError(
                    f"{name} is {picture.pixels.dtype} and reaches {picture.pixels.max()}, far "
                    f"above data_range={data_range}; put both pictures on the same scale"
                )
    return x, y


def luma(image: ArrayLike, *, data_range: float | None = None) -> Image:
    """Reduce a picture to the grey levels that the metrics score.

    Luma is ``0.298936 R + 0.587043 G + 0.114021 B``, rounded for integer input.
    See :doc:`chapter 1 </book/01-why-mse-fails>`.

    Parameters
    ----------
    image : array_like
        A grey or RGB picture.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Returns
    -------
    ndarray
        A new array of shape (height, width), with the dtype and units of ``image``.

    Examples
    --------
    >>> luma(np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], dtype=np.uint8))
    array([[ 76, 150,  29]], dtype=uint8)
    """
    picture = check_picture(image, data_range)
    return picture.grey().astype(picture.pixels.dtype)
