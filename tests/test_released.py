"""A program written against any release keeps working. Lines may only be added to released.json."""

import json
from importlib.resources import files
from pathlib import Path

import pytest
from interface import interface

import percepbook as pb

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text(encoding="utf-8"))


def breaks(old, new):
    """Whether some call that suited the old arguments would fail, or mean something else."""
    positional = [each for each in old if not each.startswith("*,")]
    added = set(new) - set(old)
    return (
        [each for each in new if not each.startswith("*,")][: len(positional)] != positional
        or not set(old) <= set(new)
        or any("=" not in each for each in added)
    )


@pytest.mark.parametrize(
    ("new", "is_break"),
    [
        (["x", "size=8", "*, seed=0", "*, more=1"], False),
        (["x", "size=8"], True),
        (["y", "size=8", "*, seed=0"], True),
        (["x", "size=4", "*, seed=0"], True),
        (["x", "more=1", "size=8", "*, seed=0"], True),
        (["x", "size=8", "*, seed=0", "*, needed"], True),
    ],
)
def test_what_counts_as_a_break(new, is_break):
    assert breaks(["x", "size=8", "*, seed=0"], new) == is_break


def test_no_name_argument_or_flag_has_gone():
    today = interface()
    assert [name for name in RELEASED if name not in today] == []
    assert [name for name, old in RELEASED.items() if breaks(old, today[name])] == []


def test_named_tuples_still_unpack():
    for name in pb.__all__:
        if hasattr(kind := getattr(pb, name), "_fields"):
            assert len(kind._fields) == len(RELEASED.get(f"percepbook.{name}", kind._fields)), name


def test_the_record_of_live_keeps_its_place_and_its_keys():
    record = json.loads((files("percepbook.evaluation") / "live.json").read_text(encoding="utf-8"))
    assert set(record) >= {"database", "citation", "pictures", "references", "categories", "notes"}
    metrics = [
        *("PSNR", "SSIM", "SSIM, downsampled", "MS-SSIM", "UQI", "DCT SSIM", "WNMSE"),
        *("WNMSE, Haar", "RRED", "RRED*", "RRED, from its signature"),
        *(f"RRED, subband {k}" for k in (4, 10, 22)),
        *(f"RRED, pool {k}" for k in (2, 4, 8, 16)),
        *(f"RRED, one number, noise {k}" for k in (0, 0.1, 1)),
    ]
    statistics = {*pb.Agreement._fields, "srocc_interval", "srocc_less_best"}
    kinds = record["by_category"]
    for metric in metrics:
        for table in (record["overall"], kinds["jpeg"], kinds["gblur"]):
            assert set(table[metric]) >= statistics
        scatter = record["scatter"][metric]
        assert set(scatter) >= {"bins", "metric_range", "human_range", "curve", "cells"}
        assert set(scatter["cells"]) >= {"jpeg", "gblur"}
