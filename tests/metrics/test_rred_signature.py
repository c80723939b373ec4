import contextlib
import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tampering import mangled, patched, resealed

import percepbook as pb

X = pb.sample("camera")[100:196, 200:320]
Y = X // 16 * 16 + 8
# Users have files like these, all of X, so they must never be written again or removed.
# For each: its options, and how near its score for Y must be to the exact one.
STORED = {
    "v1-default": ({}, 0.1),
    "v1-single": ({"subband": 22, "pool": None}, 1e-9),
    "v1-printed-11-bits": (
        {"subband": 19, "pool": 2, "noise_variance": 1, "form": "printed"},
        0.01,
    ),
}
FILES = {name: (Path(__file__).parent / f"files/{name}.pbs").read_bytes() for name in STORED}
DEFAULT = FILES["v1-default"]


@pytest.mark.parametrize("name", STORED)
def test_stored_files_open(name):
    options, tolerance = STORED[name]
    assert pb.rred_from_signature(FILES[name], X) == pytest.approx(0, abs=1e-9)
    exact = pb.rred(X, Y, **options)
    assert pb.rred_from_signature(FILES[name], Y) == pytest.approx(exact, rel=tolerance)


def test_layout_is_as_documented():
    data = pb.rred_signature(X, pool=2)
    *header, low, high = struct.unpack_from(">4sBIIIBBBddd", data)
    assert header == [b"\x89PBS", 1, 96, 120, 2, 16, 0, 4, 0.1]
    features = pb.rred_features(X, pool=2).ravel()
    codes = np.array([int(digit, 16) for digit in data[44:-4].hex()])
    step = (high - low) / 15
    assert (
        np.abs(low + step * codes - np.sign(features) * np.abs(features) ** 0.5).max() <= step / 2
    )


def test_sizes(camera):
    assert len(pb.rred_signature(camera)) < 3800
    assert len(pb.rred_signature(camera, pool=None)) < 64


@given(st.integers(2, 25), st.sampled_from([1, 2, None]), st.integers(1, 16))
def test_scores_converge_in_either_direction(subband, pool, bits):
    options = {"subband": subband, "pool": pool}
    exact = pb.rred(X, Y, **options)
    for signed, other in ((X, Y), (Y, X)):
        signature = pb.rred_signature(signed, bits=bits, **options)
        assert pb.rred_from_signature(signature, signed) == 0
        error = abs(pb.rred_from_signature(signature, other) - exact)
        assert error < (1e-9 if pool is None else 100 / 2**bits)


def test_features_beyond_the_signed_range_are_not_clipped(camera):
    faint = camera // 32
    score = pb.rred_from_signature(pb.rred_signature(faint), camera)
    assert score == pytest.approx(pb.rred(faint, camera), rel=0.02)


def test_a_flat_picture_is_signed_exactly():
    flat = np.full_like(X, 90)
    signature = pb.rred_signature(flat)
    assert pb.rred_from_signature(signature, flat) == 0
    assert pb.rred_from_signature(signature, X) == pytest.approx(pb.rred(flat, X))


def test_another_size_or_bad_bits():
    with pytest.raises(ValueError, match="96x120 picture, but test is 120x96"):
        pb.rred_from_signature(DEFAULT, X.T)
    for bits in (0, 17, 2.5):
        with pytest.raises(ValueError, match="bits must"):
            pb.rred_signature(X, bits=bits)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (X, "as bytes"),
        (b"\x89PBC" + DEFAULT[4:], "not a percepbook signature"),
        (DEFAULT[:-1], "truncated"),
        (DEFAULT[:50] + bytes([DEFAULT[50] ^ 1]) + DEFAULT[51:], "checksum"),
        (patched(DEFAULT, 4, b"\x02"), "version 2.*upgrade"),
        (resealed(DEFAULT[:20]), "header stops short"),
        (patched(DEFAULT, 5, b"\xff" * 8), "number of features"),
        (patched(DEFAULT, 13, b"\xff"), "pooling"),
        (patched(DEFAULT, 19, b"\x00"), "bits"),
        (patched(DEFAULT, 28, struct.pack(">d", np.nan)), "grid"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors_name_the_cause(data, message):
    with pytest.raises(ValueError, match=message):
        pb.rred_from_signature(data, X)


@pytest.mark.filterwarnings("error")
@settings(max_examples=300)
@given(mangled(FILES.values(), header=44) | st.binary())
def test_fuzzing_gives_a_finite_score_or_a_value_error(data):
    with contextlib.suppress(ValueError):
        assert 0 <= pb.rred_from_signature(data, Y) < np.inf
