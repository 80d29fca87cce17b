"""Cells that stay crisp in every format."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.image import AxesImage
from numpy.typing import NDArray

_EMBEDDED = 1000  # pixels along the longer side of a picture in a PDF or SVG, at least


class _Cells(AxesImage):
    """Enlarged for vector formats, since some viewers blur a small image whatever it asks for."""

    def draw(self, renderer: RendererBase) -> None:
        picture = np.asarray(self.get_array())
        scale = math.ceil(_EMBEDDED / max(picture.shape)) if renderer.option_scale_image() else 1
        if scale > 1:
            self.set_data(picture.repeat(scale, axis=0).repeat(scale, axis=1))
        super().draw(renderer)


def draw_cells(axes: Axes, picture: NDArray[Any], title: str, label: str = "") -> AxesImage:
    """`picture` holds a colour or a number for each cell. `label` stands to its left."""
    height, width = picture.shape[:2]
    image = _Cells(axes, interpolation="none", origin="upper", extent=(0, width, height, 0))
    image.set_data(picture)
    axes.add_image(image)
    axes.set(xticks=[], yticks=[], xlim=(0, width), ylim=(height, 0), aspect="equal")
    axes.spines[:].set_linewidth(0.4)
    axes.set_title(title, size=8, pad=2.5)
    axes.set_ylabel(label, size=8, labelpad=2)
    return image
