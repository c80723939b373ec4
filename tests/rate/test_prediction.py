import numpy as np
import pytest

import percepbook as pb


def test_prediction_is_right_where_its_model_is_true():
    rng = np.random.default_rng(0)
    blocks = rng.normal(size=(64, 64, 8, 8)) * np.geomspace(30, 3, 64).reshape(8, 8)
    blocks *= rng.permutation(np.resize([0.2, 2], 64 * 64)).reshape(64, 64, 1, 1)
    x, rate = 128 + pb.block_idct(blocks), np.repeat([4, 2, 0, 1], 16)
    truth = pb.dct_ssim(x, pb.quantize_image(x, rate, data_range=255), data_range=255)
    assert pb.predict_ssim(x, rate, bins=2, data_range=255) == pytest.approx(truth, abs=0.002)


def test_a_pattern_common_to_all_blocks_masks_errors():
    stripes = np.resize(np.uint8([80, 170]), (128, 128))
    x = pb.distort(stripes, "noise", 10)
    truth = pb.dct_ssim(x, pb.quantize_image(x, [0] * 64))
    assert pb.predict_ssim(x, [0] * 64) == pytest.approx(truth, abs=0.002)
