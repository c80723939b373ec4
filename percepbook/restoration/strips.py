"""Running a filter over a whole picture, in pieces that bound the memory."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from percepbook.core.options import check_choice, check_number
from percepbook.core.picture import PEAK, Picture
from percepbook.core.progress import LARGE_PIXELS, progress_bar
from percepbook.core.types import Image
from percepbook.restoration.colour import mixes_for, share_noise, unmix
from percepbook.restoration.local import LocalFilter
from percepbook.restoration.noise import noise_of
from percepbook.restoration.similar_patches import SQUARE, NonlocalFilter
from percepbook.restoration.sliding_dct import SlidingFilter

Filter = SlidingFilter | LocalFilter | NonlocalFilter
# A larger noise level or threshold would change nothing, and would overflow.
HUGE = 1e8
_STRIP_PIXELS = 1 << 20
_TILE_SIDE = 640


def restore_in_strips(
    picture: Picture, sigma: float | None, objective: str, chosen: Filter, progress: bool | None
) -> Image:
    """Filter each plane, and give the result in the picture's own form."""
    for_ssim = check_choice(objective, "objective", ("ssim", "mse")) == "ssim"
    pixels = np.atleast_3d(picture.pixels)
    scale = PEAK / picture.data_range
    sigma = noise_of(pixels) if sigma is None else sigma
    level = min(check_number(sigma, "sigma", at_least=0), HUGE / scale)
    if chosen.kernel is None and level == 0:
        return picture.pixels.copy()
    mixes = mixes_for(pixels)
    sigmas = share_noise(pixels, mixes, level)

    # Colour differences are smooth, so a quarter of the DCT's blocks will do.
    for_colour = chosen.pilot if isinstance(chosen, NonlocalFilter) else chosen
    if isinstance(for_colour, SlidingFilter):
        for_colour = replace(for_colour, stride=2)
    height, width = picture.shape
    rows, columns = _piece_shape(chosen, height, width)
    halo = 4 * math.ceil(chosen.reach / 4)
    corners = list(product(range(0, height, rows), range(0, width, columns)))
    is_long = (
        len(corners) > 1 if isinstance(chosen, NonlocalFilter) else height * width > LARGE_PIXELS
    )
    is_shown = is_long if progress is None else progress
    result = np.empty_like(pixels)
    with progress_bar("Restoring", "piece", len(corners), is_shown=is_shown) as bar:
        for top, left in corners:
            above, before = min(top, halo), min(left, halo)
            piece = pixels[top - above : top + rows + halo, left - before : left + columns + halo]
            planes = [
                (for_colour if k else chosen).restore(
                    scale * (piece @ mix), scale * noise, for_ssim=for_ssim and not k
                )
                for k, (mix, noise) in enumerate(zip(mixes, sigmas, strict=True))
            ]
            kept = np.dstack(planes)[above : above + rows, before : before + columns] / scale
            result[top : top + rows, left : left + columns] = picture.like(unmix(kept, mixes))
            bar.update()
    return result.reshape(picture.pixels.shape)


def _piece_shape(chosen: Filter, height: int, width: int) -> tuple[int, int]:
    """Choose sides that leave each piece's blocks where the whole picture's would be."""
    if isinstance(chosen, NonlocalFilter):  # It is slow, and small tiles keep the bar moving.
        rows, columns = (
            SQUARE * math.ceil(side / math.ceil(side / _TILE_SIDE) / SQUARE)
            for side in (height, width)
        )
        return rows, columns
    return 4 * max(_STRIP_PIXELS // (4 * width), chosen.reach), width
