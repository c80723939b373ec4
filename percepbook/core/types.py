"""Names for the types that the whole package passes around."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Pixels, in whatever type the caller keeps them.
Image = NDArray[Any]
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
FileName = str | os.PathLike[str]
