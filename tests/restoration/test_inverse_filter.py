import numpy as np

import percepbook as pb
from percepbook.restoration.inverse_filter import invert


def test_the_inverse_filters_noise_is_as_forecast():
    noise = np.random.default_rng(0).normal(0, 10, (400, 401))
    sharp, gains = invert(noise, np.array([[1, 2, 0], [0, 3, 1], [0, 1, 0]]) / 8, 10, 8)
    measured = pb.block_dct(sharp[16:-16, 16:-16]).var(axis=(0, 1))
    np.testing.assert_allclose(measured, 100 * gains, rtol=0.12)
