"""Chapter 12's controls: the paper's local filters, given the clean picture's statistics."""

import numpy as np
from scipy import linalg, ndimage

import percepbook as pb
from percepbook.core.types import Floats, Image
from percepbook.metrics.ssim import C1, C2
from percepbook.restoration.local import window_covariances
from percepbook.restoration.statssim import structure_optimum
from records.denoisers import trial
from records.judges import Results, judge

SIGMA = 35


def design(x: Floats, y: Floats, *, is_rescaled: bool) -> tuple[dict[str, Floats], Floats]:
    """Give each pixel's seven taps and offset for each objective, and its overlap weight."""
    padded = np.pad(x, 7, "symmetric")
    r = window_covariances(padded, padded, 15, range(7))
    if is_rescaled:
        mean, square = (ndimage.gaussian_filter(each, 1.5) for each in (x, x**2))
        r *= np.maximum(square - mean**2, 0)[..., None] / (r[..., :1] + 1e-6)
    c = r[..., [3, 2, 1, 0, 1, 2, 3]]
    k = r[..., linalg.toeplitz(range(7))] + SIGMA**2 * np.eye(7)
    wiener = np.linalg.solve(k, c[..., None])[..., 0]
    variance, explained = r[..., :1], np.sum(wiener * c, axis=-1, keepdims=True)
    gamma = structure_optimum(explained, variance)
    mean = box(y)
    both = {"Wiener": wiener, "For SSIM": wiener / gamma}
    filters = {label: np.dstack([g, mean * (1 - g.sum(axis=-1))]) for label, g in both.items()}
    return filters, gamma / (variance + explained / gamma**2 + C2)


def apply(filters: Floats, y: Floats) -> Floats:
    """Filter each pixel by its own taps."""
    rows = np.lib.stride_tricks.sliding_window_view(np.pad(y, ((0, 0), (3, 3)), "symmetric"), 7, 1)
    return np.asarray(np.sum(filters[..., :7] * rows, axis=-1) + filters[..., 7])


def in_boxes(x: Floats, z: Floats) -> Floats:
    """Give SSIM in every 15 × 15 box that fits."""
    mx, mz, xx, zz, xz = (box(each)[7:-7, 7:-7] for each in (x, z, x * x, z * z, x * z))
    luminance = (2 * mx * mz + C1) / (mx**2 + mz**2 + C1)
    return np.asarray(luminance * (2 * (xz - mx * mz) + C2) / (xx + zz - mx**2 - mz**2 + C2))


def box(values: Floats) -> Floats:
    """Average over 15 × 15 pixels."""
    return np.asarray(ndimage.uniform_filter(values, 15, axes=(0, 1)))


def measure(picture: Image) -> Results:
    """Vary which pixels a filter serves, and the window that scores it."""
    x, y = trial(picture, SIGMA)
    (boxed, weight), (rescaled, _) = (design(x, y, is_rescaled=each) for each in (False, True))
    own_tile = (np.arange(len(x)) // 15 * 15 + 7).clip(max=len(x) - 1)
    variance = box(x**2) - box(x) ** 2
    is_beside_busier = (box(variance) > 1.5 * variance)[7:-7, 7:-7]
    results = {}
    for label, filters in boxed.items():
        ways = {
            "Centre only": filters,
            "Tiles": filters[np.ix_(own_tile, own_tile)],
            "Shared": box(filters),
            "Weighted": box(weight * filters) / box(weight),
            "Rescaled": rescaled[label],
        }
        for way, chosen in ways.items():
            z = apply(chosen, y)
            boxes = in_boxes(x, z)
            results[f"{way}: {label}"] = judge(x, z, "SSIM") | {
                "Every box": boxes.mean(),
                "The tiles": boxes[::15, ::15].mean(),
                "Boxes beside busier ones": boxes[is_beside_busier].mean(),
                "The other boxes": boxes[~is_beside_busier].mean(),
            }
        objective = "mse" if label == "Wiener" else "ssim"
        z = pb.denoise(y, SIGMA, method="local", repair=True, objective=objective, data_range=255)
        results[f"Repaired: {label}"] = judge(x, z, "SSIM", "MS-SSIM", "RRED")
    return results
