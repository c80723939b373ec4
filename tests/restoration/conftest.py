import numpy as np
import pytest


@pytest.fixture(scope="module")
def y(camera):
    return camera[140:165, 240:271] + np.random.default_rng(0).normal(0, 20, (25, 31))
