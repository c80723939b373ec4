"""The paper's method against a slow transcription, one window at a time."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft, linalg, ndimage

import percepbook as pb
from percepbook.restoration.local import window_covariances


def unwrapped(u, v, lag):
    u, v = u.ravel() - u.mean(), v.ravel() - v.mean()
    return u[: u.size - lag] @ v[lag:] / u.size


@given(st.integers(2, 7), st.integers(0, 6), st.integers(0, 6), st.integers(1, 3))
def test_window_covariances(size, extra_rows, extra_columns, stride):
    u, v = np.random.default_rng(0).uniform(0, 255, (2, size + extra_rows, size + extra_columns))
    found = window_covariances(u, v, size, range(size), stride)
    assert found.shape == (extra_rows // stride + 1, extra_columns // stride + 1, size)
    for i, j, lag in np.ndindex(found.shape):
        window = np.s_[i * stride : i * stride + size, j * stride : j * stride + size]
        assert found[i, j, lag] == pytest.approx(unwrapped(u[window], v[window], lag), abs=1e-7)


@pytest.mark.parametrize("objective", ["ssim", "mse"])
@pytest.mark.parametrize("is_blurred", [False, True])
@pytest.mark.filterwarnings("ignore:c_xy explains")  # Estimates often do.
def test_the_papers_method(y, objective, is_blurred):
    options = {"method": "local", "objective": objective, "taps": 5, "window": 9, "data_range": 255}
    kernel = np.outer([1, 2, 1], [1, 3, 1]) / 20
    ours = (
        pb.deblur(y, kernel, 20, floor=0.2, **options)
        if is_blurred
        else pb.denoise(y, 20, **options)
    )
    padded, lags = np.pad(y, 4, "symmetric"), [2, 1, 0, 1, 2]
    for i, j in np.ndindex(7, 8):
        window = padded[4 * i : 4 * i + 9, 4 * j : 4 * j + 9]
        c_yy = np.array([unwrapped(window, window, lag) for lag in range(5)])
        if is_blurred:
            seen = np.maximum(np.abs(fft.fft2(window - window.mean())) ** 2 / 81 - 400, 0)
            source = seen / np.maximum(np.abs(fft.fft2(kernel, (9, 9))) ** 2, 0.2)
            a, b = (fft.ifft2(np.sqrt(power), norm="ortho").real for power in (source, seen))
            c_xy, var_x = np.array([np.mean(a * np.roll(b, lag, 1)) for lag in lags]), a.var()
        else:
            c_xy = c_yy[lags]
            c_xy[2] = var_x = max(c_yy[0] - 400, 0)
        design = pb.ssim_equalizer if objective == "ssim" else pb.wiener_equalizer
        taps = design(linalg.toeplitz(c_yy), c_xy, var_x).taps
        expected = window.mean() + taps @ (window[4, 2:7] - window.mean())
        assert ours[4 * i, 4 * j] == pytest.approx(expected, abs=1e-4)


def test_the_repair_turns_a_loss_into_a_gain():
    x = pb.sample("chelsea")
    noisy = pb.distort(x, "noise", 35)

    def gain(repair):
        ssim, mse = (
            pb.ssim(x, pb.denoise(noisy, 35, method="local", objective=objective, repair=repair))
            for objective in ("ssim", "mse")
        )
        return ssim - mse

    assert gain(repair=False) < 0 < gain(repair=True)


def test_the_repair_undoes_a_one_sided_blur(camera):
    x, kernel = camera[100:220, 200:320], np.array([[0, 0, 0, 0.2, 0.3, 0.5, 0]])
    blurred = ndimage.convolve(x, kernel)
    right, wrong = (
        pb.deblur(blurred, k, 2, method="local", repair=True) for k in (kernel, kernel[:, ::-1])
    )
    assert pb.mse(x, right) < pb.mse(x, blurred) / 2 < pb.mse(x, wrong) / 4
