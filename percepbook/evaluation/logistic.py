"""The five-parameter logistic curve that takes a metric to the observers' scale."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from percepbook.core.options import check_scores
from percepbook.core.types import Floats

_PARAMETERS = 5


class LogisticCurve(NamedTuple):
    """``height * (expit(rate * (x - centre)) - 1/2) + slope * x + offset``. Call it on scores."""

    height: float
    """The size of the step."""
    rate: float
    """Its steepness."""
    centre: float
    """The score at its middle."""
    slope: float
    """The slope of the straight line that is added."""
    offset: float
    """That line's value at zero."""

    def __call__(self, scores: ArrayLike) -> Floats:
        """Predict what people would say."""
        x = np.asarray(scores, dtype=np.float64)
        step: Floats = special.expit(self.rate * (x - self.centre)) - 0.5
        return self.height * step + self.slope * x + self.offset


def fit_logistic(scores: ArrayLike, human: ArrayLike) -> LogisticCurve:
    """Fit the curve by least squares, whatever the metric's scale and direction.

    See :doc:`chapter 13 </book/13-agreement-with-people>`.

    Parameters
    ----------
    scores, human : array_like
        A metric's scores and people's, for the same three or more pictures. Five or
        fewer are too few for the curve, and get a straight line.

    Returns
    -------
    LogisticCurve
        The best fit.

    Examples
    --------
    >>> fit_logistic([1, 2, 3, 4, 5, 6, 7], [1, 1.1, 1.6, 3, 4.4, 4.9, 5])([2, 4.5]).round(1)
    array([1.1, 3.8])
    """
    x, y = check_scores(scores, human)
    x = finite(x)
    mean, spread = float(x.mean()), float(x.std())
    u, v = (x - mean) / spread, (y - y.mean()) / y.std()

    # Three of the parameters are linear, so only the rate and the centre need a search.
    def linear_fit(shape: ArrayLike) -> tuple[Floats, Floats]:
        log_rate, centre = np.asarray(shape)
        step = special.expit(np.exp(log_rate) * (u - centre)) - 0.5
        columns = np.column_stack([step * (len(u) > _PARAMETERS), u, np.ones_like(u)])
        weights = np.linalg.lstsq(columns, v)[0]
        return weights, columns @ weights - v

    def residuals(shape: ArrayLike) -> Floats:
        return linear_fit(shape)[1]

    centres = np.quantile(u, np.linspace(0, 1, 11))
    starts = [(rate, centre) for rate in np.arange(-0.5, 4) for centre in centres]
    starts.sort(key=lambda shape: float(np.square(residuals(shape)).sum()))
    limits = (-2, u.min() - 3), (6, u.max() + 3)
    fits = [optimize.least_squares(residuals, start, bounds=limits) for start in starts[:4]]
    best = min(fits, key=lambda fit: fit.cost).x
    height, slope, offset = (linear_fit(best)[0] * y.std()).tolist()
    rate, centre = float(np.exp(best[0])) / spread, mean + float(best[1]) * spread
    return LogisticCurve(
        height, rate, centre, slope / spread, offset + float(y.mean()) - slope * mean / spread
    )


def finite(scores: Floats) -> Floats:
    """Bring an infinite score, such as a perfect copy's PSNR, to just beyond the others."""
    others = scores[np.isfinite(scores)]
    low, high = (others.min(), others.max()) if others.size else (0, 0)
    margin = (high - low) / 10 or 1
    return np.nan_to_num(scores, neginf=low - margin, posinf=high + margin)
