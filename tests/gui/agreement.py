"""Checks, for the random-action test, that the values on screen are the values in use."""

import contextlib
from collections import Counter

import shiboken6

from tolgui.base.errors import InputError
from tolgui.gui.common.fields import TypedField
from tolgui.gui.main_window import MIXED


class Agreement:
    """Its checks raise AssertionError, which the window logs as an unexpected error."""

    def __init__(self, window):
        self.window, self.checked = window, Counter()
        window.lattice.controller.updated.connect(self._lattice)

    def _compare(self, what, fields, used):
        """Each field that is not being typed in must read as the value used."""
        for name in fields.keys() & used.keys():
            field = fields[name]
            if not isinstance(field, TypedField):
                assert field.value() == used[name], (what, name, field.value(), used[name])
            elif not field.pending:
                shown = field.parameter.parse(field.text())
                assert shown == used[name], (what, name, field.text(), used[name])
        self.checked[what] += 1

    def _lattice(self, snapshot):
        """A snapshot tells what the worker's own run has."""
        fields, used = self.window.lattice.parameters.fields, snapshot.settings.values()
        assert fields.keys() == used.keys()
        self._compare("lattice", fields, used)

    def results(self):
        """A result is of the settings on screen, or is marked."""
        lattice = self.window.lattice
        if (result := lattice.invasion.lab.result) and not lattice.invasion.results.mark.reason:
            settings = result.setup.settings
            game = settings.game.values() | {"noise": settings.noise, "groups": settings.groups}
            self._compare("invasion", lattice.parameters.fields, game)
            self._compare("invasion", lattice.invasion.form.fields, vars(result.setup))
        if (mixed := self.window.workspaces.get(MIXED)) and mixed.follower.study:
            request = mixed.follower.study.request
            if not (mixed.stale.reason or mixed.follower.busy):
                used = request.game.values() | vars(request)
                del used["face"]
                self._compare("mixed", mixed.controls.form.fields, used)

    @contextlib.contextmanager
    def acting(self, surface):
        """Around an action: it leaves no usable text behind, and unusable text stops it."""
        controller = self.window.lattice.controller
        typed = [one for one in _fields(surface) if one.pending]
        texts = {one: one.text() for one in typed}
        blocked = any(not _parses(one) for one in typed)
        running = controller.request(lambda player: player.running)
        yield
        if not shiboken6.isValid(surface):
            return
        for field in typed:
            left = field in _fields(surface) and field.pending
            if left and field.text() == texts[field]:
                assert field.refusal or blocked, f"{field.text()!r} was passed over"
            self.checked["refused" if left else "committed"] += 1
        if (
            blocked
            and surface is self.window
            and any(one in _fields(surface) and one.pending for one in typed)
        ):
            controller.send(lambda player: _assert_not_started(running.result(), player))


def _assert_not_started(was_running, player):
    assert was_running or not player.running, "the lattice was started past an unusable entry"


def _fields(surface):
    return [one for one in surface.findChildren(TypedField) if one.window() is surface]


def _parses(field):
    try:
        field.parameter.parse(field.text())
    except InputError:
        return False
    return True
