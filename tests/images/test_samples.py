import numpy as np
import pytest

import percepbook as pb


@pytest.mark.parametrize("name", pb.SAMPLES)
def test_samples(name):
    grey = pb.sample(name)
    assert (grey.ndim, grey.dtype) == (2, np.uint8)
    np.testing.assert_array_equal(grey, pb.luma(pb.sample(name, color=True)))
    grey[:] = 0
    assert pb.sample(name).any()


def test_unknown_sample_lists_the_known():
    with pytest.raises(ValueError, match="camera, astronaut"):
        pb.sample("brain")
