import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import fft

import percepbook as pb


def test_coder_against_a_search_for_the_nearest_level(camera):
    x, rate = camera[100:164, 200:264].astype(float), np.arange(64) % 6
    coefficients = fft.dctn(x.reshape(8, 8, 8, 8), axes=(1, 3), norm="ortho")
    for k, bits in enumerate(rate):
        values = coefficients[:, k // 8, :, k % 8]
        support = values.std() * pb.optimal_support("laplacian", bits)
        levels = values.mean() + np.linspace(-support, support, 2 ** (bits + 1) + 1)[1::2]
        values[:] = levels[np.abs(values[..., None] - levels).argmin(axis=-1)]
    expected = fft.idctn(coefficients, axes=(1, 3), norm="ortho").reshape(64, 64)
    np.testing.assert_allclose(pb.quantize_image(x, rate, data_range=255), expected, atol=1e-9)


@settings(max_examples=25)
@given(
    st.integers(1, 30),
    st.integers(1, 30),
    st.sampled_from([(), (1,), (3,)]),
    st.sampled_from([np.uint8, bool]),
)
def test_sixteen_bits_lose_nothing_at_any_size(height, width, channels, dtype):
    x = np.random.default_rng(0).integers(0, 256, (height, width, *channels)).astype(dtype)
    np.testing.assert_array_equal(pb.quantize_image(x, [16] * 64), x, strict=True)
    assert pb.predict_ssim(x, [16] * 64) == pytest.approx(1, abs=1e-5)


def test_depth_and_colour_change_nothing(camera):
    x, rate = camera[100:201, 200:299], np.repeat([5, 1, 1, 1], 16)
    y = pb.quantize_image(x, rate)
    rgb = np.dstack([x] * 3)
    np.testing.assert_array_equal(pb.quantize_image(rgb, rate.reshape(8, 8)), np.dstack([y] * 3))
    deep = x.astype(np.uint16) * 257
    assert np.abs(pb.quantize_image(deep, rate) / 257 - y).max() <= 0.51
    predicted = pb.predict_ssim(x, rate)
    assert pb.predict_ssim(deep, rate) == pb.predict_ssim(rgb, rate) == predicted
    assert pb.predict_ssim(x / 255, rate, data_range=1) == pytest.approx(predicted)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: pb.quantize_image(x, [5, 1, 1, 1]), "64 entries"),
        (lambda x: pb.predict_ssim(x, [-1] * 64), "whole numbers of bits"),
        (lambda x: pb.predict_ssim(x, [1] * 64, bins=0), "bins"),
        (lambda x: pb.predict_ssim(x / 255, [1] * 64), "data_range"),
        (lambda x: pb.allocate_bits(x, -1), "budget"),
        (lambda x: pb.allocate_bits(x, 12.5), "budget"),
        (lambda x: pb.allocate_bits(x, 1025), "only 1024"),
        (lambda x: pb.allocate_bits(x, 100, method="groups"), "multiple of 16"),
        (lambda x: pb.allocate_bits(x, 128, method="best"), "method must be one of"),
    ],
)
def test_errors(camera, call, message):
    with pytest.raises(ValueError, match=message):
        call(camera)
