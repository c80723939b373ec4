"""Slow, plain forms of what the package computes, and random pictures to try them on."""

import numpy as np
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal
from skimage import metrics

GAUSSIAN = signal.windows.gaussian(11, 1.5)


def scikit_ssim(x, y, **options):
    return metrics.structural_similarity(
        x, y, gaussian_weights=True, use_sample_covariance=False, data_range=255, **options
    )


def by_definition(x, y, taps=GAUSSIAN, c1=6.5025, c2=58.5225):
    """The three components, with each window's mean removed before squaring."""
    weights = np.outer(taps, taps) / taps.sum() ** 2
    x, y = (sliding_window_view(np.asarray(p, float), weights.shape) for p in (x, y))

    def mean(values):
        return np.tensordot(values, weights)

    mx, my = mean(x), mean(y)
    x, y = x - mx[..., None, None], y - my[..., None, None]
    sx, sy = np.sqrt(mean(x * x)), np.sqrt(mean(y * y))
    return (
        (2 * mx * my + c1) / (mx**2 + my**2 + c1),
        (2 * sx * sy + c2) / (sx**2 + sy**2 + c2),
        (mean(x * y) + c2 / 2) / (sx * sy + c2 / 2),
    )


def matlab_shrink(x, factor):
    origin = -1 if factor % 2 == 0 else 0
    return ndimage.uniform_filter(x.astype(float), factor, origin=origin)[::factor, ::factor]


@st.composite
def pairs(draw, largest=40):
    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    shape = draw(st.tuples(*[st.integers(11, largest)] * 2))
    x = rng.uniform(0, 255) + draw(st.sampled_from([0.5, 5, 60])) * rng.normal(size=shape)
    y = draw(st.sampled_from([1, 0.5, -1])) * (x - x.mean()) + rng.normal(128, 3, shape)
    return x, y


C2 = 58.5225


def gamma(explained, variance):
    return np.roots([variance + C2, -C2, -explained]).real.max()
