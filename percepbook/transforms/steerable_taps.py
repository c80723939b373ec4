"""The published taps of the six-orientation steerable pyramid, known as sp5.

They were designed by A. Karasaridis and E. P. Simoncelli, and are distributed in pyrtools
(copyright 2016 LabForComputationalVision, MIT licence). Each filter has symmetries, so only
a part of it is listed, in units of 1e-8.
"""

import numpy as np

from percepbook.core.types import Floats


def _from_quarter(rows: list[list[int]]) -> Floats:
    """Mirror the top left quarter about its last row and its last column."""
    return np.pad(np.array(rows) / 1e8, (0, len(rows) - 1), "reflect")


def _from_half(rows: list[list[int]]) -> Floats:
    """Complete a filter that a half turn negates, from its top rows down to the middle one."""
    top = np.array(rows) / 1e8
    return np.vstack([top, -top[-2::-1, ::-1]])


HIGHPASS = _from_quarter(
    [
        [-33429, -113093, -171484, -133542, -80639],
        [-113093, -350017, -243812, 631653, 1261227],
        [-171484, -243812, -290081, -673482, -981051],
        [-133542, 631653, -673482, -7027679, -11435863],
        [-80639, 1261227, -981051, -11435863, 81380200],
    ]
)
FIRST_LOWPASS = _from_quarter(
    [
        [341614, -1551246, -3848215],
        [-1551246, 5586982, 15925570],
        [-3848215, 15925570, 40304148],
    ]
)
LOWPASS = _from_quarter(
    [
        [170808, -489834, -775624, -1888864, -1924108],
        [-489834, -1046562, -1322234, 821200, 2005976],
        [-775624, -1322234, 2793492, 6554076, 7962786],
        [-1888864, 821200, 6554076, 12852666, 16339236],
        [-1924108, 2005976, 7962786, 16339236, 20193080],
    ]
)
_AT_0 = _from_half(
    [
        [277643, -986904, -1021852, 0, 1021852, 986904, -277643],
        [496194, -893064, -3075356, 0, 3075356, 893064, -496194],
        [1026699, 1189859, -8226445, 0, 8226445, -1189859, -1026699],
        [1455399, 2755155, -11732297, 0, 11732297, -2755155, -1455399],
    ]
)
_AT_30 = _from_half(
    [
        [-343249, -358461, 1047717, 790407, 459034, -128000, -1166982],
        [-640815, -1977507, 1486305, 4435647, -853965, -1161195, -285723],
        [-73141, -4084211, -4819057, 9454202, 5394139, -3930573, -182078],
        [1124321, -228219, -12227230, 0, 12227230, 228219, -1124321],
    ]
)
# The other angles, up to 150 degrees, are turns and reflections of those two.
ORIENTED = (_AT_0, _AT_30, -_AT_30.T, np.rot90(_AT_0), np.rot90(_AT_30), np.fliplr(_AT_30))
