import numpy as np
import pytest
from skimage.restoration import estimate_sigma

import percepbook as pb


def test_plain_bars_do_not_hide_the_noise(noisy):
    boxed = np.pad(noisy[:100, :100], ((90, 90), (0, 30)))
    assert pb.estimate_noise(boxed) == pytest.approx(15, rel=0.08)
    assert pb.estimate_noise(np.pad(np.ones((30, 30), bool), 20)) == pytest.approx(0, abs=1e-9)


def test_the_noise_estimate(camera):
    y = pb.distort(camera / 255, "noise", 0.1, data_range=1)
    estimate = pb.estimate_noise(y, data_range=1)
    assert estimate == pytest.approx(estimate_sigma(y), rel=0.02)
    assert estimate == pytest.approx(0.1, rel=0.05)
    small = y[:64, :64]
    given_it = pb.denoise(small, pb.estimate_noise(small, data_range=1), data_range=1)
    np.testing.assert_allclose(pb.denoise(small, data_range=1), given_it, atol=1e-6)
