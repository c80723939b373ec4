import numpy as np
import pytest
from oracles import C2, gamma

import percepbook as pb
from percepbook.restoration import strips


def one_pass(y, pilot, objective, size, count, stride, doubts_pilot):
    """One group at a time, in double precision, from the definitions."""
    guide, pixels = 0.9 * pilot + 0.1 * y, size**2
    centring = np.eye(pixels) - 1 / pixels
    taper = np.outer(np.kaiser(size, 2), np.kaiser(size, 2))
    down, across = (sorted({*range(0, n - size, stride), n - size}) for n in y.shape)

    def searched(start, starts):
        square = [each for each in starts if each // 20 == start // 20]
        return range(max(start // 20 * 20 - 12, 0), min(square[-1] + 12, starts[-1]) + 1)

    total, cover = np.zeros((2, *y.shape))
    for top in down:
        for left in across:
            own = guide[top : top + size, left : left + size]
            places = [
                np.s_[i : i + size, j : j + size]
                for i in searched(top, down)
                for j in searched(left, across)
            ]
            group = sorted(places, key=lambda place: np.sum((guide[place] - own) ** 2))[:count]
            noisy, rough = (np.array([each[p].ravel() for p in group]) for each in (y, pilot))
            mean, covariance = rough.mean(axis=0), np.cov(rough.T, bias=True)
            if doubts_pilot:
                surplus = np.sum((noisy - mean) ** 2) - np.sum((rough - mean) ** 2)
                missed = max(surplus / ((count - 1) * pixels) - 400, 0)
            else:
                missed = 0
            covariance += missed * np.eye(pixels)
            wiener = np.linalg.solve(covariance + 400 * np.eye(pixels), covariance)
            filtered, weight = mean + (noisy - mean) @ wiener, 1 / (1 + np.sum(wiener**2))
            if objective == "ssim":
                variance = rough.var(axis=1).mean() + missed
                lost = covariance - wiener @ covariance
                explained = variance - np.trace(centring @ lost) / pixels
                best = gamma(explained, variance)
                filtered += filtered @ centring * (1 / best - 1)
                weight = best / (variance + explained / best**2 + C2)
            for place, patch in zip(group, filtered, strict=True):
                total[place] += weight * taper * patch.reshape(size, size)
                cover[place] += weight * taper
    return total / cover


@pytest.mark.parametrize("objective", ["ssim", "mse"])
def test_against_a_slow_transcription(camera, objective):
    y = camera[140:165, 230:281] + np.random.default_rng(0).normal(0, 20, (25, 51))
    expected = pb.denoise(y, 20, objective=objective, threshold=2.7, data_range=255)
    for settings in [(8, 56, 5, True), (7, 40, 4, False)]:
        expected = one_pass(y, expected, objective, *settings)
    ours = pb.denoise(y, 20, objective=objective, method="nonlocal", data_range=255)
    # Rounding can swap a group's last patch for the next, so a few pixels may differ by more.
    assert np.abs(ours - expected).mean() < 0.02


@pytest.mark.parametrize("color", [False, True])
def test_beats_the_sliding_dct(color):
    x = pb.sample("coffee", color=color)[60:188, 200:328]
    y = pb.distort(x, "noise", 25)
    ours, default = pb.denoise(y, 25, method="nonlocal"), pb.denoise(y, 25)
    assert pb.psnr(x, ours) > pb.psnr(x, default)
    assert pb.ssim(x, ours) > pb.ssim(x, default)


def test_tiles_leave_no_seams_and_show_a_bar(monkeypatch, capsys, noisy):
    y = noisy[100:220, 200:330].astype(float)
    whole = pb.denoise(y, 15, method="nonlocal", data_range=255)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(strips, "_TILE_SIDE", 80)
    difference = np.abs(pb.denoise(y, 15, method="nonlocal", data_range=255) - whole)
    assert "4/4" in capsys.readouterr().err
    assert max(difference.mean(axis=0).max(), difference.mean(axis=1).max()) < 0.1


@pytest.mark.parametrize("sigma", [1e-3, 0.3])
def test_faint_noise_on_hard_edges_is_no_trouble(sigma):
    x = 255.0 * (np.add.outer(np.arange(48), np.arange(48)) % 11 < 5)
    y = x + np.random.default_rng(0).normal(0, sigma, x.shape)
    assert np.std(pb.denoise(y, sigma, method="nonlocal", data_range=255) - x) <= 1.01 * sigma
