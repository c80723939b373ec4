"""Which arrays count as pictures: the input rules that do not depend on the range."""

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.types import Floats, Image


def check_pixels(image: ArrayLike, name: str) -> Image:
    """Check the rules that do not depend on the range: type, layout and finite values."""
    pixels = np.asarray(image)
    if pixels.dtype.kind in "US" or hasattr(image, "__fspath__"):
        raise ValueError(f"{name} is a file name, not an array; open it with read_image()")
    if getattr(image, "mode", None) in ("P", "YCbCr", "HSV", "LAB", "CMYK"):
        raise ValueError(
            f"{name} is a Pillow image whose values are neither grey levels nor RGB; "
            "use its convert('RGB'), or open the file with read_image()"
        )
    if pixels.dtype.kind not in "buif":
        raise ValueError(f"{name} has dtype {pixels.dtype}; pass an array of real numbers")
    if pixels.size == 0:
        raise ValueError(f"{name} is empty (shape {pixels.shape}); check how it was cropped")
    if pixels.ndim != 2 and (pixels.ndim != 3 or pixels.shape[2] not in (1, 3)):
        raise ValueError(f"{name} has shape {pixels.shape}: {_layout_advice(pixels.shape)}")
    # The extremes carry any NaN or infinity, and need no temporary array.
    if pixels.dtype.kind == "f" and not np.isfinite([pixels.min(), pixels.max()]).all():
        raise ValueError(f"{name} contains NaN or infinity; replace those values first")
    return pixels


def check_plane(array: ArrayLike, *, min_side: int = 1) -> Floats:
    """Check the input to a transform, which needs no range, and give it as float64."""
    values = check_pixels(array, "array")
    if values.ndim != 2:
        raise ValueError(f"array has shape {values.shape}; pass one channel, or its luma()")
    if min(values.shape) < min_side:
        raise ValueError(f"array has shape {values.shape}, but needs at least {min_side} a side")
    return np.asarray(values, dtype=np.float64)


def _layout_advice(shape: tuple[int, ...]) -> str:
    if len(shape) == 3 and shape[2] in (2, 4):
        return (
            "the last channel looks like alpha; drop it with image[..., :-1], or let "
            "read_image() put the picture over white"
        )
    if len(shape) == 3 and shape[0] <= 4:
        return "that looks like channels first; use np.moveaxis(image, 0, -1)"
    return "pass one picture, either (height, width) or (height, width, 3)"
