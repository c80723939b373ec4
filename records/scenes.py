"""Chapters 4 and 9: heavy tails, the scale that explains them, and damage seen with no original."""

import numpy as np
from scipy import ndimage, stats

import percepbook as pb
from percepbook.core.types import Floats, Image
from records.judges import Results

DAMAGE = {
    "Clean": ("noise", 0),
    "Noise of 20": ("noise", 20),
    "Noise of 5": ("noise", 5),
    "Blur of 2": ("blur", 2),
    "Blur of 0.7": ("blur", 0.7),
    "JPEG": ("jpeg", 8),
}


def normalised_variance(picture: Image) -> float:
    """Take each pixel's local mean away, divide by its local deviation, and find the variance."""
    x = picture.astype(float)
    mean, square = (ndimage.gaussian_filter(each, 7 / 6) for each in (x, x**2))
    return float(np.var((x - mean) / (np.sqrt(np.abs(square - mean**2)) + 1)))


def kurtosis(values: Floats) -> float:
    """Give the kurtosis about zero."""
    return float(np.mean(values**4) / np.mean(values**2) ** 2)


def measure(x: Image) -> Results:
    """Measure the DCT's tails, subband 16's, and the one statistic that needs no original."""
    ac = pb.block_dct(x).reshape(-1, 64)[:, 1:]
    squares = ac**2 / ac.var(axis=0)
    activity = np.sqrt((squares.sum(axis=1, keepdims=True) - squares) / 62 + 1e-4)
    band = pb.steerable_pyramid(x, [16])[16]
    scales = pb.fit_scale_mixture(band).scales.repeat(3, axis=0).repeat(3, axis=1)
    divided = band[: len(scales), : scales.shape[1]] / np.sqrt(scales + 1e-9)
    return {
        "DCT": {
            "As it is": float(np.median(stats.kurtosis(ac, fisher=False))),
            "Divided": float(np.median(stats.kurtosis(ac / activity, fisher=False))),
        },
        "Subband 16": {"As it is": kurtosis(band), "Divided": kurtosis(divided)},
        "Normalised variance": {
            name: normalised_variance(pb.distort(x, *how)) for name, how in DAMAGE.items()
        },
    }
