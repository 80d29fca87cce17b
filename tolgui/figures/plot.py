"""The one description of a figure, for the window, the command line and notebooks."""

import io
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tolgui.base.errors import InputError
from tolgui.base.progress import Progress, silent
from tolgui.figures import margins, style
from tolgui.figures.page import MM, SIZES, Page
from tolgui.files.atomic import atomic_file
from tolgui.files.formats import PICTURE, TABLE
from tolgui.files.outputs import write_csv

Row = Mapping[str, Any]
_PAGE = Page()
_NARROWEST_PANEL = 2.2  # inches


class Plot(ABC):
    """Data that can draw itself on any axes. Lengths are in inches."""

    name = "figure"  # the stem of a file's name
    size = "column"  # of the page, unless another is asked for
    panels = 1
    aspect = 0.7  # the height of a panel with its labels, over its width
    title = ""
    warning = ""  # why the figure may mislead; it is always printed
    caption = ""  # the settings in a line

    @abstractmethod
    def draw(self, axes: Sequence[Axes], palette: str) -> Sequence[Artist]:
        """Draw a panel on each of the axes, and return the keys of the legend."""

    @abstractmethod
    def rows(self) -> Iterable[Row]:
        """The numbers that are drawn, with the same keys in each row."""

    @abstractmethod
    def provenance(self) -> str:
        """The version, model and settings behind the data, as `files.provenance` writes them."""

    def grid(self, width: float) -> tuple[int, int]:
        """The rows and columns of panels on a page so wide."""
        fit = max(int(width / _NARROWEST_PANEL), 1)
        most = min(max(fit, self.panels // 4), math.ceil(math.sqrt(self.panels)) + 1)
        rows = math.ceil(self.panels / most)
        return rows, math.ceil(self.panels / rows)

    def height(self, width: float) -> float:
        """Of the panels, without the legend and the caption."""
        rows, columns = self.grid(width)
        return rows * min(self.aspect * width / columns, 4.2 * self.aspect + 0.3)

    def add_axes(self, figure: Figure) -> list[Axes]:
        rows, columns = self.grid(figure.get_figwidth())
        return [figure.add_subplot(rows, columns, n + 1) for n in range(self.panels)]

    def fit(self, figure: Figure) -> None:
        """Last touches that depend on the room that the legend and the caption left."""
        return

    def figure(self, page: Page = _PAGE) -> Figure:
        across, down = SIZES[self.size if page.size == "auto" else page.size]
        with style.drawing():
            figure = style.new_figure(across * MM, down * MM if down else self.height(across * MM))
            keys = self.draw(self.add_axes(figure), page.palette)
            caption = self.caption if page.caption else ""
            margins.surround(figure, self.warning, self.title, keys, caption, grow=not down)
            self.fit(figure)
        return figure

    def render(self, kind: str, page: Page = _PAGE, pixels: int = 0) -> bytes:
        """The content of a pdf, svg or png file; a preview has `pixels` along its longer side."""
        content, figure = io.BytesIO(), self.figure(page)
        dpi = pixels / max(figure.get_size_inches())
        style.write_figure(content, kind, figure, self.provenance(), dpi)
        return content.getvalue()

    def save(
        self, path: str | os.PathLike[str], page: Page = _PAGE, progress: Progress = silent
    ) -> None:
        """Write the figure as PDF, SVG or PNG, or its numbers as CSV."""
        target = Path(path)
        if target.suffix.lower() in TABLE.suffixes:
            write_csv(target, self._table(progress))
            return
        PICTURE.check_name(target)
        content = self.render(target.suffix[1:].lower(), page)
        progress(1, 1, "Writing")  # the last chance to cancel
        with atomic_file(target) as file:
            file.write(content)

    def _table(self, progress: Progress) -> Iterator[Row]:
        warning = {"warning": self.warning} if self.warning else {}
        for number, row in enumerate(self.rows()):
            if number % 2000 == 0:
                progress(0, 0, "Writing the numbers")
            yield {**row, **warning}

    def on(self, ax: Any = None, palette: str = "paper") -> Any:
        """Draw on the user's axes, one for each panel, or on a new pyplot figure. Returns them."""
        if ax is None:
            from matplotlib import pyplot  # which chooses a back end

            width = SIZES["page"][0] * MM
            made = self.add_axes(
                pyplot.figure(figsize=(width, self.height(width)), layout="constrained")
            )
            ax = made[0] if len(made) == 1 else np.array(made)
        axes = list(np.ravel(ax))
        if len(axes) != self.panels or not all(isinstance(one, Axes) for one in axes):
            raise InputError(f"ax must be {self.panels} matplotlib axes, one for each panel")
        with style.plain_text():
            margins.beside(axes, self.warning, self.draw(axes, palette))
        return ax
