"""The lattices of a comparison in a grid. They pan and zoom as one."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QToolButton, QWidget

from tolgui.experiments.compare import MOST
from tolgui.gui.common.gestures import GestureGuard
from tolgui.gui.common.legend import percent
from tolgui.gui.common.theme import theme
from tolgui.gui.common.widgets import action, column, describe, heading, label, row
from tolgui.gui.compare.curves import run_key
from tolgui.gui.export.offer import exportable
from tolgui.gui.lattice.canvas import Canvas
from tolgui.gui.lattice.controller import Controller
from tolgui.gui.lattice.messages import Snapshot
from tolgui.lattice.editing.shapes import Box

_Key = Qt.Key
_ARROWS = {_Key.Key_Left: (1, 0), _Key.Key_Right: (-1, 0), _Key.Key_Up: (0, 1)}
_ARROWS |= {_Key.Key_Down: (0, -1)}
_KEY_STRIDE = 32  # pixels
_HEADER = 28  # pixels
_SMALLEST = 110, 90


class Panner(QObject):
    """Any button drags the lattice, and the arrow keys move it."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._grip: QPointF | None = None
        canvas.installEventFilter(self)
        canvas.viewport().installEventFilter(self)
        GestureGuard(canvas.viewport(), self._let_go)

    def _let_go(self) -> None:
        self._grip = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if isinstance(event, QContextMenuEvent):
            self._let_go()
            self._canvas.customContextMenuRequested.emit(event.pos())
            return True
        if isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            if way := _ARROWS.get(_Key(event.key())):
                self._canvas.pan(QPointF(*way) * _KEY_STRIDE)
            return way is not None
        if not isinstance(event, QMouseEvent):
            return False
        if self._grip is not None and kind == QEvent.Type.MouseMove:
            self._canvas.pan(event.position() - self._grip)
        self._grip = event.position() if event.buttons() != Qt.MouseButton.NoButton else None
        return True


class Tile(QWidget):
    open_requested = Signal()

    def __init__(self, place: int) -> None:
        super().__init__()
        self._place, self._key = place, QLabel()
        self.title, self.shares, self.canvas = heading(""), label(muted=True), Canvas()
        for text in (self.title, self.shares):
            text.setMinimumWidth(1)  # long text is cut; it must not widen the tile
        self.open = action(self, "", self.open_requested.emit, icon="open-in-new")
        self.open.setToolTip("Open this run in the Lattice tab, to paint or change it")
        self._button = QToolButton(autoRaise=True)
        self._button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._button.setAccessibleName("Open in the Lattice tab")
        self._button.setDefaultAction(self.open)
        self.canvas.setMinimumSize(*_SMALLEST)
        self.canvas.addAction(self.open)
        exportable(self.canvas, "snapshots")
        Panner(self.canvas)
        header = row(self._key, self.title, self.shares, self._button)
        header.setStretch(2, 1)
        header.setContentsMargins(6, 0, 0, 0)
        self.setLayout(box := column(header, self.canvas))
        box.setContentsMargins(0, 0, 0, 0)
        box.setSpacing(0)
        self._recolor()
        theme().changed.connect(self._recolor)

    def _recolor(self) -> None:
        self._key.setPixmap(run_key(self._place).pixmap())

    def show_run(self, title: str, now: Snapshot) -> None:
        if title != self.title.text():
            self.title.setText(title)
            self.open.setText(f"Open {title.replace('&', '&&')} in the Lattice Tab")
            self._button.setAccessibleName(f"Open {title} in the Lattice tab")
            describe(self.canvas, f"Lattice with {title}")
        self.canvas.show_snapshot(now)

    def show_shares(self, now: Snapshot) -> None:
        model = now.settings.model
        alive = [code for code in model.order if now.fractions[code]]
        shares = (f"{model.strategies[code]} {percent(now.fractions[code])}" for code in alive)
        self.shares.setText("  ".join(shares))


class Tiles(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.all = [Tile(place) for place in range(MOST)]
        self._count, self._columns, self._shapes = 0, 0, [(1, 1)]
        self._linking = False
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        for tile in self.all:
            tile.setParent(self)
            tile.hide()
            tile.canvas.viewport_changed.connect(partial(self._link, tile.canvas))

    @property
    def shown(self) -> list[Tile]:
        return self.all[: self._count]

    def show_runs(self, now: Snapshot) -> None:
        shapes = [one.settings.shape for one in now.abreast]
        for tile, title, one in zip(self.all, now.labels, now.abreast, strict=False):
            tile.show_run(title, one)
        if shapes != self._shapes:
            self._count, self._columns, self._shapes = len(shapes), 0, shapes
            self._arrange()
            self.all[0].canvas.fit()

    def show_shares(self, now: Snapshot) -> None:
        for tile, one in zip(self.all, now.abreast, strict=False):
            tile.show_shares(one)

    def _link(self, moved: Canvas, box: Box, density: float) -> None:
        if self._linking or moved not in (tile.canvas for tile in self.shown):
            return
        self._linking = True
        try:
            for tile in self.shown:
                if tile.canvas is not moved:
                    tile.canvas.follow(moved)
        finally:
            self._linking = False
        if len(set(self._shapes)) == 1:
            self._controller.look_at(box=box, cells_per_pixel=density)
        else:  # one box cannot stand for lattices of different sizes
            self._controller.look_at(box=None, cells_per_pixel=1.0)

    def _arrange(self) -> None:
        """In the number of columns that leaves the lattices largest."""
        count, (height, width) = self._count, self._shapes[0]

        def scale(columns: int) -> float:
            down = self.height() / math.ceil(count / columns) - _HEADER
            return min(self.width() / columns / width, down / height)

        columns = max(range(1, count + 1), key=scale, default=0)
        if columns == self._columns:
            return
        self._columns, rows = columns, math.ceil(count / columns)
        for place, tile in enumerate(self.all):
            self._grid.removeWidget(tile)
            if place < count:
                self._grid.addWidget(tile, *divmod(place, columns))
            tile.setVisible(place < count)
            tile.open.setVisible(place < count)
            self._grid.setColumnStretch(place, int(place < columns))
            self._grid.setRowStretch(place, int(place < rows))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()
