import numpy as np
import pytest
from oracles import by_definition, matlab_shrink

import percepbook as pb


@pytest.mark.parametrize("shape", [(161, 161), (200, 333)])
def test_ms_ssim_by_definition(shape, camera, noisy):
    x, y = (p[50 : 50 + shape[0], 100 : 100 + shape[1]] for p in (camera, noisy))
    score, expected = pb.ms_ssim(x, y), 1
    for scale, weight in enumerate([0.0448, 0.2856, 0.3001, 0.2363, 0.1333]):
        luminance, contrast, structure = by_definition(x, y)
        expected *= np.mean(contrast * structure * (luminance if scale == 4 else 1)) ** weight
        x, y = matlab_shrink(x, 2), matlab_shrink(y, 2)
    assert score == pytest.approx(expected, abs=1e-9)
