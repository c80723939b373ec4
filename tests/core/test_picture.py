"""The input rules, tried through every metric."""

import numpy as np
import PIL.Image
import pytest

import percepbook as pb

METRICS = [pb.psnr, pb.ssim, pb.ms_ssim, pb.uqi, pb.dct_ssim]
every_metric = pytest.mark.parametrize("metric", [pb.mse, *METRICS])
unitless_metric = pytest.mark.parametrize("metric", METRICS)
GOOD = np.zeros((200, 200))


def holding(value):
    picture = GOOD.copy()
    picture[77, 5] = value
    return picture


@every_metric
@pytest.mark.parametrize(
    ("test", "message"),
    [
        (np.zeros((200, 201)), "must be equal: crop"),
        (np.zeros((200, 200, 3)), "must be equal: take luma"),
        (holding(np.nan), "NaN or infinity"),
        (holding(-np.inf), "NaN or infinity"),
        (np.zeros((0, 200)), "empty"),
        (np.zeros((3, 200, 200)), "channels first"),
        (np.zeros((200, 200, 4)), "alpha"),
        (np.zeros(200), "one picture"),
        (np.zeros((2, 200, 200, 3)), "one picture"),
        (GOOD.astype(complex), "real numbers"),
        (None, "real numbers"),
        ("photo.png", "read_image"),
        (PIL.Image.new("P", (200, 200)), "neither grey levels nor RGB"),
    ],
)
def test_bad_pictures_are_named(metric, test, message):
    with pytest.raises(ValueError, match=message):
        metric(GOOD, test, data_range=1)


@every_metric
@pytest.mark.parametrize("data_range", [0, -1, np.nan, np.inf, "255", True])
def test_bad_range(metric, data_range):
    with pytest.raises(ValueError, match="data_range must be"):
        metric(GOOD, GOOD, data_range=data_range)


@pytest.mark.parametrize("dtype", ["f4", "f8", "i1", "i2", "i8", "u4"])
def test_other_types_need_a_range(dtype):
    with pytest.raises(ValueError, match="pass data_range"):
        pb.mse(GOOD.astype(dtype), GOOD.astype(dtype))


def test_bytes_against_unit_floats_is_refused(camera):
    with pytest.raises(ValueError, match="same scale"):
        pb.ssim(camera, camera / 255, data_range=1)


@unitless_metric
def test_depth_and_layout_do_not_matter(metric, camera, noisy):
    expected = pytest.approx(metric(camera, noisy), abs=1e-10)
    deep = [picture.astype(np.uint16) * 257 for picture in (camera, noisy)]
    assert metric(*deep) == expected
    assert metric(camera, deep[1].astype(">u2")) == expected
    assert metric(camera / 255, noisy / 255, data_range=1) == expected
    assert metric(camera, noisy.astype(np.float32), data_range=255) == expected
    assert metric(np.asfortranarray(camera), noisy.repeat(2, axis=1)[:, ::2]) == expected
    assert metric(camera[..., None], PIL.Image.fromarray(noisy)) == expected


@unitless_metric
def test_bool_has_range_one(metric, camera, noisy):
    x, y = camera > 100, noisy > 100
    assert metric(x, y) == pytest.approx(metric(x * 255, y * 255, data_range=255))


def test_mse_is_in_the_callers_units(camera, noisy):
    error = np.mean((camera.astype(float) - noisy) ** 2)
    assert pb.mse(camera, noisy) == pytest.approx(error)
    assert pb.mse(camera / 255, noisy / 255, data_range=1) == pytest.approx(error / 255**2)


@every_metric
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_colour_is_scored_on_luma(metric, dtype):
    x = pb.sample("chelsea", color=True).astype(dtype)
    y = pb.distort(x, "noise", 10, data_range=255)
    grey = [picture @ np.array([0.298936, 0.587043, 0.114021]) for picture in (x, y)]
    if dtype is np.uint8:
        grey = np.round(grey)
    assert metric(x, y, data_range=255) == pytest.approx(metric(*grey, data_range=255), rel=1e-7)
