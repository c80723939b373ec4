import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import percepbook as pb
from percepbook.codec import arithmetic, file
from percepbook.codec.arithmetic import ArithmeticCoder, code_bit, new_counts
from percepbook.codec.stack_run import read_words, zigzag
from percepbook.transforms.wavelets import band_shape, list_bands


@pytest.mark.parametrize("chance", [0.01, 0.2, 0.5])
def test_length_is_that_of_the_krichevsky_trofimov_estimate(chance):
    bits = (np.random.default_rng(0).random(1000) < chance).astype(int).tolist()
    encoder, counts = ArithmeticCoder(room=200), new_counts(1)
    for bit in bits:
        encoder.run(code_bit, counts, 0, bit)
    data = encoder.finish()
    halves = math.lgamma(sum(bits) + 0.5) + math.lgamma(1000 - sum(bits) + 0.5)
    ideal = (math.lgamma(1001) + math.log(math.pi) - halves) / math.log(256)
    assert ideal <= len(data) <= ideal + 4

    decoder, counts = ArithmeticCoder(data), new_counts(1)
    assert [decoder.run(code_bit, counts, 0, 0) for _ in bits] == bits
    assert decoder.finish() == data


def test_zigzag_is_jpegs():
    assert zigzag(8, 8)[:15].tolist() == [0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4]


@given(st.integers(1, 12), st.integers(1, 12))
def test_zigzag_visits_everything_by_single_steps(height, width):
    order = zigzag(height, width)
    assert sorted(order) == list(range(height * width))
    assert (np.abs(np.diff(np.divmod(order, width))) <= 1).all()


def test_stack_run_by_hand():
    assert [pb.stack_run([0] * run + [1])[:-2] for run in range(7)] == [
        *["", "-", "+", "--", "+-", "-+", "++"]
    ]
    assert [pb.stack_run([value]) for value in (1, -2, 3, 7)] == ["0+", "1-", "00+", "000+"]
    assert pb.stack_run([]) == pb.stack_run([0, 0]) == ""
    with pytest.raises(ValueError, match="integers"):
        pb.stack_run([0.5])


@given(st.lists(st.just(0) | st.integers(-(2**31), 2**31)))
def test_stack_run_reads_back(values):
    places, found = read_words(pb.stack_run(values), len(values))
    assert dict(zip(places, found, strict=True)) == {k: v for k, v in enumerate(values) if v}


@pytest.mark.parametrize("coder", file.CODERS)
@given(
    shape=st.tuples(st.integers(1, 30), st.integers(1, 30)),
    wavelet=st.sampled_from(["9/7", "haar"]),
    density=st.sampled_from([0, 0.05, 1]),
    bits=st.integers(1, 32),
)
def test_any_indices_come_back_with_or_without_numba(coder, shape, wavelet, density, bits):
    rng = np.random.default_rng(bits)
    plane = {
        band.name: rng.integers(-(2**bits), 2**bits, size) * (rng.random(size) < density)
        for band in list_bands(3)
        for size in [band_shape(band, wavelet, shape)]
    }

    def round_trip():
        encoder = ArithmeticCoder(room=16 * sum(band.size for band in plane.values()) + 1024)
        file.CODERS[coder](encoder, plane)
        decoded = {name: np.zeros_like(band) for name, band in plane.items()}
        file.CODERS[coder](ArithmeticCoder(data := encoder.finish()), decoded)
        np.testing.assert_equal(decoded, plane)
        return data

    fast = round_trip()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(arithmetic, "_compiler", lambda: None)
        assert round_trip() == fast
