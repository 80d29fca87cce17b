"""The fraction plot that grows beside the lattice."""

import itertools

import numpy as np
from PIL import Image, ImageDraw

from tolgui.base.arrays import Floats
from tolgui.files.movie.inks import CURVE_LEVELS, CURVES, GRID, INK, MUTED, font

_MOST_POINTS = 1024
_FEWEST_FRAMES = 50  # that the time axis has room for


class GrowingPlot:
    """Its axis depends on the past alone, so a live movie and a later one look the same."""

    def __init__(self, box: tuple[int, int, int, int], text: int, every: int) -> None:
        """`box` is (left, top, right, bottom) in pixels, labels included; `text` is their size."""
        left, top, right, bottom = box
        self._axes = left + 3 * text, top, right - text, bottom - 3 * text
        self._text, self._font = text, font(round(0.85 * text))
        self._every = self._stride = every
        self._points: list[tuple[float, ...]] = []  # (t, *fractions); the last is the present

    def add(self, t: int, fractions: Floats) -> None:
        points = self._points
        while points and points[-1][0] >= t:  # the run was rewound
            points.pop()
        if len(points) > 1 and points[-1][0] - points[-2][0] < self._stride:
            points.pop()
        if len(points) >= _MOST_POINTS:
            del points[1::2]
            self._stride *= 2
        points.append((t, *fractions))

    def draw(self, frame: Image.Image) -> None:
        points = np.array(self._points)
        first = int(points[0, 0])
        span = _round_up(max(int(points[-1, 0]) - first, _FEWEST_FRAMES * self._every))
        self._draw_axes(ImageDraw.Draw(frame), first, span)
        for code in np.flatnonzero(points[:, 1:].any(axis=0)):
            self._draw_curve(frame, int(code), (points[:, 0] - first) / span, points[:, 1 + code])

    def _draw_axes(self, draw: ImageDraw.ImageDraw, first: int, span: int) -> None:
        left, top, right, bottom = self._axes
        gap = self._text // 2
        for share in (0, 0.25, 0.5, 0.75, 1):
            y = round(bottom - share * (bottom - top))
            draw.line((left, y, right, y), GRID if share else MUTED)
            draw.text((left - gap, y), f"{share:.0%}", MUTED, self._font, "rm")
        room = (right - left) / (self._font.getlength(f"−{abs(first) + span:,}") + 2 * gap)
        tick = _round_up(span / min(max(room, 1), 5))
        for t in range(-(-first // tick) * tick, first + span + 1, tick):
            x, text = left + round((t - first) / span * (right - left)), signed(t)
            draw.line((x, bottom, x, bottom + gap // 2), MUTED)
            centre = min(x, right + self._text - self._font.getlength(text) / 2)
            draw.text((centre, bottom + gap), text, MUTED, self._font, "mt")
        draw.text(((left + right) / 2, bottom + 5.5 * gap), "time (MCS)", INK, self._font, "ms")

    def _draw_curve(self, frame: Image.Image, code: int, across: Floats, up: Floats) -> None:
        """Drawn at twice the size and reduced, which gives each pixel one of five coverages."""
        left, top, right, bottom = self._axes
        pad = max(self._text // 8, 2)
        path = np.column_stack([left + across * (right - left), bottom - up * (bottom - top)])
        corner = path.min(axis=0).astype(int) - pad
        width, height = 2 * (path.max(axis=0).astype(int) + pad + 1 - corner)
        large = Image.new("L", (width, height))
        points = (2 * (path - corner)).ravel().tolist()
        ImageDraw.Draw(large).line(points, CURVE_LEVELS - 1, 2 * pad)
        cover = np.asarray(large.reduce(2))
        shades = Image.fromarray(cover + np.uint8(CURVES + code * CURVE_LEVELS))
        frame.paste(shades, tuple(corner.tolist()), Image.fromarray(cover > 0))


def signed(number: int) -> str:
    return f"{number:,}".replace("-", "−")


def _round_up(length: float) -> int:
    """The first of 1, 2, 5, 10, 20 … that is at least `length`."""
    steps = (digit * 10**power for power in itertools.count() for digit in (1, 2, 5))
    return next(int(step) for step in steps if step >= length)
