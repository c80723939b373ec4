import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import percepbook as pb


@given(
    st.integers(11, 30), st.integers(11, 30), st.sampled_from([1, 255, 4095]), st.integers(0, 99)
)
def test_equals_finite_differences_in_any_direction(height, width, data_range, seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, data_range, (height, width))
    y = 0.6 * x + rng.uniform(0, 0.2 * data_range, x.shape)
    gradient, corner = pb.ssim_gradient(x, y, data_range=data_range), np.zeros(x.shape)
    corner[1, -2] = 1
    for direction in (rng.normal(size=x.shape), corner):
        step = 1e-5 * data_range * direction
        up, down = (pb.ssim(x, y + sign * step, data_range=data_range) for sign in (1, -1))
        assert np.sum(gradient * step) == pytest.approx((up - down) / 2, rel=1e-5, abs=1e-14)


def test_is_zero_at_the_summit(camera):
    assert np.abs(pb.ssim_gradient(camera, camera)).max() < 1e-15
