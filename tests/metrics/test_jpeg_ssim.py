import sys

import jpeglib
import numpy as np
import PIL.Image
import pytest
from PIL import ImageOps

import percepbook as pb

CAT = pb.sample("chelsea", color=True)


@pytest.fixture
def jpeg(tmp_path):
    def save(pixels, mode=None, **options):
        path = tmp_path / "photo é.jpg"
        PIL.Image.fromarray(pixels).convert(mode).save(path, **options)
        return path

    return save


@pytest.mark.parametrize("name", pb.SAMPLES)
@pytest.mark.parametrize("quality", [50, 90])
def test_agrees_with_the_decoded_picture(jpeg, name, quality):
    x = pb.sample(name)
    path = jpeg(x, quality=quality)
    # A decoder's rounding alone adds a variance of 1/12, against C2 = 58.5.
    assert pb.jpeg_ssim(x, path) == pytest.approx(pb.dct_ssim(x, pb.read_image(path)), abs=0.002)


def test_is_exact_for_known_coefficients_and_uses_lumas_own_table(tmp_path, camera):
    x, steps = camera[100:164, 200:280], np.arange(10, 74).reshape(8, 8)
    indices = np.rint(pb.block_dct(x - 128.0) / steps).astype(np.int16)
    tables = np.stack([np.ones_like(steps), steps]).astype(np.uint16)
    file = jpeglib.from_dct(indices, 0 * indices, 0 * indices, qt=tables, quant_tbl_no=[1, 0, 0])
    file.write_dct(str(tmp_path / "made.jpg"))
    expected = pb.dct_ssim(x, pb.block_idct(indices * steps) + 128, data_range=255)
    assert pb.jpeg_ssim(x, tmp_path / "made.jpg") == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {"progressive": True},
        {"subsampling": 0, "optimize": True},
        {"restart_marker_rows": 1},
        {"icc_profile": bytes(200_000), "comment": "cat"},
        {"format": "MPO", "save_all": True, "append_images": [PIL.Image.new("RGB", (9, 9))]},
    ],
)
def test_the_way_of_saving_does_not_matter(jpeg, options):
    plain = pb.jpeg_ssim(CAT, jpeg(CAT))
    assert plain == pytest.approx(pb.dct_ssim(CAT, pb.read_image(jpeg(CAT))), abs=0.002)
    assert pb.jpeg_ssim(CAT, jpeg(CAT, **options)) == plain


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation(jpeg, orientation):
    plain = pb.jpeg_ssim(CAT, jpeg(CAT))
    original = PIL.Image.fromarray(CAT)
    original.getexif()[0x0112] = orientation
    path = jpeg(CAT, exif=original.getexif())
    assert pb.jpeg_ssim(np.asarray(ImageOps.exif_transpose(original)), path) == plain


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize("kept", [0.01, 0.5, 0.99])
def test_truncated(jpeg, kept, progressive):
    path = jpeg(CAT, progressive=progressive)
    path.write_bytes(path.read_bytes()[: int(kept * path.stat().st_size)])
    with pytest.raises(ValueError, match="truncated"):
        pb.jpeg_ssim(CAT, path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": "CMYK"}, "stores CMYK"),
        ({"keep_rgb": True}, "stores RGB"),
        ({"format": "PNG"}, "not a JPEG"),
    ],
)
def test_files_without_luma_coefficients(jpeg, options, message):
    with pytest.raises(ValueError, match=message):
        pb.jpeg_ssim(CAT, jpeg(CAT, **options))


def test_arithmetic_coding(jpeg):
    path = jpeg(CAT)
    path.write_bytes(path.read_bytes().replace(b"\xff\xc0", b"\xff\xc9", 1))
    with pytest.raises(ValueError, match="arithmetic"):
        pb.jpeg_ssim(CAT, path)


def test_wrong_size(jpeg):
    with pytest.raises(ValueError, match="must be equal"):
        pb.jpeg_ssim(CAT[1:], jpeg(CAT))


def test_missing_extra_is_named(jpeg, monkeypatch):
    monkeypatch.setitem(sys.modules, "jpeglib", None)
    with pytest.raises(ImportError, match="'jpeg' extra"):
        pb.jpeg_ssim(CAT, jpeg(CAT))
