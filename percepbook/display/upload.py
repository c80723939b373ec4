"""From a reader's uploaded file to a picture that can stand in for a sample."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import PIL.Image
from PIL import ImageOps

from percepbook.core.picture import Picture, check_picture
from percepbook.core.types import Image
from percepbook.images.files import read_image


def stand_in(name: str, content: bytes, model: Image) -> tuple[Image, str]:
    """Give the file's picture in the model's size and dtype, on 0-255, and say what was done."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about depth, and we keep only 8 bits.
        path = Path(folder, "upload")
        path.write_bytes(content)
        try:
            pixels = read_image(path)
        except ValueError as error:
            raise ValueError(str(error).replace(str(path), name)) from None

    changes = []
    if pixels.dtype.kind == "u":
        picture = check_picture(pixels, None)
    else:
        values = np.nan_to_num(pixels.astype(np.float64), posinf=0, neginf=0)
        picture = Picture(values - values.min(), float(np.ptp(values)) or 1)
        changes.append("stretched from black to white")
    is_colour = pixels.ndim == model.ndim == 3
    if pixels.ndim > model.ndim:
        changes.append("made grey")
    photo = PIL.Image.fromarray(pixels if is_colour else np.rint(picture.luma()).astype(np.uint8))

    (height, width), size = picture.shape, (model.shape[1], model.shape[0])
    scale = max(size[0] / width, size[1] / height)
    if scale != 1:
        verb = "reduced" if scale < 1 else "enlarged"
        changes.append(
            f"{verb} from {width}×{height} to {round(scale * width)}×{round(scale * height)}"
        )
    if width * size[1] != height * size[0]:
        changes.append(f"cropped to the middle {size[0]}×{size[1]}")
    fitted = np.array(ImageOps.fit(photo, size, PIL.Image.Resampling.LANCZOS))
    return fitted.astype(model.dtype), f"{name} was {', '.join(changes) or 'used as it is'}."
