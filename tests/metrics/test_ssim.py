import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import by_definition, matlab_shrink, pairs, scikit_ssim
from skimage import metrics

import percepbook as pb


@pytest.mark.parametrize("name", pb.SAMPLES)
def test_samples_match_scikit_image(name):
    x = pb.sample(name)
    y = pb.distort(x, "jpeg", 4)
    assert pb.ssim(x, y) == pytest.approx(scikit_ssim(x, y), abs=1e-9)
    assert pb.psnr(x, y) == pytest.approx(metrics.peak_signal_noise_ratio(x, y), abs=1e-9)


@given(pairs(largest=300))
def test_map_matches_scikit_image_at_any_size(pair):
    score, full = scikit_ssim(*pair, full=True)
    np.testing.assert_allclose(pb.ssim_map(*pair, data_range=255), full[5:-5, 5:-5], atol=1e-9)
    assert pb.ssim(*pair, data_range=255) == pytest.approx(score, abs=1e-9)


@given(pairs())
def test_symmetric_bounded_and_one_on_equals(pair):
    x, y = pair
    for metric in (pb.ssim, pb.uqi, pb.dct_ssim):
        assert -1 <= metric(x, y, data_range=255) == metric(y, x, data_range=255) < 1
        assert metric(x, x, data_range=255) == 1


@given(pairs(), st.lists(st.sampled_from([0, 0.5, 1, 2]), min_size=3, max_size=3))
def test_components_and_exponents(pair, exponents):
    options = {"window": np.array([1.0, 4, 2, 3]), "c1": 3, "c2": 20}
    expected = by_definition(*pair, *options.values())
    np.testing.assert_allclose(
        pb.ssim_components(*pair, **options, data_range=255), expected, atol=1e-9
    )
    factors = [np.copysign(abs(c) ** p, c) for c, p in zip(expected, exponents, strict=True) if p]
    general = pb.ssim(*pair, **options, exponents=exponents, data_range=255)
    assert general == pytest.approx(np.prod(factors, axis=0).mean(), abs=1e-9)


def test_components_multiply_to_the_map_in_flat_regions_too(camera):
    y = pb.distort(camera, "jpeg", 20)
    product = np.prod(pb.ssim_components(camera, y, downsample=True), axis=0)
    np.testing.assert_allclose(product, pb.ssim_map(camera, y, downsample=True), atol=1e-9)


@pytest.mark.parametrize(("side", "factor"), [(383, 1), (384, 2), (639, 2), (640, 3), (901, 4)])
def test_downsampling(side, factor, camera, noisy):
    x, y = (np.tile(p, (2, 2))[:side, : side + 37] for p in (camera, noisy))
    expected = scikit_ssim(matlab_shrink(x, factor), matlab_shrink(y, factor))
    assert pb.ssim(x, y, downsample=True) == pytest.approx(expected, abs=1e-9)


def test_wangs_values_on_live(live):
    differences = []
    for line in (live / "wang_ssim_982.txt").read_text().splitlines():
        *names, score = line.replace("\\", "/").split()
        paths = [(live / name).with_suffix(".png") for name in names]
        if paths and paths[1].exists():
            differences.append(pb.ssim(*map(pb.read_image, paths), downsample=True) - float(score))
    assert len(differences) >= 320
    assert np.abs(differences).max() < 2e-6


@pytest.mark.parametrize("downsample", [False, True])
def test_memory_does_not_grow_with_the_picture(downsample):
    x = np.zeros((2000, 2000, 3), np.uint8)
    tracemalloc.start()
    pb.ssim(x, x, downsample=downsample)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 2


@pytest.mark.parametrize(
    "options",
    [
        {"window": 7},
        {"window": np.ones((3, 3))},
        {"window": [1, -1, 1]},
        {"window": [0, 1, 0]},
        {"window": np.ones(300), "downsample": True},
        {"c1": -1},
        {"c2": np.nan},
        {"exponents": (1, 1)},
        {"exponents": (1, -1, 1)},
    ],
)
def test_bad_options_are_named(options, camera):
    with pytest.raises(ValueError, match=next(iter(options))):
        pb.ssim(camera, camera, **options)
