import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import by_definition, pairs

import percepbook as pb


@given(pairs())
def test_uqi_by_definition(pair):
    expected = np.prod(by_definition(*pair, np.ones(8), 0, 0), axis=0).mean()
    assert pb.uqi(*pair, data_range=255) == pytest.approx(expected, abs=1e-9)


@given(st.floats(0.01, 1), st.floats(0.01, 1))
def test_uqi_of_flat_pictures(a, b):
    flat, texture = np.ones((12, 12)), np.indices((12, 12)).sum(axis=0) % 2
    assert pb.uqi(a * flat, b * flat, data_range=1) == pytest.approx(2 * a * b / (a * a + b * b))
    assert pb.uqi(a * flat, b * texture, data_range=1) == pytest.approx(0, abs=1e-9)
    assert pb.uqi(0 * flat, 0 * flat, data_range=1) == 1
