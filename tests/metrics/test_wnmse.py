import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import percepbook as pb


def posterized(x):
    return x // 16 * 16 + 8


def test_reference_values(camera):
    """From an independent implementation, to four decimals."""
    x, rolled, part = camera, np.roll(camera, 1, axis=1), camera[:301, :451]
    flat = np.full((64, 64), 100, np.uint8)
    found = {
        41.0604: pb.wnmse(x, posterized(x), wavelet="haar"),
        39.9359: pb.wnmse(x, posterized(x), wavelet="db4"),
        37.5304: pb.wnmse(x, posterized(x)),
        38.5275: pb.wnmse(posterized(x), x),
        17.7239: pb.wnmse(x, rolled, wavelet="haar"),
        14.7425: pb.wnmse(x, rolled),
        34.0623: pb.wnmse(part, posterized(part)),
        98.9279: pb.wnmse(flat, flat + 1),
    }
    assert list(found.values()) == pytest.approx(list(found), abs=1e-4)


def test_one_block_by_hand():
    # Haar's a, h, v and d are 10, -4, -2 and 0 for x, and 11, -5, -3 and 1 for y.
    x, y = np.uint8([[2, 4], [6, 8]]), np.uint8([[2, 4], [6, 10]])
    loss = 2**0.5 / 100 + 1 / 16 + 1 / 4 + 2**-0.5 * 1
    assert pb.wnmse(x, y, wavelet="haar", levels=1) == pytest.approx(20 * np.log10(100 / loss))


@given(
    st.integers(24, 60), st.integers(24, 60), st.sampled_from(pb.WAVELETS), st.integers(1, 4),
    st.floats(0.1, 0.9),
)  # fmt: skip
def test_a_gain_costs_the_same_in_every_band(height, width, wavelet, levels, gain):
    x = np.random.default_rng(0).uniform(0, 1, (height, width))
    options = {"wavelet": wavelet, "levels": levels, "data_range": 1}
    bands = pb.wnmse_by_band(x, gain * x, **options).values()
    assert [band.nmse for band in bands] == pytest.approx([(1 - gain) ** 2] * (3 * levels + 1))
    total = sum(band.weight for band in bands)
    assert [band.share for band in bands] == pytest.approx([band.weight / total for band in bands])
    score = 20 * np.log10(100 / total / (1 - gain) ** 2)
    assert pb.wnmse(x, gain * x, **options) == pytest.approx(score)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (2, 3), (7, 1)])
@pytest.mark.parametrize("wavelet", pb.WAVELETS)
def test_tiny_pictures(shape, wavelet):
    x = np.random.default_rng(0).integers(1, 200, shape, np.uint8)
    assert pb.wnmse(x, x, wavelet=wavelet, levels=6) == np.inf
    assert np.isfinite(pb.wnmse(x, x + 9, wavelet=wavelet, levels=6))


def test_one_changed_pixel_in_a_flat_picture_costs_each_empty_band_1():
    x = np.full((64, 64), 100, np.uint8)
    y = x.copy()
    y[20, 30] += 1
    assert [band.nmse for band in pb.wnmse_by_band(x, y).values()][1:] == [1] * 9
    assert {band.share for band in pb.wnmse_by_band(x, x).values()} == {0}


@pytest.mark.parametrize("name", ["camera", "coffee", "chelsea"])
def test_deleting_level_1_scores_the_same_on_any_picture(name):
    x = pb.sample(name)
    bands = pb.wavelet_transform(x)
    blurred = bands.replace(h1=0, v1=0, d1=0)
    assert pb.wnmse_of_subbands(bands, blurred) == pytest.approx(31.35, abs=0.001)
    assert pb.wnmse(x, blurred.inverse(), data_range=255) == pytest.approx(31.35, abs=0.001)


def test_brightening_is_nearly_free(camera):
    assert pb.wnmse(camera, pb.distort(camera, "shift", 20)) > 45
    assert pb.wnmse(camera, camera + 20.0, data_range=255) == pytest.approx(53.65, abs=0.005)


def test_depth_and_colour_follow_the_input_rules():
    x = pb.sample("chelsea", color=True)
    y = pb.distort(x, "noise", 10)
    a, b = pb.luma(x), pb.luma(y)
    assert pb.wnmse(x, y) == pb.wnmse(a, b) == pb.wnmse(a * np.uint16(257), b * np.uint16(257))
    assert pb.wnmse(a / 255, b / 255, data_range=1) == pytest.approx(pb.wnmse(a, b))


def test_subbands_must_match(camera):
    bands = pb.wavelet_transform(camera)
    for options in ({"wavelet": "haar"}, {"levels": 2}):
        with pytest.raises(ValueError, match="transform both alike"):
            pb.wnmse_of_subbands(bands, pb.wavelet_transform(camera, **options))
    with pytest.raises(ValueError, match="wavelet_transform"):
        pb.wnmse_of_subbands(camera, camera)
