from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import percepbook as pb
from records import pictures


@pytest.mark.parametrize("name", pictures.EXPERIMENTS)
def test_a_record_has_a_number_for_each_of_its_pictures(name):
    record, experiment = pb.read_record(name), pictures.EXPERIMENTS[name]
    assert len(record["pictures"].get("LIVE", [])) == 29 * experiment.uses_live
    assert tuple(record["pictures"].get("classic", [])) == experiment.classic
    for collection, names in record["pictures"].items():
        for results in record[collection].values():
            assert all(np.isfinite(each).sum() == len(names) for each in results.values())


def test_the_check_notices_a_changed_number_and_a_missing_method(tmp_path, monkeypatch):
    mean = pictures.Experiment(lambda x: {"Plain": {"Mean": x.mean()}})
    monkeypatch.setitem(pictures.EXPERIMENTS, "mean", mean)
    paths = {name: tmp_path / f"{name}.png" for name in ("moon", "brick")}
    for name, path in paths.items():
        pb.write_image(path, pb.sample(name)[:40, :40])

    def check(record):
        rng = np.random.default_rng(0)
        return list(pictures.differences("mean", record, {"LIVE": paths}, executor, rng))

    with ThreadPoolExecutor(1) as executor:
        record = pictures.make_record("mean", {"LIVE": paths}, executor)
        assert check(record) == []
        record["LIVE"]["Plain"]["Mean"][1] *= 1.001
        record["LIVE"]["Gone"] = {"Mean": [1, 2]}
        missing, changed = check(record)
    assert ("Gone / Mean" in missing, "Plain / Mean" in changed) == (True, True)
