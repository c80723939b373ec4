import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import percepbook as pb


def space_domain(x, y, size):
    scores = np.empty((x.shape[0] // size, x.shape[1] // size))
    for i, j in np.ndindex(scores.shape):
        a, b = (p[i * size : (i + 1) * size, j * size : (j + 1) * size].ravel() for p in (x, y))
        (va, cov), (_, vb) = np.cov(a, b)
        ma, mb = a.mean(), b.mean()
        luminance = (2 * ma * mb + 6.5025) / (ma**2 + mb**2 + 6.5025)
        scores[i, j] = luminance * (2 * cov + 58.5225) / (va + vb + 58.5225)
    return scores


@given(st.integers(2, 17), st.integers(17, 40), st.integers(17, 40), st.integers(0, 999))
def test_equals_the_space_domain(size, height, width, seed):
    x, y = np.random.default_rng(seed).integers(0, 256, (2, height, width), dtype=np.uint8)
    expected = space_domain(x, y, size).mean()
    assert pb.dct_ssim(x, y, block_size=size) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("size", [8, 13, 512])
def test_map_of_a_picture_with_several_strips(size, camera, noisy):
    x, y = (np.tile(p, (2, 2))[:701, :523] for p in (camera, noisy))
    result = pb.dct_ssim_map(x, y, block_size=size)
    np.testing.assert_allclose(result, space_domain(x, y, size), rtol=0, atol=1e-12)


@pytest.mark.parametrize(("size", "message"), [(1, "at least 2"), (8.0, "integer"), (600, "600")])
def test_bad_block_size(size, message, camera):
    with pytest.raises(ValueError, match=message):
        pb.dct_ssim(camera, camera, block_size=size)
