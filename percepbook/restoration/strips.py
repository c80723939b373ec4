"""Running a filter over a whole picture: colour planes, and strips that bound the memory."""

import math
from dataclasses import replace

import numpy as np

from percepbook.core.options import check_choice, check_number
from percepbook.core.picture import PEAK, Picture
from percepbook.core.progress import LARGE_PIXELS, progress_bar
from percepbook.core.types import Image
from percepbook.restoration.local import LocalFilter
from percepbook.restoration.noise import noise_in
from percepbook.restoration.sliding_dct import SlidingFilter

# Brightness and two colour differences. The rows are orthogonal and of equal length, so
# white noise stays white, and the first is on the scale of a grey picture.
_OPPONENT = np.array([[1, 1, 1], [1.5**0.5, 0, -(1.5**0.5)], [0.5**0.5, -(2**0.5), 0.5**0.5]]) / 3
# A larger noise level or threshold would change nothing, and would overflow.
HUGE = 1e8
_STRIP_PIXELS = 1 << 20


def restore_in_strips(
    picture: Picture,
    sigma: float | None,
    objective: str,
    chosen: SlidingFilter | LocalFilter,
    progress: bool | None,
) -> Image:
    """Filter each plane, and give the result in the picture's own form."""
    for_ssim = check_choice(objective, "objective", ("ssim", "mse")) == "ssim"
    pixels = np.atleast_3d(picture.pixels)
    scale = PEAK / picture.data_range
    # Grey that was saved as RGB has the same noise in each channel, not three draws of it.
    is_grey = all(np.array_equal(pixels[..., 0], pixels[..., k]) for k in range(pixels.shape[2]))
    mixes = np.eye(1, pixels.shape[2]) if is_grey else _OPPONENT
    if sigma is None:
        sigmas = [scale * noise_in(pixels @ mix) for mix in mixes]
    else:
        level = min(scale * check_number(sigma, "sigma", at_least=0), HUGE)
        sigmas = [level / math.sqrt(len(mixes))] * len(mixes)
    if chosen.kernel is None and not any(sigmas):
        return picture.pixels.copy()

    # Colour differences are smooth, so a quarter of the blocks will do.
    for_colour = replace(chosen, stride=2) if isinstance(chosen, SlidingFilter) else chosen
    height, width = picture.shape
    # Multiples of 4, so that every strip's blocks are where the whole picture's would be.
    rows = 4 * max(_STRIP_PIXELS // (4 * width), chosen.reach)
    halo = 4 * math.ceil(chosen.reach / 4)
    result = np.empty_like(pixels)
    tops = range(0, height, rows)
    is_shown = height * width > LARGE_PIXELS if progress is None else progress
    with progress_bar("Restoring", "strip", len(tops), is_shown=is_shown) as bar:
        for top in tops:
            start = max(top - halo, 0)
            strip = pixels[start : top + rows + halo]
            planes = [
                (for_colour if k else chosen).restore(
                    scale * (strip @ mix), noise, for_ssim=for_ssim and not k
                )
                for k, (mix, noise) in enumerate(zip(mixes, sigmas, strict=True))
            ]
            kept = np.dstack(planes)[top - start :][:rows] / scale
            result[top : top + rows] = picture.like(kept if is_grey else 3 * kept @ mixes)
            bar.update()
    return result.reshape(picture.pixels.shape)
