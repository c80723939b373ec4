import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage
from skimage import data

import percepbook as pb

DAMAGE = {
    "post": lambda x: 32 * np.floor(x / 32) + 16,
    "box": lambda x: ndimage.uniform_filter(x, 5, mode="mirror"),
}


@pytest.mark.parametrize(
    ("name", "damage", "options", "expected"),
    [
        ("camera", "post", {}, 0.8290845074),
        ("camera", "post", {"form": "printed"}, 0.4922587788),
        ("camera", "box", {}, 1.0964442107),
        ("camera", "box", {"subband": 4}, 0.1095793393),
        ("camera", "post", {"subband": 10}, 0.6499005325),
        ("coins", "post", {"subband": 22}, 0.9654560469),
        ("coins", "box", {}, 1.3783312763),
        ("camera", "post", {"pool": 4}, 0.5515203195),
        ("camera", "box", {"subband": 22, "pool": None}, 1.5434236811),
    ],
)
def test_reference_values(name, damage, options, expected):
    """Those of the default form were confirmed with the authors' program."""
    x = getattr(data, name)().astype(float)
    assert pb.rred(x, DAMAGE[damage](x), data_range=255, **options) == pytest.approx(
        expected, abs=1e-8
    )


@settings(max_examples=20)
@given(st.integers(72, 130), st.integers(72, 130), st.integers(2, 25), st.sampled_from([0, 0.1, 5]))
def test_symmetry_the_map_and_cancellation(camera, noisy, height, width, subband, noise):
    x, y = (picture[150 : 150 + height, 200 : 200 + width] for picture in (camera, noisy))
    options = {"subband": subband, "noise_variance": noise}
    score, change = pb.rred(x, y, **options), pb.rred_map(x, y, **options)
    assert pb.rred(x, x, **options) == 0 < score == pb.rred(y, x, **options)
    assert np.abs(change).mean() == pytest.approx(score)
    assert abs(change.mean()) == pytest.approx(pb.rred(x, y, pool=None, **options))
    pooled = pb.rred(x, y, pool=2, **options)
    assert np.abs(pb.rred_map(x, y, pool=2, **options)).mean() == pytest.approx(pooled)
    assert pooled <= score


def test_narrow_numpy_integers_are_ordinary_options(camera, noisy):
    narrow = pb.rred(camera, noisy, subband=np.int8(22), pool=np.int8(2))
    assert narrow == pb.rred(camera, noisy, subband=22, pool=2)


def test_star(camera, noisy):
    singles = [pb.rred(camera, noisy, subband=k, pool=None) for k in (4, 10, 16, 22)]
    assert pb.rred_star(camera, noisy) == pytest.approx(np.average(singles, weights=[8, 4, 2, 1]))


def test_the_scale_is_0_to_255_at_any_depth(camera, noisy):
    score = pb.rred(camera, noisy)
    assert pb.rred(camera * np.uint16(257), noisy * np.uint16(257)) == score
    assert pb.rred(camera / 255, noisy / 255, data_range=1) == pytest.approx(score)
    assert pb.rred(np.dstack([camera] * 3), np.dstack([noisy] * 3)) == score


ROW, COLUMN = np.indices((91, 77))


@pytest.mark.parametrize(
    "x", [0 * ROW, 0 * ROW + 201, ROW // 4 % 2 * 255, COLUMN // 4 % 2 * 255, ROW + COLUMN]
)
@pytest.mark.parametrize("form", ["tables", "printed"])
@pytest.mark.parametrize("noise", [0, 0.1])
def test_flat_and_striped_pictures_are_stable(x, form, noise):
    options = {"form": form, "noise_variance": noise, "data_range": 255}
    rng = np.random.default_rng(0)
    y, residue = x + rng.normal(0, 5, x.shape), rng.normal(0, 1e-10, x.shape)
    score = pb.rred(x, y, **options)
    assert 0 < score < 100
    assert pb.rred(x + residue, y, **options) == pytest.approx(score, abs=1e-6)
    assert pb.rred(x, x + 3, **options) < 1e-6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"subband": 1}, "subband"),
        ({"subband": 26}, "from 2 to 25"),
        ({"pool": 0}, "None for a single number"),
        ({"pool": 86}, "85x85 blocks"),
        ({"noise_variance": -1}, "noise_variance"),
        ({"form": "paper"}, "'printed'"),
    ],
)
def test_bad_options(camera, options, message):
    with pytest.raises(ValueError, match=message):
        pb.rred(camera, camera, **options)


@pytest.mark.parametrize("metric", [pb.rred, pb.rred_star, pb.rred_map])
def test_too_small(camera, metric):
    with pytest.raises(ValueError, match="at least 72 pixels a side"):
        metric(camera[:71], camera[:71])
