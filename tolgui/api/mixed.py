"""`tolgui.solve_mixed`."""

from typing import Unpack

from tolgui.api.keywords import GameKeywords, MixLike
from tolgui.mixed.outcome import DEFAULT_GAME, Outcome, solve
from tolgui.model.parameters import GROUP_SIZE, START


def solve_mixed(
    *,
    group_size: int = GROUP_SIZE.default,
    start: MixLike = str(START.default),
    time: float | None = None,
    **game: Unpack[GameKeywords],
) -> Outcome:
    """Follow a well-mixed population until it settles, or for `time`. The lone rule is `loner`."""
    return solve(DEFAULT_GAME.updated(game), GROUP_SIZE.parse(group_size), START.parse(start), time)
