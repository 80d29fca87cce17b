"""The words of a frame: the legend, the parameters, and the labels of runs."""

import math
from collections.abc import Iterator, Sequence

from PIL.ImageDraw import ImageDraw

from tolgui.files.movie.inks import INK, MUTED, fitting_font, font, legible
from tolgui.files.movie.layout import KEY_ROW, KEYS_A_ROW, Layout
from tolgui.model.model import Model, default_model
from tolgui.model.settings import Settings

_USUAL, _SMALL = 0.8, 0.6  # sizes of letters, in text heights


def draw_legend(draw: ImageDraw, layout: Layout, model: Model, room: float) -> None:
    """At the top right, in columns that take no more than `room`."""
    text = layout.text
    columns = math.ceil(len(model.order) / math.ceil(len(model.order) / KEYS_A_ROW))
    side, gap = text // 4 * 4 - 2, 0.3 * text
    for words, pixels in _legends(model, text):
        letters = font(pixels)
        lengths = [letters.getlength(words[code]) for code in model.order]
        widths = [side + gap + max(lengths[n::columns]) + 0.7 * text for n in range(columns)]
        if sum(widths) <= room:
            break
    right = layout.size[0] - layout.margin + 0.7 * text
    for place, code in enumerate(model.order):
        row, column = divmod(place, columns)
        x, y = (
            int(right - sum(widths[column:])) // 2 * 2,
            int((0.8 + row * KEY_ROW) * text) // 2 * 2,
        )
        draw.rectangle((x, y, x + side - 1, y + side - 1), code)
        draw.text((x + side + gap, y + side / 2), words[code], INK, letters, "lm")


def _legends(model: Model, text: int) -> Iterator[tuple[Sequence[str], int]]:
    """Words and their size, best first."""
    sizes = range(round(_USUAL * text), 0, -1)
    if all(map(legible, model.labels)):
        yield from ((model.labels, size) for size in sizes if size >= _SMALL * text)
    yield from ((model.strategies, size) for size in sizes)


def draw_parameters(draw: ImageDraw, layout: Layout, runs: Sequence[Settings]) -> None:
    room = layout.size[0] - 2 * layout.margin
    for caption in captions(runs):
        letters = fitting_font(caption, room, round(_USUAL * layout.text))
        if letters.size >= _SMALL * layout.text:
            break
    draw.text((layout.margin, layout.size[1] - 1.1 * layout.text), caption, MUTED, letters, "lm")


def captions(runs: Sequence[Settings]) -> list[str]:
    """What holds for all the runs: in full, and then ever shorter."""
    first, model = runs[0], runs[0].model
    title = model.name if model != default_model() and legible(model.name) else ""
    shape = "{} × {}".format(*first.size)
    shape += f", G = {first.group_size}" if len({one.group_size for one in runs}) == 1 else ""

    def caption(title: str, *names: str) -> str:
        shared = {n: first[n] for n in names if all(r.values().get(n) == first[n] for r in runs)}
        return " · ".join(filter(None, (title, first.describe(shared), shape)))

    own, main = (one.name for one in model.parameters), first.caption_names()
    return [caption(title, *own, *main, "noise"), caption(title, *main), caption("", *main)]


def draw_labels(draw: ImageDraw, layout: Layout, labels: Sequence[str]) -> None:
    """Each above its lattice, all of one size."""
    room, usual = max(layout.viewport.size[0], 6 * layout.text), round(0.9 * layout.text)
    letters = min((fitting_font(one, room, usual) for one in labels), key=lambda one: one.size)
    for label, tile in zip(labels, layout.tiles, strict=True):
        draw.text((tile.corner[0], tile.corner[1] - 0.3 * layout.text), label, INK, letters, "ls")
