from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import percepbook as pb
from percepbook.transforms import steerable


@settings(max_examples=15)
@given(st.integers(72, 140), st.integers(72, 140))
def test_equals_pyrtools(height, width):
    x = np.random.default_rng(height).uniform(0, 255, (height, width))
    pyrtools = pytest.importorskip("pyrtools")
    theirs = pyrtools.pyramids.SteerablePyramidSpace(x, height=4, order=5).pyr_coeffs
    ours = pb.steerable_pyramid(x)
    assert [f"residual_{key}" if isinstance(key, str) else key for key in ours] == list(theirs)
    for a, b in zip(ours.values(), theirs.values(), strict=True):
        np.testing.assert_allclose(a, b, atol=1e-10, rtol=0)


def test_the_papers_numbers(camera):
    names = {1: "lowpass", 2: (3, 5), 4: (3, 3), 10: (2, 3), 16: (1, 3), 25: (0, 0), 26: "highpass"}
    bands = pb.steerable_pyramid(camera[:80, :99], [*names, *names.values()])
    for number, name in names.items():
        np.testing.assert_array_equal(bands[number], bands[name])


def test_orientation_0_is_vertical_edges_and_3_horizontal():
    stripes = np.tile(np.sin(np.arange(80.0)), (80, 1))
    for picture, strongest in ((stripes, 0), (stripes.T, 3)):
        bands = pb.steerable_pyramid(picture, [(0, k) for k in range(6)])
        assert np.argmax([band.std() for band in bands.values()]) == strongest


def test_computes_only_what_is_asked_for(camera, monkeypatch):
    monkeypatch.setattr(steerable, "_correlate", spy := mock.Mock(wraps=steerable._correlate))
    assert list(pb.steerable_pyramid(camera, [16, 17])) == [16, 17]
    assert [len(call.args[0]) for call in spy.call_args_list] == [512, 256, 256]


@pytest.mark.parametrize("band", [0, 27, (4, 0), (0, 6), [1, 3], "low", 1.5])
def test_unknown_band(camera, band):
    with pytest.raises(ValueError, match="there is no band"):
        pb.steerable_pyramid(camera, [band])


def test_bad_input(camera):
    with pytest.raises(ValueError, match="at least 72"):
        pb.steerable_pyramid(camera[:71])
    for bands in (16, "lowpass"):
        with pytest.raises(ValueError, match="list of bands"):
            pb.steerable_pyramid(camera, bands)
