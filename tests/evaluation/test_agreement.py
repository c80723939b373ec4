import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import percepbook as pb


def synthetic(seed, count=60):
    rng = np.random.default_rng(seed)
    x = rng.uniform(20, 45, count)
    return x, 80 * special.expit((x - rng.uniform(25, 40)) / rng.uniform(1, 5)) + rng.normal(
        0, 5, count
    )


def test_a_small_case_by_hand():
    result = pb.agreement([20, 24, 27, 33, 45], [1, 3, 2, 4, 5], uncertainty=[1, 0.1, 0.1, 1, 1])
    assert (result.srocc, result.kendall) == pytest.approx((0.9, 0.8))
    # Five points get a straight line.
    assert result.plcc == pytest.approx(stats.pearsonr([20, 24, 27, 33, 45], [1, 3, 2, 4, 5])[0])
    assert result.outlier_ratio == 2 / 5
    assert result.sse == pytest.approx((0.16 - 0.5) ** 2 + (0.28 - 0.25) ** 2 + (0.52 - 0.75) ** 2)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([1e-9, -1e-3, -1, 1e7]), st.sampled_from([0, 1e3]))
def test_scale_and_direction_do_not_matter(seed, scale, shift):
    x, y = synthetic(seed)
    plain, changed = (pb.agreement(v, y, uncertainty=3) for v in (x, scale * (x + shift)))
    assert changed[:-1] == pytest.approx(plain[:-1], rel=1e-4)
    assert changed.direction == np.sign(scale)


@pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")
@pytest.mark.parametrize("seed", range(8))
def test_the_fit_is_as_good_as_scipys_from_a_good_start(seed):
    def curve(v, a1, a2, a3, a4, a5):
        return a1 * (0.5 - special.expit(-a2 * (v - a3))) + a4 * v + a5

    x, y = synthetic(seed)
    theirs, _ = optimize.curve_fit(curve, x, y, [80, 0.4, 32, 0, 40], maxfev=20_000)
    ours, result = pb.fit_logistic(x, y), pb.agreement(x, y)
    np.testing.assert_allclose(ours(x), curve(x, *ours))
    assert result.rmse <= np.sqrt(np.mean((curve(x, *theirs) - y) ** 2)) * (1 + 1e-4)
    assert result.plcc == pytest.approx(stats.pearsonr(ours(x), y)[0])


def test_an_infinite_score_ranks_first():
    x, y = synthetic(0)
    perfect = np.where(x == x.max(), np.inf, x)
    assert pb.agreement(perfect, y)[:2] == pb.agreement(x, y)[:2]
    assert pb.agreement(perfect, y).plcc == pytest.approx(pb.agreement(x, y).plcc, abs=0.01)


@pytest.mark.parametrize("statistic", ["srocc", "kendall", "plcc", "rmse"])
def test_the_interval_is_that_of_redrawing_scenes(statistic):
    (x, y), scenes = synthetic(1), np.arange(60) % 12
    x = -x.round()  # Ties, and a falling metric.
    fitted = pb.fit_logistic(x, y)(x)
    measure = {
        "srocc": lambda k: -stats.spearmanr(x[k], y[k]).statistic,
        "kendall": lambda k: -stats.kendalltau(x[k], y[k]).statistic,
        "plcc": lambda k: stats.pearsonr(fitted[k], y[k]).statistic,
        "rmse": lambda k: np.sqrt(np.mean((fitted[k] - y[k]) ** 2)),
    }[statistic]
    draws = np.random.default_rng(5).multinomial(12, [1 / 12] * 12, 100)
    values = [measure(np.repeat(range(60), draw[scenes])) for draw in draws]
    found = pb.agreement_interval(
        x, y, scenes, statistic=statistic, level=0.8, resamples=100, seed=5
    )
    assert found == pytest.approx(np.quantile(values, [0.1, 0.9]))


def test_a_paired_interval_sees_a_small_steady_lead():
    (x, y), scenes = synthetic(2, 200), np.arange(200) % 20
    worse = x + np.random.default_rng(0).normal(0, 1.5, 200)
    assert pb.agreement_interval(x, y, scenes, rival=worse)[0] > 0
    assert pb.agreement_interval(x, y, scenes, rival=-x) == (0, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pb.agreement([1, 2], [1, 2]), "at least 3"),
        (lambda: pb.agreement([1, 2, 3], [1, 2]), "same length"),
        (lambda: pb.agreement([1, 2, np.nan], [1, 2, 3]), "NaN"),
        (lambda: pb.agreement([1, 1, 1], [1, 2, 3]), "metric's scores are all 1"),
        (lambda: pb.agreement([1, 2, 3], [1, 2, 3], uncertainty=[1, 1]), "uncertainty"),
        (lambda: pb.agreement_interval([1, 2, 3], [1, 2, 3], "aaa"), "two must"),
        (lambda: pb.agreement_interval([1, 2, 3], [1, 2, 3], "abc", level=95), "0.95"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("errors", "ratio"), [(1.99, 0), (2.01, 1)])
def test_an_outlier_is_over_two_standard_errors_from_the_fit(errors, ratio):
    x, y = [1, 2, 3, 4], np.array([2, 1, 4, 3])
    misses = np.abs(np.polyval(np.polyfit(x, y, 1), x) - y)
    assert pb.agreement(x, y, uncertainty=misses / errors).outlier_ratio == ratio
