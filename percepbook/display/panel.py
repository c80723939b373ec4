"""A figure of the book: exact pictures, plots, a numeric read-out and a caption."""

import base64
import io
from collections.abc import Mapping
from html import escape
from importlib.resources import files

import numpy as np
import PIL.Image
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from percepbook.core.options import check_integer, check_number
from percepbook.core.picture import check_picture
from percepbook.display.plots import to_svg

STYLESHEET = f"<style>{(files(__package__) / 'panel.css').read_text(encoding='utf-8')}</style>"


class Tile:
    """A labelled picture, shown pixel for pixel on a fixed grey scale, as lossless PNG.

    See :doc:`chapter 1 </book/01-why-mse-fails>`.

    Parameters
    ----------
    image : array_like
        A grey or RGB picture, or a map of any quantity.
    label : str
        Shown under the picture, and used as its alternative text.
    black : float
        The value shown as black.
    data_range : float, optional
        White minus black. Required unless the dtype is uint8, uint16 or bool. Values
        outside the range saturate.
    zoom : int
        Each pixel is shown as a square of this side.

    Examples
    --------
    >>> Tile(np.zeros((8, 8)), "Error", black=-50, data_range=100, zoom=4).label
    'Error'
    """

    def __init__(
        self,
        image: ArrayLike,
        label: str,
        *,
        black: float = 0,
        data_range: float | None = None,
        zoom: int = 1,
    ) -> None:
        picture = check_picture(image, data_range)
        zoom = check_integer(zoom, "zoom", at_least=1)
        pixels = picture.pixels if picture.pixels.shape[2:] == (3,) else picture.grey()
        levels = (pixels.astype(np.float64) - check_number(black, "black")) / picture.data_range
        stream = io.BytesIO()
        PIL.Image.fromarray(np.rint(255 * levels.clip(0, 1)).astype(np.uint8)).save(stream, "PNG")
        self.label = label
        height, width = (zoom * side for side in picture.shape)
        self.img = (
            f'<img alt="{escape(label)}" width="{width}" height="{height}" '
            f'src="data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}">'
        )


class Panel:
    """Pictures and plots side by side, over a read-out and a caption.

    Make it the last expression of a cell, or return it from an :class:`Explorer`'s
    function. See :doc:`chapter 1 </book/01-why-mse-fails>`.

    Parameters
    ----------
    *items : Tile or matplotlib.axes.Axes
        Pictures, and plots begun with :func:`plot`. They wrap on a narrow screen.
    readout : mapping of str to str, optional
        Names, and values already formatted.
    caption : str
        Plain text that says what the figure shows.

    Examples
    --------
    >>> Panel(Tile(np.eye(8, dtype=bool), "A line"), readout={"Lit": "8"}, caption="Eight dots.")
    [Figure: run the cell to see it] Eight dots.
    A line
    Lit: 8
    """

    def __init__(
        self, *items: Tile | Axes, readout: Mapping[str, str] | None = None, caption: str = ""
    ) -> None:
        # Everything is rendered now: IPython would swallow an error raised while displaying.
        # The layout has a {} for each part, so that an explorer can swap the parts alone.
        self.parts: list[str] = []
        self._lines: list[str] = []
        self._caption = caption
        layout = "".join(self._add(item) for item in items)
        readout = readout or {}
        self._lines += [f"{name}: {value}" for name, value in readout.items()]
        entries = "".join(
            f"<span>{escape(name)} <b>{escape(str(value))}</b></span> "
            for name, value in readout.items()
        )
        self.parts += [entries, escape(caption)]
        self.layout = (
            f'<div class="pb-panel" role="figure"><div class="pb-row">{layout}</div>'
            '<div class="pb-readout" aria-live="polite" data-part>{}</div>'
            '<div class="pb-caption" data-part>{}</div></div>'
        )

    def _add(self, item: Tile | Axes) -> str:
        if isinstance(item, Tile):
            self._lines.append(item.label)
            self.parts += [item.img, escape(item.label)]
            return (
                '<figure class="pb-tile"><div data-part>{}</div>'
                "<figcaption data-part>{}</figcaption></figure>"
            )
        if isinstance(item, Axes):
            title = f"{item.get_title()}: " if item.get_title() else ""
            description = f"{title}plot of {item.get_ylabel()} against {item.get_xlabel()}"
            self.parts.append(to_svg(item, description))
            return '<div class="pb-plot" data-part>{}</div>'
        raise ValueError(
            f"a Panel holds Tiles and plots, not {type(item).__name__}; "
            "wrap a picture as Tile(picture, label)"
        )

    def html(self) -> str:
        """Give the figure's markup, without its stylesheet."""
        return self.layout.format(*self.parts)

    def text(self, kind: str) -> str:
        """Give the caption, labels and numbers, under a heading that names the ``kind``."""
        heading = f"[{kind}: run the cell to see it] {self._caption}".strip()
        return "\n".join([heading, *self._lines])

    def _repr_html_(self) -> str:
        return STYLESHEET + self.html()

    def __repr__(self) -> str:
        """Give the labels and numbers, which a notebook stores and nbval checks."""
        return self.text("Figure")
