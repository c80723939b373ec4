"""What the experiments on pictures share."""

from collections.abc import Callable
from functools import partial

import percepbook as pb
from percepbook.core.types import Image

# One picture's results: for each method, each thing measured.
Results = dict[str, dict[str, float]]

JUDGES: dict[str, Callable[..., float]] = {
    "PSNR": pb.psnr,
    "Block SSIM": pb.dct_ssim,
    "SSIM": pb.ssim,
    "SSIM, downsampled": partial(pb.ssim, downsample=True),
    "MS-SSIM": pb.ms_ssim,
    "RRED": pb.rred,
}


def judge(x: Image, y: Image, *names: str) -> dict[str, float]:
    """Score a result as a screen would show it, by the named judges or by them all."""
    shown = y.clip(0, 255)
    return {name: JUDGES[name](x, shown, data_range=255) for name in names or JUDGES}


def middle(x: Image, side: int) -> Image:
    """Cut a square from the middle of a picture."""
    top, left = ((length - side) // 2 for length in x.shape)
    return x[top : top + side, left : left + side]
