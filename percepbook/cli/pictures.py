"""The commands that make one file from another. Their docstrings are their help."""

import math
from argparse import Namespace
from pathlib import Path

import percepbook as pb
from percepbook.cli.output import claim
from percepbook.codec import file
from percepbook.core.atomic import write_atomically
from percepbook.core.types import Image
from percepbook.images.writing import format_of


def compress(options: Namespace) -> None:
    """Compress a picture to a chosen quality.

    The quality is the WNMSE of the decoded picture.
    """
    claim(options.output, options.force)
    x, data_range = pb.read_image(options.input), options.data_range
    data = pb.compress(x, target=options.target, method=options.method, data_range=data_range)
    write_atomically(options.output, data)
    score = pb.wnmse(x, pb.decompress(data), data_range=data_range)
    bits = 8 * len(data) / math.prod(x.shape[:2])
    print(f"{options.output}: {len(data):,} bytes, {bits:.3f} bits a pixel, WNMSE {score:.2f}")


def decompress(options: Namespace) -> None:
    """Turn a compressed file back into a picture."""
    claim(options.output, options.force)
    format_of(options.output)
    try:
        content = file.read(options.input.read_bytes())
    except ValueError as error:
        raise ValueError(f"{options.input}: {error}") from None
    _save(options.output, content.picture(), content.layout.data_range)
    print("{}: {}x{} pixels".format(options.output, *content.layout.shape[1::-1]))


def sign(options: Namespace) -> None:
    """Save a picture's RRED signature.

    With it, the command 'check' can score a copy without the original.
    """
    claim(options.output, options.force)
    data = pb.rred_signature(
        pb.read_image(options.input),
        subband=options.subband,
        pool=options.pool,
        bits=options.bits,
        data_range=options.data_range,
    )
    write_atomically(options.output, data)
    print(f"{options.output}: {len(data):,} bytes")


def denoise(options: Namespace) -> None:
    """Remove white noise from a picture."""
    claim(options.output, options.force)
    format_of(options.output)
    y, sigma, data_range = pb.read_image(options.input), options.sigma, options.data_range
    x = pb.denoise(
        y, sigma, objective=options.objective, method=options.method, data_range=data_range
    )
    _save(options.output, x, data_range)
    source = "estimated at" if sigma is None else "of"
    sigma = pb.estimate_noise(y, data_range=data_range) if sigma is None else sigma
    print(f"{options.output}: removed noise {source} {sigma:.4g}")


def _save(path: Path, image: Image, data_range: float | None) -> None:
    """Write a result in its input's own levels: 12 bits stored in 16 are not stretched."""
    is_plain = image.dtype.kind == "u" and image.dtype.itemsize <= 2
    pb.write_image(path, image, data_range=None if is_plain else data_range)
