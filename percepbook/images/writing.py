"""From arrays to picture files."""

import io
import os
import warnings

import numpy as np
import PIL.Image
from numpy.typing import ArrayLike

from percepbook.core.atomic import write_atomically
from percepbook.core.picture import Picture, check_picture
from percepbook.core.types import FileName, Image

_FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".gif": "GIF",
    ".webp": "WEBP",
    ".pgm": "PPM",
    ".ppm": "PPM",
}
_OPTIONS: dict[str, dict[str, int]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True},
}
_LONGEST_SIDE = {"JPEG": 65500, "WEBP": 16383, "GIF": 65535}


def write_image(path: FileName, image: ArrayLike, *, data_range: float | None = None) -> None:
    """Save a picture, in the format that the file's extension names.

    An existing file is replaced only once the new one is complete. JPEG is saved at
    quality 95, and WebP without loss. See :doc:`chapter 13 </book/13-agreement-with-people>`.

    Parameters
    ----------
    path : str or path-like
        Ends in .png, .jpg, .tif, .bmp, .gif, .webp, .pgm or .ppm.
    image : array_like
        A grey or RGB picture. PNG, TIFF and PGM keep deep whole-number grey at 16 bits, and
        TIFF keeps floating-point and signed grey as it is, in 32 bits. Anything else is
        scaled from its range to 8 bits, and clipped.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Warns
    -----
    UserWarning
        If the format cannot keep a deep picture's levels, or a GIF all the colours.

    Examples
    --------
    >>> import tempfile
    >>> from percepbook import read_image
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_image(f"{folder}/ramp.png", [[0, 0.2, 1]], data_range=1)
    ...     read_image(f"{folder}/ramp.png")
    array([[  0,  51, 255]], dtype=uint8)
    """
    picture, file_format = check_picture(image, data_range), format_of(path)
    if picture.pixels.shape[2:] == (3,) and os.fspath(path).lower().endswith(".pgm"):
        raise ValueError(f"{path} can hold only grey; use .ppm, or save the picture's luma()")
    if max(picture.shape) > _LONGEST_SIDE.get(file_format, 2**31):
        raise ValueError(
            f"{path} cannot be over {_LONGEST_SIDE[file_format]} pixels a side; use .png"
        )
    stored = PIL.Image.fromarray(_samples(picture, file_format, path))
    if file_format == "GIF" and stored.getcolors(256) is None:
        warnings.warn(f"{path} can hold only 256 colours; use .png to keep them all", stacklevel=2)
    stream = io.BytesIO()
    stored.save(stream, file_format, **_OPTIONS.get(file_format, {}))
    write_atomically(path, stream.getvalue())


def format_of(path: FileName) -> str:
    """Give Pillow's name for the format that a file name asks for."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in _FORMATS:
        raise ValueError(
            f"cannot tell what format {path} should be; end it in {', '.join(_FORMATS)}"
        )
    return _FORMATS[extension]


def _samples(picture: Picture, file_format: str, path: FileName) -> Image:
    is_colour = picture.pixels.shape[2:] == (3,)
    pixels = picture.pixels if is_colour else picture.grey()
    if file_format == "TIFF" and not is_colour and pixels.dtype.kind in "fi":
        if not picture.is_integer:
            return pixels.astype(np.float32)
        if pixels.min() >= -(2**31) and pixels.max() < 2**31:
            return pixels.astype(np.int32)

    is_deep = picture.is_integer and picture.data_range > 255
    if is_deep and (is_colour or file_format not in ("PNG", "TIFF", "PPM")):
        warnings.warn(
            f"{path} is saved with 8 bits; only grey PNG, TIFF and PGM files keep 16", stacklevel=3
        )
        is_deep = False
    dtype, white = (np.uint16, 65535) if is_deep else (np.uint8, 255)
    if picture.data_range != white or pixels.dtype != dtype:
        pixels = np.rint(np.multiply(pixels, white / picture.data_range, dtype=float)).clip(
            0, white
        )
    return pixels.astype(dtype, copy=False)
