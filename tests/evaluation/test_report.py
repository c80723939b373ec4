"""The record of an evaluation, from made-up scores and no pictures."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import percepbook as pb
from percepbook.evaluation.report import summarize

RNG = np.random.default_rng(3)
HUMAN = RNG.uniform(10, 90, 48)
SCENES = np.arange(48) % 8
KINDS = np.repeat(["blur", "noise"], 24)
ERRORS = RNG.uniform(1, 6, 48)
SCORES = {
    "Poor": HUMAN + RNG.normal(0, 40, 48),
    "Good": -HUMAN + RNG.normal(0, 6, 48),
    "Fair": HUMAN + RNG.normal(0, 20, 48),
}


def evaluation(scores=SCORES, human=HUMAN, errors=ERRORS, scenes=SCENES):
    entries = tuple(
        pb.Entry(Path(f"{scene}.png"), Path("test.png"), score, str(kind), error)
        for scene, score, kind, error in zip(scenes, human, KINDS, errors, strict=True)
    )
    database = pb.Database("Made up", entries, ("A note.",), "Nobody")
    return pb.Evaluation(database, scores, {"Fussy": "Too small."})


@pytest.fixture(scope="module")
def record():
    return summarize(evaluation())


def test_it_says_what_it_covers(record):
    assert {key: record[key] for key in list(record)[:6]} == {
        "database": "Made up",
        "citation": "Nobody",
        "pictures": 48,
        "references": 8,
        "categories": {"blur": 24, "noise": 24},
        "notes": ["A note.", "Fussy was skipped. Too small."],
    }


@pytest.mark.parametrize("kind", [None, "blur", "noise"])
@pytest.mark.parametrize("name", SCORES)
def test_each_entry_is_of_its_own_metric_and_pictures(record, kind, name):
    rows = np.isin(KINDS, kind or KINDS)
    x, y, scenes = SCORES[name][rows], HUMAN[rows], SCENES[rows]
    fitted = pb.fit_logistic(x, y)(x)
    against_best = pb.agreement_interval(x, y, scenes, rival=SCORES["Good"][rows])
    assert (record["by_category"][kind] if kind else record["overall"])[name] == {
        "srocc": pytest.approx(abs(stats.spearmanr(x, y).statistic), abs=5e-5),
        "srocc_interval": pytest.approx(pb.agreement_interval(x, y, scenes), abs=5e-4),
        "srocc_less_best": pytest.approx(against_best, abs=5e-4),
        "kendall": pytest.approx(abs(stats.kendalltau(x, y).statistic), abs=5e-4),
        "plcc": pytest.approx(stats.pearsonr(fitted, y).statistic, abs=5e-4),
        "rmse": pytest.approx(np.sqrt(np.mean((fitted - y) ** 2)), rel=5e-3),
        "outlier_ratio": pytest.approx(np.mean(np.abs(fitted - y) > 2 * ERRORS[rows]), abs=5e-4),
        "sse": pytest.approx(pb.agreement(x, y).sse, rel=5e-3),
        "direction": -1 if name == "Good" else 1,
    }


def test_the_scatter_is_a_histogram_under_the_fitted_curve(record):
    x, scatter = SCORES["Fair"], record["scatter"]["Fair"]
    ranges = [(x.min(), x.max()), (HUMAN.min(), HUMAN.max())]
    np.testing.assert_allclose([scatter["metric_range"], scatter["human_range"]], ranges, rtol=5e-3)
    for kind, cells in scatter["cells"].items():
        rows = np.isin(KINDS, kind)
        counts, edges, _ = np.histogram2d(x[rows], HUMAN[rows], scatter["bins"], ranges)
        assert cells == [[i, j, counts[i, j]] for i, j in np.argwhere(counts)]
    np.testing.assert_allclose(scatter["curve"], pb.fit_logistic(x, HUMAN)(edges), rtol=5e-3)


def test_what_cannot_be_known_is_left_out():
    one = {"Good": SCORES["Good"]}
    found = summarize(evaluation(one, errors=[None, *ERRORS[1:]], scenes=[0] * 48))
    assert found["overall"]["Good"]["srocc_interval"] is None
    assert found["overall"]["Good"]["outlier_ratio"] is None
    assert found["by_category"]["noise"]["Good"]["outlier_ratio"] is not None


def test_a_fault_is_laid_at_the_right_door():
    scores = {"Good": SCORES["Good"], "Stuck": np.maximum(np.arange(48), 23)}
    found = summarize(evaluation(scores, np.where(KINDS == "noise", 50, HUMAN)))
    assert [note.split(" scores are all")[0] for note in found["notes"][2:]] == [
        "blur, Stuck: the metric's",
        "noise: the human",
    ]
    assert [list(table) for table in found["by_category"].values()] == [["Good"], []]
    with pytest.raises(ValueError, match="nothing can be compared"):
        summarize(evaluation(human=np.ones(48)))


@pytest.mark.filterwarnings("error")
def test_a_line_in_place_of_the_curve_is_noted():
    whole = evaluation()
    few = whole.database._replace(entries=whole.database.entries[:30])
    found = summarize(pb.Evaluation(few, {"Good": SCORES["Good"][:30]}, {}))
    assert [note.split(" are too few")[0] for note in found["notes"][1:]] == ["noise: 6 pictures"]
