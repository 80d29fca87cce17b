"""What passes between the Lattice tab and the Compare tab, which loads on first use."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject

from tolgui.experiments.presets import TOLERANCES
from tolgui.gui.common.form_dialog import accepted
from tolgui.gui.common.widgets import action
from tolgui.gui.compare.dialog import CompareDialog
from tolgui.gui.laboratory import Laboratory
from tolgui.gui.lattice.player import Player
from tolgui.lattice.record import Record

if TYPE_CHECKING:
    from tolgui.gui.compare.workspace import CompareWorkspace

Switch = Callable[[Callable[[Any], object]], None]  # brings a tab forward, then hands it over


class Comparing(QObject):
    def __init__(self, lattice: Laboratory, to_lattice: Switch, to_compare: Switch) -> None:
        super().__init__(lattice)
        self._lattice, self._to_lattice, self._to_compare = lattice, to_lattice, to_compare
        self._asking = False
        self.choose = action(
            self,
            "C&ompare…",
            self._choose,
            icon="compare",
            key="Ctrl+K",
            tip="Run this lattice at several values of a parameter, side by side",
        )
        lattice.add_items("Run", [self.choose])
        lattice.document.misplaced.connect(self._open_comparison)
        lattice.autosave.other_kind_found.connect(
            lambda: to_compare(lambda tab: tab.autosave.offer_recovery())
        )

    def attach(self, tab: CompareWorkspace) -> None:
        tab.comparison_requested.connect(self._choose)
        tab.example_requested.connect(self.show_tolerances)
        tab.run_requested.connect(self._open_run)
        tab.document.misplaced.connect(self._open_session)
        tab.files.share_with(self._lattice.files)

    def show_tolerances(self) -> None:
        def start(tab: CompareWorkspace) -> None:
            self._lattice.controller.send(Player.pause)  # unseen, it would only slow the others
            tab.start(TOLERANCES.records, TOLERANCES.title, note=TOLERANCES.watch, own=False)

        self._to_compare(start)

    def _choose(self) -> None:
        """The lattice waits meanwhile, or the state to compare would pass."""

        def hold(player: Player) -> tuple[Record, bool, int | None]:
            running, goal = player.running, player.goal
            player.pause()
            return player.run.record(), running, goal

        self._lattice.controller.send(hold, lambda held: self._ask(*held))

    def _ask(self, record: Record, running: bool, goal: int | None) -> None:
        if self._asking:  # the key was pressed again before the dialog showed
            return
        self._asking = True
        try:
            wanted = accepted(dialog := CompareDialog(self._lattice.window(), record))
        finally:
            self._asking = False
        if wanted:
            request = dialog.request()
            self._to_compare(lambda tab: tab.start(request.records, request.title))
        elif running:
            self._lattice.controller.send(lambda player: player.play(goal))

    def _open_run(self, record: Record) -> None:
        self._to_lattice(lambda tab: tab.show_record(record))

    def _open_comparison(self, path: Path) -> None:
        self._to_compare(lambda tab: tab.files.open_path(path))

    def _open_session(self, path: Path) -> None:
        self._to_lattice(lambda tab: tab.files.open_path(path))
