"""Chapter 3: which coefficients to keep, scoring a JPEG file, and the blind spot at the grid."""

import tempfile
from pathlib import Path

import numpy as np
import PIL.Image

import percepbook as pb
from percepbook.core.types import Image
from percepbook.metrics.ssim import C2
from records.judges import Results, judge

KEPT = 3
DAMAGE = {
    "JPEG, quality 50": ("jpeg", 1),
    "JPEG, quality 10": ("jpeg", 5),
    "JPEG, quality 5": ("jpeg", 10),
    "Noise of 10": ("noise", 10),
}


def measure(x: Image) -> Results:
    """Run the three experiments."""
    results = {}
    blocks = pb.block_dct(x)
    whole = x[: 8 * blocks.shape[0], : 8 * blocks.shape[1]]
    squares = blocks.reshape(-1, 64) ** 2
    relative = squares / (2 * squares[:, 1:].sum(axis=1, keepdims=True) + 63 * C2)
    for rule, priority in {"Largest": squares, "Largest for their block": relative}.items():
        least = np.sort(priority[:, 1:].round(9), axis=None)[-KEPT * len(priority)]
        is_kept = (priority.round(9) >= least) | (np.arange(64) == 0)
        results[rule] = judge(whole, pb.block_idct(blocks * is_kept.reshape(blocks.shape)))

    for label, (kind, strength) in DAMAGE.items():
        y = pb.distort(x, kind, strength)
        # Both leave out the frame. Some pictures have a dark line there, which masks damage.
        results[label] = {
            "On the grid": pb.dct_ssim(x[8:-8, 8:-8], y[8:-8, 8:-8]),
            "Off the grid": pb.dct_ssim(x[12:-4, 12:-4], y[12:-4, 12:-4]),
        }

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.jpg")
        for quality in (5, 10, 30, 70):
            PIL.Image.fromarray(x).save(path, quality=quality)
            results[f"File of quality {quality}"] = {
                "From the file": pb.jpeg_ssim(x, path),
                "From the pixels": pb.dct_ssim(x, pb.read_image(path)),
            }
    return results
