"""Three models of a coefficient, each with mean 0 and variance 1."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from percepbook.core.options import check_choice
from percepbook.core.types import Floats

ROOT2, ROOT3 = math.sqrt(2), math.sqrt(3)


class Source(NamedTuple):
    """A symmetric distribution. It has no mass that matters beyond ``reach``."""

    density: Callable[[Floats], Floats]
    draw: Callable[[np.random.Generator, tuple[int, ...]], Floats]
    reach: float
    variance_of_square: float


_SOURCES = {
    "uniform": Source(
        lambda x: (np.abs(x) <= ROOT3) / (2 * ROOT3),
        lambda rng, shape: rng.uniform(-ROOT3, ROOT3, shape),
        reach=ROOT3,
        variance_of_square=0.8,
    ),
    "gaussian": Source(
        lambda x: np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi),
        lambda rng, shape: rng.standard_normal(shape),
        reach=10,
        variance_of_square=2,
    ),
    "laplacian": Source(
        lambda x: np.exp(-ROOT2 * np.abs(x)) / ROOT2,
        lambda rng, shape: rng.laplace(0, 1 / ROOT2, shape),
        reach=32,
        variance_of_square=5,
    ),
}
SOURCES = tuple(_SOURCES)


def find_source(name: str) -> Source:
    """Look up a source by its name."""
    return _SOURCES[check_choice(name, "source", SOURCES)]
