"""The payoff of one game. Both dynamics build their tables from `game_payoff`."""

from collections.abc import Iterator, Sequence
from itertools import product

from tolgui.model.settings import Game
from tolgui.model.strategies import C, D, L, M


def tolerant_contribute(group: Sequence[int], game: Game) -> bool:
    """Whether the M players of a group play. Every defector counts, the focal player too."""
    return group[D] < game.threshold


def game_payoff(strategy: int, group: Sequence[int], game: Game) -> float:
    """What one member earns in one game. `group` counts all members by code, that one included."""
    tolerant_play = tolerant_contribute(group, game)
    contributors = group[C] + (group[M] if tolerant_play else 0)
    participants = contributors + group[D]
    inspection = game.gamma if strategy == M else 0.0
    stays_out = strategy == L or (strategy == M and not tolerant_play)
    if stays_out or (game.lone_rule == "loner" and participants == 1):
        return game.sigma - inspection
    synergy = 1.0 if game.lone_rule == "no-synergy" and contributors == 1 else game.r
    stake = 0.0 if strategy == D else 1.0
    return synergy * contributors / participants - stake - inspection


def compositions(members: int) -> Iterator[tuple[int, int, int, int]]:
    """Every way to split `members` players among the strategies, as counts in code order."""
    for c, d, m in product(range(members + 1), repeat=3):
        if c + d + m <= members:
            yield c, d, members - c - d - m, m
