from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import percepbook as pb
from records.remake import add_noise, compress, remake

COLOUR = pb.sample("chelsea", color=True)[:96, :128]


@pytest.fixture
def run(tmp_path):
    for folder in ("live/wn", "recipes/wn", "recipes/jp2k", "recipes/refimgs"):
        (tmp_path / folder).mkdir(parents=True)
    pb.write_image(tmp_path / "recipes/refimgs/cat.png", COLOUR)
    pb.write_image(tmp_path / "live/wn/img1.bmp", COLOUR[::-1])
    (tmp_path / "recipes/jp2k/info.txt").write_text("cat.bmp img1.bmp 0.5\n")

    def run(noise_rows):
        (tmp_path / "recipes/wn/info.txt").write_bytes(noise_rows)
        with ThreadPoolExecutor(1) as executor:
            remake(tmp_path / "live", tmp_path / "recipes", tmp_path / "new", executor)
        return tmp_path / "new"

    return run


def test_only_what_is_missing_is_remade_and_it_is_listed(run):
    new = run(
        b"\xef\xbb\xbfcat.bmp img1.bmp 0.1\r\ncat.bmp img2.bmp 0.05\r\n\r\ncat.bmp img3.bmp 0"
    )
    assert (new / "remade.txt").read_text().split() == ["jp2k/img1.png", "wn/img2.png"]
    np.testing.assert_array_equal(pb.read_image(new / "wn/img1.bmp"), COLOUR[::-1])
    # Luma keeps this share of noise that is independent in the three channels.
    expected = 0.05 * 255 * np.linalg.norm([0.299, 0.587, 0.114])
    error = pb.read_image(new / "wn/img2.png") - pb.luma(COLOUR).astype(float)
    assert error.std() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("rows", "message"), [(b"cat.bmp img2.bmp", "line 1"), (b"dog.bmp img2.bmp 1", "no dog")]
)
def test_a_bad_recipe_leaves_nothing(run, tmp_path, rows, message):
    with pytest.raises(ValueError, match=message):
        run(rows)
    assert not list(tmp_path.glob("new*"))


def test_more_bits_and_less_noise_are_better():
    assert pb.psnr(COLOUR, compress(COLOUR, 2, 0)) > pb.psnr(COLOUR, compress(COLOUR, 0.5, 0)) + 3
    weak, strong = (pb.psnr(COLOUR, add_noise(COLOUR, each, 0)) for each in (0.02, 0.04))
    assert weak - strong == pytest.approx(6, abs=0.2)
