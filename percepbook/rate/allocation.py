"""Four ways to share a budget of bits among a block's 64 coefficients."""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from percepbook.core.options import check_choice, check_integer
from percepbook.core.picture import check_picture
from percepbook.core.types import Floats, Integers
from percepbook.rate.block_coder import COUNT, BlockCoder
from percepbook.rate.bounds import ssim_bounds
from percepbook.rate.prediction import BinnedModel
from percepbook.rate.quantizer import MAX_RATE, quantizer_error

_RATES = range(MAX_RATE + 1)
_GROUP = 16


def allocate_bits(
    image: ArrayLike, budget: int, *, method: str = "ssim", data_range: float | None = None
) -> Integers:
    """Choose the bits of each DCT coefficient, for :func:`quantize_image`.

    See :doc:`chapter 6 </book/06-bit-allocation>`.

    Parameters
    ----------
    image : array_like
        A grey or RGB picture of any size.
    budget : int
        Bits a block, from 0 to 1024. All are spent.
    method : {"ssim", "mse", "water-filling", "groups"}
        ``"ssim"`` is greedy on :func:`predict_ssim`. Block SSIM cannot see the edges
        between blocks, so check the result with :func:`ssim`.
        ``"mse"`` has the least :func:`quantizer_error` for Laplacian coefficients.
        ``"water-filling"`` is reverse water-filling in whole bits.
        ``"groups"`` is the rule of Channappayya, Bovik and Heath (2008): four groups of 16,
        with at least one bit and no more than the group before, and the highest midpoint
        of the Laplacian :func:`ssim_bounds`. It needs a multiple of 16, from 64 up.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool.

    Returns
    -------
    ndarray
        64 integers, row by row.

    Examples
    --------
    >>> from percepbook import sample
    >>> allocate_bits(sample("camera"), 128, method="groups")[::16]
    array([5, 1, 1, 1])
    """
    picture = check_picture(image, data_range)
    budget = check_integer(budget, "budget", at_least=0)
    if budget > COUNT * MAX_RATE:
        raise ValueError(
            f"budget is {budget} bits a block, but {COUNT} coefficients of {MAX_RATE} bits "
            f"can take only {COUNT * MAX_RATE}"
        )
    check_choice(method, "method", ("ssim", "mse", "water-filling", "groups"))
    coder = BlockCoder(picture)
    if method == "ssim":
        return _greedy_on_ssim(BinnedModel(coder), budget)
    if method == "groups":
        return _best_profile(coder.sigma, budget)
    errors = [
        sum(quantizer_error("laplacian", 1, rate)) if method == "mse" else 4.0**-rate
        for rate in _RATES
    ]
    # Each bit saves less than the one before, so the best bits can be taken in any order.
    savings = np.outer(-np.diff(errors), coder.sigma.round(9) ** 2)
    best = np.argsort(-savings, axis=None, kind="stable")[:budget]
    return np.bincount(best % COUNT, minlength=COUNT).astype(np.int64)


def _best_profile(sigma: Floats, budget: int) -> Integers:
    descending = itertools.combinations_with_replacement(range(MAX_RATE, 0, -1), COUNT // _GROUP)
    tables = [np.repeat(bits, _GROUP) for bits in descending if _GROUP * sum(bits) == budget]
    if not tables:
        raise ValueError(
            f"budget is {budget}, but four groups of 16 need a multiple of 16, and at least 64"
        )
    return max(tables, key=lambda rate: sum(ssim_bounds("laplacian", sigma, rate)))


def _greedy_on_ssim(model: BinnedModel, budget: int) -> Integers:
    """Take the move with the most predicted SSIM a bit, again and again.

    A move may add several bits to a coefficient, since its first bit often does harm:
    it takes away the level at 0.
    """
    ac = range(1, COUNT)
    mean_terms = np.array([model.mean_terms(rate) for rate in _RATES])
    # The axes are AC coefficient, rate, (φ, ψ), bin and t.
    tables = np.array([[model.transforms(k, rate) for rate in _RATES] for k in ac])
    rates = np.zeros(COUNT, dtype=np.int64)
    while left := budget - rates.sum():
        phi, psi = tables[np.arange(len(ac)), rates[1:]].swapaxes(0, 1)
        logs, ratios = np.log(phi), psi / phi
        # With the others held still, the loss is linear in one coefficient's φ and ψ.
        others = model.weights * np.exp(logs.sum(axis=0) - logs)
        factors = np.stack([others * (ratios.sum(axis=0) - ratios), others], axis=1)
        loss = np.sum(factors[0] * tables[0, rates[1]], axis=(0, 2))
        factors *= mean_terms[rates[0], :, None]
        losses = tables.reshape(len(ac), len(_RATES), -1) @ factors.reshape(len(ac), -1, 1)
        scores = np.vstack([mean_terms @ (1 - loss), -losses[..., 0]])

        gains = (scores - scores[np.arange(COUNT), rates, None]).round(13)
        jumps = np.array(_RATES) - rates[:, None]
        worth = np.where((jumps > 0) & (jumps <= left), gains / np.maximum(jumps, 1), -np.inf)
        rate, k = divmod(int(worth.T.argmax()), COUNT)
        rates[k] = rate
    return rates
