"""From picture files to arrays, through Pillow."""

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import PIL.Image
from PIL import ExifTags, ImageOps, ImageSequence
from PIL.ImageFile import ImageFile

from percepbook.core.picture import MAX_PIXELS
from percepbook.core.types import FileName, Image

_TIFF_PREVIEW_OR_MASK = 0b101
_PILLOW_ERRORS = (OSError, SyntaxError, ValueError, TypeError, EOFError, struct.error)


def read_image(path: FileName) -> Image:
    """Read a picture file as a viewer would show it.

    EXIF orientation is applied, palettes and CMYK are resolved, and transparency is
    put over white. Colour profiles and gamma are ignored. A file with a main picture
    and extras, such as a camera's preview, reads as the main one.
    See :doc:`chapter 1 </book/01-why-mse-fails>`.

    Parameters
    ----------
    path : str or path-like
        A file in any format that Pillow reads.

    Returns
    -------
    ndarray
        Grey (height, width) or RGB (height, width, 3). The dtype is uint8, or uint16
        for 16-bit grey. Signed and floating-point TIFFs keep their values, and need
        ``data_range`` wherever they are used.

    Raises
    ------
    ValueError
        If the file is not a picture, is truncated, is an animation or a stack of
        pages, or has over 100 megapixels.

    Warns
    -----
    UserWarning
        If the file has 16-bit colour or alpha, of which Pillow keeps 8 bits.

    Examples
    --------
    >>> from importlib.resources import files
    >>> read_image(files("skimage.data") / "coins.png").shape
    (303, 384)
    """
    with open_picture(path) as file:
        packing = _packing(file)
        with explain_damage(path):
            upright = ImageOps.exif_transpose(file)
    if ";16" in packing and packing[-1] in "BLN" and not upright.mode.startswith("I"):
        warnings.warn(
            f"{path} has 16-bit colour or alpha, which is read as 8-bit; "
            "save it as plain 16-bit grey to keep the depth",
            stacklevel=2,
        )
    if upright.mode.startswith(("I", "F")):
        return _deep_grey(upright, file.format, packing)
    return _eight_bit(upright, packing, file.format)


@contextmanager
def open_picture(path: FileName) -> Iterator[ImageFile]:
    """Open a file that holds one still picture of a sane size, without decoding it."""
    # Opened here, so that a missing file stays a FileNotFoundError.
    with open(path, "rb") as stream:
        with explain_damage(path):
            file = PIL.Image.open(stream)
            count = _count_pictures(file)
        if file.width * file.height > MAX_PIXELS:
            raise _too_large(path)
        if count > 1:
            raise ValueError(
                f"{path} is an animation or a stack of pages, with {count} frames; "
                "save the one that you want as a file of its own"
            )
        yield file


@contextmanager
def explain_damage(path: FileName) -> Iterator[None]:
    """Turn Pillow's many ways of refusing a file into a ValueError that names it."""
    try:
        with warnings.catch_warnings():
            # Pillow starts to warn just below our own limit.
            warnings.simplefilter("ignore", PIL.Image.DecompressionBombWarning)
            warnings.filterwarnings("ignore", "Corrupt EXIF|Possibly corrupt EXIF|Truncated File")
            yield
    except PIL.Image.DecompressionBombError as error:
        raise _too_large(path) from error
    except PIL.UnidentifiedImageError as error:
        raise ValueError(
            f"{path} is truncated, or not a picture in a format that Pillow reads; "
            "save it again as PNG"
        ) from error
    except _PILLOW_ERRORS as error:
        raise ValueError(f"{path} is truncated or damaged ({error}); get a fresh copy") from error


def _too_large(path: FileName) -> ValueError:
    return ValueError(f"{path} has over {MAX_PIXELS // 10**6} megapixels; crop or reduce it")


def _count_pictures(file: ImageFile) -> int:
    """Count frames, leaving out previews, depth maps and layers."""
    if file.format in ("MPO", "PSD"):
        return 1
    if file.format != "TIFF":
        return int(getattr(file, "n_frames", 1))
    pages = [
        page.tell()
        for page in ImageSequence.Iterator(file)
        if not page.getexif().get(ExifTags.Base.NewSubfileType, 0) & _TIFF_PREVIEW_OR_MASK
    ]
    file.seek(pages[0] if pages else 0)
    return len(pages)


def _packing(file: ImageFile) -> str:
    """Pillow's name for the stored samples, such as ``RGB;16B``. Decoding discards it."""
    arguments = file.tile[0].args if file.tile else None
    if file.format == "PPM" and isinstance(arguments, tuple) and arguments[-1] > 255:
        return f"{arguments[0]};16B"
    name = arguments[0] if isinstance(arguments, tuple) and arguments else arguments
    return name if isinstance(name, str) else ""


def _deep_grey(picture: PIL.Image.Image, file_format: str | None, packing: str) -> Image:
    pixels = np.array(picture)
    if packing == "I;12":
        return np.rint(pixels * (65535 / 4095)).astype(np.uint16)
    # Pillow widens 16-bit PGM to 32 bits.
    if picture.mode.startswith("I;16") or (picture.mode, file_format) == ("I", "PPM"):
        pixels = pixels.astype(np.uint16)
        if "transparency" in picture.info:
            pixels[pixels == picture.info["transparency"]] = 65535
    return pixels


def _eight_bit(picture: PIL.Image.Image, packing: str, file_format: str | None) -> Image:
    # Pillow rescales the samples of these PNGs, but not the colour marked transparent.
    key = picture.info.get("transparency")
    if key is not None and packing in ("L;2", "L;4"):
        top = 2 ** int(packing[-1]) - 1
        picture.info["transparency"] = (key & top) * 255 // top
    elif key is not None and packing == "RGB;16B":
        picture.info["transparency"] = tuple(value >> 8 for value in key)

    is_grey = picture.mode in ("1", "L", "LA") or packing.startswith("LA")
    # Neither a palette nor WebP has a way of saying that it is grey.
    may_be_grey = not is_grey and (picture.mode in ("P", "PA") or file_format == "WEBP")
    if picture.has_transparency_data:
        white = PIL.Image.new("RGBA", picture.size, "white")
        picture = PIL.Image.alpha_composite(white, picture.convert("RGBA"))
    pixels = np.array(picture.convert("L" if is_grey else "RGB"))
    if may_be_grey and (pixels == pixels[..., :1]).all():
        return pixels[..., 0].copy()
    return pixels
