import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import percepbook as pb
from percepbook.restoration import strips

SOFT = np.outer([1, 4, 6, 4, 1], [1, 4, 6, 4, 1]) / 256
METHODS = [{}, {"method": "local"}, {"method": "local", "repair": True}]


NONLOCAL = {"method": "nonlocal"}
TASKS = [(is_blurred, each) for is_blurred in (False, True) for each in METHODS] + [
    (False, NONLOCAL)
]
is_noiseless = pytest.mark.filterwarnings("ignore:almost no noise")


def restore(image, sigma, is_blurred, **options):
    return (
        pb.deblur(image, SOFT, sigma, **options)
        if is_blurred
        else pb.denoise(image, sigma, **options)
    )


@is_noiseless
@given(
    shape=st.tuples(st.integers(1, 30), st.integers(1, 30)),
    channels=st.sampled_from([(), (1,), (3,)]),
    dtype=st.sampled_from(["u1", "u2", "f4", "i8", "?"]),
    sigma=st.sampled_from([None, 0, 1e-30, 0.4, 1e200]),
    task=st.sampled_from(TASKS),
)
def test_any_picture_keeps_its_form(shape, channels, dtype, sigma, task):
    is_blurred, options = task
    x = np.random.default_rng(0).integers(0, 2, shape + channels).astype(dtype)
    x.flags.writeable = False
    y = restore(x, sigma, is_blurred, data_range=1, **options)
    assert (y.shape, y.dtype, np.isfinite(y).all()) == (x.shape, x.dtype, True)


@is_noiseless
@pytest.mark.parametrize(("is_blurred", "options"), TASKS)
@pytest.mark.parametrize("sigma", [None, 0, 20])
def test_flat_pictures_stay_flat(options, is_blurred, sigma):
    x = np.full((20, 33, 3), [0.1, 0.7, 0.35])
    np.testing.assert_allclose(restore(x, sigma, is_blurred, data_range=1, **options), x, atol=1e-6)


def test_the_papers_options_do_not_bind_other_methods(noisy):
    y = noisy[:30, :30]
    np.testing.assert_array_equal(pb.denoise(y, 5, window=5), pb.denoise(y, 5))


def test_no_noise_and_no_blur_change_nothing(camera):
    x = camera[:60, 200:290]
    np.testing.assert_array_equal(pb.denoise(x, 0), x)
    np.testing.assert_array_equal(pb.deblur(x, [[1]], 0), x)


@pytest.mark.parametrize("is_blurred", [False, True])
def test_sigma_is_in_the_pictures_units(noisy, is_blurred):
    y = noisy[100:160, 200:280]
    expected = restore(y.astype(float), 15, is_blurred, data_range=255)
    unit = restore(y / 255, 15 / 255, is_blurred, data_range=1)
    deep = restore(y * np.uint16(257), 15 * 257, is_blurred)
    np.testing.assert_allclose(255 * unit, expected, atol=0.05)
    np.testing.assert_allclose(deep / 257, expected.clip(0, 255), atol=0.05)


def test_colour_stays_colour_and_grey_saved_as_colour_is_grey(noisy):
    x = pb.sample("astronaut", color=True)[:200, 100:300]
    y = pb.distort(x, "noise", 20)
    for restored in (pb.denoise(y, 20), pb.denoise(y)):
        assert min(pb.psnr(x[..., k], restored[..., k]) for k in range(3)) > 30
    grey = noisy[:50, :50]
    np.testing.assert_array_equal(
        pb.denoise(np.dstack([grey] * 3), 15), np.dstack([pb.denoise(grey, 15)] * 3)
    )


@pytest.mark.parametrize(
    "kernel", [np.eye(9), np.ones((1, 8)), np.triu(np.ones((4, 6))), np.ones((7, 7))], ids=np.shape
)
def test_deblurs_any_kernel_right_up_to_real_edges(kernel):
    scene = pb.sample("astronaut").astype(float)
    view = np.s_[60:220, 150:330]
    blurred = ndimage.convolve(scene, kernel / kernel.sum())
    alone = pb.deblur(blurred[view], kernel, 1, data_range=255)
    with_surroundings = pb.deblur(blurred, kernel, 1, data_range=255)[view]
    before, ours, best = ((y - scene[view]) ** 2 for y in (blurred[view], alone, with_surroundings))
    is_rim = np.pad(np.zeros((140, 160), bool), 10, constant_values=True)
    assert ours[is_rim].mean() < before[is_rim].mean() / 2
    # Some light fell outside the picture, and is lost. Mirroring the edges would give up to 9 here.
    assert ours.mean() / best.mean() < 1.5


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("is_blurred", [False, True])
def test_strips_leave_no_seams(monkeypatch, capsys, options, is_blurred):
    y = pb.distort(pb.sample("astronaut", color=True)[:, 200:240], "noise", 10).astype(float)
    whole = restore(y, 10, is_blurred, data_range=255, **options)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(strips, "_STRIP_PIXELS", 1)
    cut = restore(y, 10, is_blurred, data_range=255, progress=True, **options)
    assert "100%" in capsys.readouterr().err
    # Deblurring's guess at the scene beyond the outer edges depends a little on the strip.
    difference = np.abs(cut - whole)[10:-10, 10:-10] if is_blurred else np.abs(cut - whole)
    assert difference.mean(axis=(1, 2)).max() < (0.1 if is_blurred else 0.001)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda y: pb.denoise(y, -1), "sigma"),
        (lambda y: pb.denoise(y, 1, objective="psnr"), "'mse'"),
        (lambda y: pb.denoise(y, 1, method="bm3d"), "'local'"),
        (lambda y: pb.denoise(y, 1, repair=True), "method='local'"),
        (lambda y: pb.denoise(y, 1, method="local", taps=4), "odd"),
        (lambda y: pb.denoise(y, 1, method="local", taps=17), "at most window"),
        (lambda y: pb.denoise(y / 255, 1), "data_range"),
        (lambda y: pb.deblur(y, SOFT, 1, method="nonlocal"), "'local'"),
        (lambda y: pb.deblur(y, [[1, -1]], 1), "adds up to 0"),
        (lambda y: pb.deblur(y, [[np.inf]], 1), "kernel must hold finite"),
        (lambda y: pb.deblur(y, np.ones((3, 3, 3)), 1), "one grey"),
        (lambda y: pb.deblur(y, SOFT, 1, method="local", floor=0), "floor"),
    ],
)
def test_bad_input(noisy, call, message):
    with pytest.raises(ValueError, match=message):
        call(noisy[:20, :20])
