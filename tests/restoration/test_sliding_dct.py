import numpy as np
import pytest
from oracles import C2, gamma
from scipy import fft

import percepbook as pb


@pytest.mark.parametrize("objective", ["ssim", "mse"])
def test_sliding_dct(y, objective):
    def overlap(rule, *pictures):
        padded = [np.pad(picture, 11, "symmetric") for picture in pictures]
        total, cover = np.zeros((2, *padded[0].shape))
        for i, j in np.ndindex(len(y) + 11, y.shape[1] + 11):
            block = np.s_[i : i + 12, j : j + 12]
            gain, weight = rule(*(fft.dctn(p[block], norm="ortho").ravel()[1:] for p in padded))
            filtered = fft.dctn(padded[0][block], norm="ortho") * np.append(1, gain).reshape(12, 12)
            total[block] += weight * fft.idctn(filtered, norm="ortho")
            cover[block] += weight
        return total[11:-11, 11:-11] / cover[11:-11, 11:-11]

    def second(_, pilot):
        wiener = pilot**2 / (pilot**2 + 400)
        if objective == "mse":
            return wiener, 1 / (1 + wiener @ wiener)
        variance, explained = pilot @ pilot / 144, pilot**2 @ wiener / 144
        best = gamma(explained, variance)
        return wiener / best, best / (variance + explained / best**2 + C2)

    pilot = overlap(lambda ac: (np.abs(ac) > 60, 1 / (1 + np.sum(np.abs(ac) > 60))), y)
    ours = pb.denoise(y, 20, objective=objective, data_range=255)
    np.testing.assert_allclose(ours, overlap(second, y, pilot), atol=0.01)


def test_deblurring_treats_rows_and_columns_alike(y):
    streak = np.ones((1, 5))
    turned = pb.deblur(y.T, streak.T, 20, data_range=255).T
    np.testing.assert_allclose(pb.deblur(y, streak, 20, data_range=255), turned, atol=0.5)
