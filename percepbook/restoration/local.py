"""The paper's method: at each pixel, a short filter designed from the window around it."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, linalg, ndimage

from percepbook.core.types import Floats
from percepbook.restoration.inverse_filter import transfer_function
from percepbook.restoration.sliding_dct import SlidingFilter
from percepbook.restoration.statssim import structure_optimum

_SSIM_WINDOW = 1.5
_SPECTRUM_STRIDE = 4


def window_covariances(u: Floats, v: Floats, size: int, lags: range, stride: int = 1) -> Floats:
    """Find the covariance of ``u[n]`` and ``v[n + lag]`` in each window, unwrapped row by row.

    The estimates are the biased ones, divided by the window's size at every lag, since
    only those always make a positive definite matrix. The lag is the last axis.
    """
    height, width = (side - size + 1 for side in u.shape)

    def box(values: Floats, rows: int, columns: int, top: int = 0, left: int = 0) -> Floats:
        """Add up a box of the given size, at the given place in each window."""
        down = np.pad(values[top:].cumsum(axis=0), ((1, 0), (0, 0)))
        down = down[rows : rows + height : stride] - down[:height:stride]
        along = np.pad(down[:, left:].cumsum(axis=1), ((0, 0), (1, 0)))
        return np.asarray(along[:, columns : columns + width : stride] - along[:, :width:stride])

    u, v, count = u - u.mean(), v - v.mean(), size**2
    mean_u, mean_v = box(u, size, size) / count, box(v, size, size) / count
    found = []
    for lag in lags:
        total = box(u[:, : u.shape[1] - lag] * v[:, lag:], size, size - lag)
        if lag:
            # The end of each row is paired with the start of the next.
            total += box(u[:-1, size - lag :] * v[1:, : lag - size], size - 1, lag)
            # The last of u and the first of v have no partners.
            total += mean_v * box(u, 1, lag, size - 1, size - lag) + mean_u * box(v, 1, lag)
        found.append((total - (count + lag) * mean_u * mean_v) / count)
    return np.stack(found, axis=-1)


@dataclass(frozen=True)
class LocalFilter:
    """The method's settings. With a pilot filter, the statistics are the repaired ones."""

    kernel: Floats | None
    taps: int
    window: int
    floor: float
    pilot: SlidingFilter | None

    @property
    def reach(self) -> int:
        """How far away a pixel can be, and still matter to the result."""
        return self.window + (self.pilot.reach if self.pilot else 0)

    @property
    def stride(self) -> int:
        """How often a filter is designed. Each window's spectrum is too dear to take everywhere."""
        return 1 if self.kernel is None or self.pilot else _SPECTRUM_STRIDE

    def restore(self, y: Floats, sigma: float, *, for_ssim: bool) -> Floats:
        """Filter one plane, on 0-255."""
        if self.pilot:
            statistics = self._from_pilot(self.pilot.restore(y, sigma, for_ssim=False), sigma)
        else:
            statistics = self._from_observation(y, sigma)
        return self._apply(y, *statistics, for_ssim=for_ssim)

    def _pad(self, picture: Floats) -> Floats:
        return np.pad(picture, self.window // 2, "symmetric")

    def _covariances(self, u: Floats, v: Floats, lags: int) -> Floats:
        return window_covariances(self._pad(u), self._pad(v), self.window, range(lags), self.stride)

    def _from_observation(self, y: Floats, sigma: float) -> tuple[Floats, Floats, Floats]:
        """Estimate by the paper's (22) and (23), or for a blur by its (25) and (26)."""
        c_yy = self._covariances(y, y, self.taps)
        offsets = np.abs(np.arange(self.taps) - self.taps // 2)
        if self.kernel is None:
            c_xy = c_yy[..., offsets]
            c_xy[..., self.taps // 2] = var_x = np.maximum(c_yy[..., 0] - sigma**2, 0)
            return c_yy, c_xy, var_x

        size = self.window
        divisor = np.maximum(np.abs(transfer_function(self.kernel, (size, size))) ** 2, self.floor)
        # Each estimate is a weighted sum of the spectrum, of which the real FFT holds half.
        frequencies = np.arange(size // 2 + 1)
        waves = np.cos(2 * np.pi / size * np.outer(frequencies, offsets))
        weights = np.dstack([waves / np.sqrt(divisor)[..., None], 1 / divisor])
        weights *= np.where(frequencies, 2, 1)[:, None] / size**2
        weights[0, 0] = 0  # That removes the window's mean.
        windows = sliding_window_view(self._pad(y), (size, size))[:: self.stride, :: self.stride]
        found = np.array(
            [
                np.tensordot(
                    np.maximum(np.abs(fft.rfft2(row)) ** 2 / size**2 - sigma**2, 0), weights
                )
                for row in windows
            ]
        )
        return c_yy, found[..., :-1], found[..., -1]

    def _from_pilot(self, pilot: Floats, sigma: float) -> tuple[Floats, Floats, Floats]:
        """Take the covariances' shape from a first estimate, and their size from SSIM's window."""
        half = self.taps // 2
        blurred = pilot if self.kernel is None else ndimage.convolve(pilot, self.kernel)
        c_yy = self._covariances(blurred, blurred, self.taps)
        before = self._covariances(blurred, pilot, half + 1)[..., :0:-1]
        c_xy = np.concatenate([before, self._covariances(pilot, blurred, half + 1)], axis=-1)
        wide = self._covariances(pilot, pilot, 1)

        mean, square = (ndimage.gaussian_filter(p, _SSIM_WINDOW) for p in (pilot, pilot**2))
        var_x = np.maximum(square - mean**2, 0)[:: self.stride, :: self.stride]
        ratio = var_x[..., None] / np.maximum(wide, 1e-6)
        return ratio * c_yy + sigma**2 * np.eye(self.taps)[0], ratio * c_xy, var_x

    def _apply(
        self, y: Floats, c_yy: Floats, c_xy: Floats, var_x: Floats, *, for_ssim: bool
    ) -> Floats:
        """Solve for each filter, and apply it along the row, about the local mean."""
        toeplitz = linalg.toeplitz(np.arange(self.taps))
        ridge = 1e-6 * np.eye(self.taps)  # A flat window has a singular matrix.
        filters = np.array(
            [
                np.linalg.solve(first[:, toeplitz] + ridge, second[..., None])[..., 0]
                for first, second in zip(c_yy, c_xy, strict=True)
            ]
        )
        if for_ssim:
            filters /= structure_optimum(np.sum(filters * c_xy, axis=-1), var_x)[..., None]

        rows, columns = (
            np.minimum((np.arange(side) + self.stride // 2) // self.stride, designed - 1)
            for side, designed in zip(y.shape, filters.shape, strict=False)
        )
        mean: Floats = ndimage.uniform_filter(y, self.window)
        padded, result = np.pad(y, ((0, 0), (self.taps // 2,) * 2), "symmetric"), mean.copy()
        for k in range(self.taps):
            result += filters[rows, :, k][:, columns] * (padded[:, k : k + y.shape[1]] - mean)
        return result
