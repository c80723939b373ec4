"""Chapters 11 and 12: one filter for a whole picture, and the paper's local method."""

import numpy as np
from scipy import ndimage, signal

import percepbook as pb
from percepbook.core.types import Image
from records.judges import Results, judge

SIGMA = 35
JUDGES = "PSNR", "SSIM", "MS-SSIM", "RRED"
OBJECTIVES = {"Wiener": "mse", "For SSIM": "ssim"}
_BELL = signal.windows.gaussian(7, 1)
KERNEL = np.outer(_BELL, _BELL) / _BELL.sum() ** 2


def measure(picture: Image) -> Results:
    """Design each filter for MSE and for SSIM. The noise is not clipped, but the results are."""
    x = picture.astype(float)
    noise = np.random.default_rng(0).normal(0, SIGMA, x.shape)
    centred = x - x.mean()
    lags = [np.sum(centred[:, : x.shape[1] - k] * centred[:, k:]) / x.size for k in range(7)]
    problem = pb.channel_covariances(lags, [1], SIGMA, taps=7)
    designs = {"Wiener": pb.wiener_equalizer(*problem), "For SSIM": pb.ssim_equalizer(*problem)}

    results = {}
    for label, objective in OBJECTIVES.items():
        y = x.mean() + ndimage.convolve1d(centred + noise, designs[label].taps)
        as_one_window = pb.statssim([1], [[y.var()]], [np.mean(centred * y)], x.var())
        results[f"One filter: {label}"] = judge(x, y, *JUDGES) | {"StatSSIM": float(as_one_window)}

        y = pb.denoise(x + noise, SIGMA, method="local", objective=objective, data_range=255)
        results[f"Denoising: {label}"] = judge(x, y, *JUDGES)
        blurred = ndimage.convolve(x, KERNEL) + noise
        y = pb.deblur(blurred, KERNEL, SIGMA, method="local", objective=objective, data_range=255)
        results[f"Deblurring: {label}"] = judge(x, y, *JUDGES)
    return results
