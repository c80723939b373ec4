"""The eight sample pictures, all from scikit-image's own wheel."""

from percepbook.core.picture import luma
from percepbook.core.types import Image

# Other names in skimage.data are fetched from the network, so the list is closed.
SAMPLES = ("camera", "astronaut", "coffee", "chelsea", "brick", "grass", "gravel", "moon")


def sample(name: str, *, color: bool = False) -> Image:
    """Load one of the book's sample pictures, with no download.

    The pictures and their credits are in :doc:`the references </book/appendices/references>`.

    Parameters
    ----------
    name : str
        One of ``SAMPLES``: camera, astronaut, coffee, chelsea, brick, grass, gravel, moon.
    color : bool
        Keep the colour of astronaut, coffee and chelsea. The others are always grey.

    Returns
    -------
    ndarray
        A new uint8 array: luma of shape (height, width), or RGB if colour is kept.

    Examples
    --------
    >>> sample("coffee").shape, sample("coffee", color=True).shape
    ((400, 600), (400, 600, 3))
    """
    if name not in SAMPLES:
        raise ValueError(f"there is no sample {name!r}; choose from {', '.join(SAMPLES)}")
    from skimage import data

    pixels: Image = getattr(data, name)()
    return pixels if color else luma(pixels)
