"""Free text that is saved with the session."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QPlainTextEdit

from tolgui.gui.lattice.controller import Controller


class Notes(QPlainTextEdit):
    def __init__(self, controller: Controller) -> None:
        super().__init__(placeholderText="Notes are saved with the session.", tabChangesFocus=True)
        self._controller = controller
        self.setAccessibleName("Notes")
        self.setFrameShape(QPlainTextEdit.Shape.NoFrame)
        self.textChanged.connect(self._send)

    def _send(self) -> None:
        text = self.toPlainText()
        self._controller.send(lambda player: player.editor.set_notes(text))

    def reload(self) -> None:
        """Show the notes of a document that was just opened."""
        self._controller.send(lambda player: player.run.notes, self._show)

    def _show(self, text: str) -> None:
        with QSignalBlocker(self):
            self.setPlainText(text)
