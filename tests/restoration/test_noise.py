import numpy as np
import pytest
from PIL import Image, ImageDraw
from skimage.restoration import estimate_sigma

import percepbook as pb


def test_plain_bars_do_not_hide_the_noise(noisy):
    boxed = np.pad(noisy[:100, :100], ((90, 90), (0, 30)))
    assert pb.estimate_noise(boxed) == pytest.approx(15, rel=0.08)
    with pytest.warns(UserWarning, match="almost no noise"):
        assert pb.estimate_noise(np.pad(np.ones((30, 30), bool), 20)) == pytest.approx(0, abs=1e-9)


def test_the_noise_estimate(camera):
    y = pb.distort(camera / 255, "noise", 0.1, data_range=1)
    estimate = pb.estimate_noise(y, data_range=1)
    assert estimate == pytest.approx(estimate_sigma(y), rel=0.02)
    assert estimate == pytest.approx(0.1, rel=0.05)
    small = y[:64, :64]
    given_it = pb.denoise(small, pb.estimate_noise(small, data_range=1), data_range=1)
    np.testing.assert_allclose(pb.denoise(small, data_range=1), given_it, atol=1e-6)


ROWS, COLUMNS = np.indices((512, 512))
OBJECTS = {
    "disc": np.hypot(ROWS - 256, COLUMNS - 256) < 60,
    "thin ring": np.abs(np.hypot(ROWS - 256, COLUMNS - 256) - 150) < 6,
    "chequers": (ROWS // 8 + COLUMNS // 8) % 2 == 0,
    "slanting stripes": (ROWS + COLUMNS) % 40 < 14,
}


@pytest.mark.parametrize("shape", OBJECTS)
@pytest.mark.parametrize("ground", [0, 128, 255, COLUMNS // 2], ids=["0", "128", "255", "ramp"])
def test_a_plain_ground_of_any_shape_is_left_out(shape, ground):
    y = np.where(OBJECTS[shape], pb.distort(pb.sample("moon"), "noise", 15), ground)
    assert pb.estimate_noise(y, data_range=255) == pytest.approx(15, rel=0.1)


@pytest.mark.parametrize(("gain", "offset"), [(1.8, 0), (1, -150)])
def test_clipped_regions_are_left_out(camera, gain, offset):
    y = gain * camera.astype(float) + offset + np.random.default_rng(0).normal(0, 15, camera.shape)
    assert pb.estimate_noise(y.clip(0, 255), data_range=255) == pytest.approx(15, rel=0.1)


def test_the_edges_of_a_drawing_are_not_noise_and_the_caller_is_told():
    page = Image.new("L", (400, 300), 255)
    ImageDraw.Draw(page).multiline_text((5, 5), ("Sphinx of black quartz. " * 4 + "\n") * 8)
    for call in (pb.estimate_noise, pb.denoise):
        with pytest.warns(UserWarning, match="almost no noise") as caught:
            call(np.array(page))
        assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("own_share", [0, 0.3, 1])
def test_colour_is_denoised_as_if_given_the_estimate(camera, own_share):
    tint, rng = np.array([1, 0.9, 0.7]), np.random.default_rng(0)
    x = camera[100:228, 200:328, None] * tint
    shared, own = rng.normal(0, 15, (128, 128, 1)) * tint, rng.normal(0, 15, x.shape)
    y = x + np.sqrt(1 - own_share) * shared + np.sqrt(own_share) * own
    restored = pb.denoise(y, data_range=255)
    given_it = pb.denoise(y, pb.estimate_noise(y, data_range=255), data_range=255)
    np.testing.assert_array_equal(restored, given_it)
    assert pb.psnr(x, restored, data_range=255) > 31


def test_one_bit_of_colour_changes_next_to_nothing(noisy):
    grey = np.dstack([noisy[100:228, 200:328]] * 3)
    touched = grey.copy()
    touched[3, 3, 0] ^= 1
    assert pb.psnr(pb.denoise(grey, 15), pb.denoise(touched, 15)) > 55
