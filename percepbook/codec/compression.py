"""Pictures to bytes, and back."""

import math
from collections.abc import Mapping

from numpy.typing import ArrayLike

from percepbook.codec import balanced, file, qcsq
from percepbook.codec.planes import MAX_STEP, Original
from percepbook.core.options import check_choice, check_number
from percepbook.core.progress import LARGE_PIXELS, progress_bar
from percepbook.core.types import Image

_CODER_OF = {"balanced": "context", "qcsq": "stack-run"}


def compress(
    image: ArrayLike,
    *,
    target: float = 30.0,
    method: str = "balanced",
    wavelet: str = "9/7",
    progress: bool | None = None,
    data_range: float | None = None,
) -> bytes:
    """Compress a picture to a given quality.

    The quality is the :func:`wnmse` of the picture that :func:`decompress` returns.
    Colour is coded as YCbCr, with the target met on luma. Where a picture cannot land
    on the target, as a flat one cannot, it comes out better. The ``fast`` extra makes
    this several times quicker, and changes no byte. See :doc:`chapter 8 </book/08-qcsq>`.

    Parameters
    ----------
    image : array_like
        A grey or RGB picture of up to 100 megapixels.
    target : float
        The WNMSE to reach, over three levels. 20 is poor, 30 fair and 45 excellent.
    method : str
        ``"balanced"`` lands at the target, or up to 0.05 above. ``"qcsq"`` is Gao and
        Zheng's codec, which lands within 0.3 either way, and makes larger files.
    wavelet : str
        One of ``WAVELETS``, for both the codec and the score.
    progress : bool, optional
        Whether to show a count of the trials. By default, only above two megapixels.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Returns
    -------
    bytes
        A whole file, which every later release will open.

    Warns
    -----
    UserWarning
        If even the finest steps fall short of the target. It gives the score reached.

    Examples
    --------
    >>> from percepbook import sample, wnmse
    >>> x = sample("camera")
    >>> data = compress(x, target=28)
    >>> round(wnmse(x, decompress(data)), 1), x.size // len(data) > 20
    (28.0, True)
    """
    check_choice(method, "method", _CODER_OF)
    original = Original(image, data_range, wavelet)
    is_shown = math.prod(original.picture.shape) > LARGE_PIXELS if progress is None else progress
    with progress_bar("Compressing", "trials", None, is_shown=is_shown) as bar:
        original.after_trial = bar.update
        if method == "qcsq":
            steps = qcsq.choose_steps(original, target).steps
        else:
            steps = balanced.choose_steps(original, target)
        return file.write(original.quantize(steps, method), _CODER_OF[method])


def compress_with_steps(
    image: ArrayLike,
    steps: Mapping[str, float],
    *,
    method: str = "balanced",
    coder: str | None = None,
    wavelet: str = "9/7",
    data_range: float | None = None,
) -> bytes:
    """Compress a picture with steps of your own choosing.

    See :doc:`chapter 8 </book/08-qcsq>`.

    Parameters
    ----------
    image, wavelet, data_range
        As for :func:`compress`.
    steps : mapping of str to float
        A step for each of the ten bands, from a3 to d1, in grey levels on 0-255.
    method : str
        Whose quantizer to use. ``"qcsq"`` rounds to the nearest level. ``"balanced"``
        has a dead zone, and moves its levels to the centroid.
    coder : str, optional
        ``"stack-run"`` or ``"context"``, which changes the size but not the picture.
        The default is the method's own.

    Returns
    -------
    bytes
        A file for :func:`decompress`.

    Examples
    --------
    >>> from percepbook import sample, wavelet_transform
    >>> x = sample("camera")[:64, :64]
    >>> steps = dict.fromkeys(wavelet_transform(x), 0.1)
    >>> bool((decompress(compress_with_steps(x, steps)) == x).all())
    True
    """
    check_choice(method, "method", _CODER_OF)
    coder = _CODER_OF[method] if coder is None else check_choice(coder, "coder", file.CODERS)
    original = Original(image, data_range, wavelet)
    if not isinstance(steps, Mapping) or set(steps) != set(original.luma):
        raise ValueError(f"steps must be a dict with just the keys {', '.join(original.luma)}")
    for name, step in steps.items():
        if check_number(step, f"the step of {name}", at_least=original.finest_step) > MAX_STEP:
            raise ValueError(f"the step of {name} must be at most {MAX_STEP:g}, not {step!r}")
    return file.write(original.quantize(steps, method), coder)


def decompress(data: bytes) -> Image:
    """Decode what :func:`compress` wrote.

    See :doc:`chapter 8 </book/08-qcsq>`.

    Parameters
    ----------
    data : bytes
        The whole file. Nothing else is needed.

    Returns
    -------
    ndarray
        A picture with the original's shape, dtype and units.

    Raises
    ------
    ValueError
        If the data are truncated, altered, of another format or of a newer version, or
        claim over 100 megapixels.

    Examples
    --------
    >>> import numpy as np
    >>> decompress(compress(np.full((2, 3), 40_000, dtype=np.uint16)))
    array([[40000, 40000, 40000],
           [40000, 40000, 40000]], dtype=uint16)
    """
    return file.read(data).picture()
