"""Chapter 12: the sliding DCT and similar patches, each beside its Wiener twin, and BM3D."""

import numpy as np

import percepbook as pb
from percepbook.core.types import Image
from records.judges import Results, judge, middle

SIGMAS = 20, 35, 50
JUDGES = "PSNR", "SSIM", "MS-SSIM", "RRED"
# The method, its objective, its threshold, and the share of the true noise that it assumes.
# The last row has the best mean SSIM of a search over those two, on the book's eight samples.
OURS = {
    "Sliding DCT": ("dct", "ssim", 3, 1),
    "Sliding DCT, Wiener twin": ("dct", "mse", 3, 1),
    "Similar patches": ("nonlocal", "ssim", 3, 1),
    "Similar patches, tuned twin": ("nonlocal", "mse", 2.6, 0.96),
}
BM3D_SHARES = 1, 0.95, 0.9


def trial(picture: Image, sigma: int) -> tuple[Image, Image]:
    """Give the middle 256 × 256 pixels, and the same with noise that is not clipped."""
    x = middle(picture, 256).astype(float)
    return x, x + np.random.default_rng(sigma).normal(0, sigma, x.shape)


def bm3d(noisy: Image, sigma: float) -> Image:
    """Run its authors' BM3D, with its usual settings. On one thread it is repeatable."""
    import bm3d  # Its licence is non-commercial, so only the bench extra installs it.

    profile = bm3d.BM3DProfile()
    profile.num_threads = 1
    return np.asarray(bm3d.bm3d(noisy, sigma, profile))


def measure(picture: Image) -> Results:
    """Run the package's denoisers."""
    results = {}
    for sigma in SIGMAS:
        x, y = trial(picture, sigma)
        for label, (method, objective, threshold, share) in OURS.items():
            z = pb.denoise(
                y,
                share * sigma,
                method=method,
                objective=objective,
                threshold=threshold,
                data_range=255,
            )
            results[f"{label} at {sigma}"] = judge(x, z, *JUDGES)
    return results


def rival(picture: Image) -> Results:
    """Run BM3D on the same noisy pictures, telling it the true noise and somewhat less."""
    results = {}
    for sigma in SIGMAS:
        x, y = trial(picture, sigma)
        for share in BM3D_SHARES:
            results[f"{share} at {sigma}"] = judge(x, bm3d(y, share * sigma), *JUDGES)
    return results
