import numpy as np
import pytest

import percepbook as pb

PROFILES = [np.repeat(p, 16) for p in [(5, 1, 1, 1), (4, 2, 1, 1), (3, 3, 1, 1), (2, 2, 2, 2)]]
METHODS = ["ssim", "mse", "water-filling", "groups"]


def measured(x, rate):
    return pb.dct_ssim(x, pb.quantize_image(x, rate))


@pytest.mark.parametrize("level", [0, 77, 255])
@pytest.mark.parametrize("shape", [(3, 5), (37, 50)])
def test_flat_pictures(level, shape):
    x = np.full(shape, level, np.uint8)
    for rate in (np.zeros(64), *(pb.allocate_bits(x, 64, method=m) for m in METHODS)):
        np.testing.assert_array_equal(pb.quantize_image(x, rate), x)
        assert pb.predict_ssim(x, rate) == pytest.approx(1)


def test_targets_on_the_samples():
    errors, gains = [], []
    for x in map(pb.sample, pb.SAMPLES):
        scores = [measured(x, rate) for rate in PROFILES]
        errors += [pb.predict_ssim(x, r) - s for r, s in zip(PROFILES, scores, strict=True)]
        gains.append(measured(x, pb.allocate_bits(x, 128)) - max(scores))
    assert np.abs(errors).mean() < 0.02
    assert np.mean(gains) > 0.07
    assert min(gains) > 0


@pytest.mark.parametrize("method", METHODS[:3])
@pytest.mark.parametrize("budget", [0, 1, 77, 1024])
def test_the_whole_budget_is_spent(camera, method, budget):
    rate = pb.allocate_bits(camera[100:164, 200:264], budget, method=method)
    assert rate.shape == (64,)
    assert rate.sum() == budget
    assert 0 <= rate.min() <= rate.max() <= 16


def test_first_greedy_move_is_the_best_by_brute_force(camera):
    x = camera[100:164, 200:264]
    scores = [pb.predict_ssim(x, one) for one in np.eye(64)]
    assert pb.allocate_bits(x, 1).argmax() == np.argmax(scores)


@pytest.mark.parametrize("method", ["mse", "water-filling"])
def test_moving_one_bit_cannot_lower_the_modelled_error(camera, method):
    variance = pb.block_dct(camera).var(axis=(0, 1)).ravel()
    curve = np.array([sum(pb.quantizer_error("laplacian", 1, rate)) for rate in range(17)])
    curve = curve if method == "mse" else 4.0 ** -np.arange(17)
    rate = pb.allocate_bits(camera, 100, method=method)
    saving = variance * (curve[rate] - curve[rate + 1])
    cost = variance * (curve[rate - 1] - curve[rate])
    assert saving.max() <= cost[rate > 0].min()


def test_groups_take_the_highest_midpoint(camera):
    sigma = pb.block_dct(camera).std(axis=(0, 1))
    tables = [*PROFILES, np.repeat([3, 2, 2, 1], 16)]
    best = max(tables, key=lambda rate: np.mean(pb.ssim_bounds("laplacian", sigma, rate)))
    np.testing.assert_array_equal(pb.allocate_bits(camera, 128, method="groups"), best)
