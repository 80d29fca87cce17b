"""The payoff of one game, for many groups at once. Both dynamics build their tables from here.

A group is a row of counts by strategy, the focal player included.
"""

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tolgui.base.arrays import Floats, Ints
from tolgui.model.arithmetic import Term
from tolgui.model.errors import ModelError

if TYPE_CHECKING:
    from tolgui.model.settings import Game

LARGEST_PAYOFF = 1e100  # sums and products of payoffs must stay finite too


@functools.lru_cache(maxsize=16)
def compositions(strategies: int, members: int) -> Ints:
    """Every way to split `members` players among the strategies, in rising order of rows."""
    counts, left = np.zeros((1, 0), np.int64), np.array([members])
    for _ in range(strategies - 1):
        parents = np.repeat(np.arange(left.size), left + 1)
        taken = np.arange(parents.size) - np.searchsorted(parents, parents)
        counts, left = np.column_stack([counts[parents], taken]), left[parents] - taken
    groups = np.column_stack([counts, left])
    groups.flags.writeable = False
    return groups


def payoff_table(game: "Game", group_size: int) -> tuple[Ints, Floats]:
    """All groups of this size, and `payoffs_in` them. Both are read-only."""
    return _table(game.game, group_size)


@functools.lru_cache(maxsize=8)
def _table(game: "Game", group_size: int) -> tuple[Ints, Floats]:
    groups = compositions(len(game.model.strategies), group_size)
    payoffs = payoffs_in(game, groups)
    payoffs.flags.writeable = False
    return groups, payoffs


def payoffs_in(game: "Game", groups: ArrayLike) -> Floats:
    """[group, strategy]: what one member earns in one game, or 0 if the group has no such."""
    counts, strategies = np.asarray(groups), game.model.definition.strategies
    found = _evaluate(game, counts, [one.payoff for one in strategies.values()])
    payoffs = np.where(counts > 0, found, 0.0)
    for row, code in np.argwhere(~(np.abs(payoffs) <= LARGEST_PAYOFF))[:1]:
        name = game.model.strategies[code]
        members = zip(game.model.strategies, counts[row], strict=True)
        group = ", ".join(f"{count} {member}" for member, count in members if count)
        values = game.caption(*(one.name for one in game.model.parameters))
        raise ModelError(
            f"the payoff of {name} is not finite in a group of {group}"
            f"{f' at {values}' if values else ''}; look for a division by zero, a log or root of "
            'too little, or an overflow, and guard it as in "a / n if n else 0"',
            strategies[name].line,
            game.model.source,
        )
    return payoffs


def taking_part(game: "Game", groups: ArrayLike) -> NDArray[np.bool_]:
    """[group, strategy]: whether a member plays that game, by the file's `plays`."""
    terms = [one.plays for one in game.model.definition.strategies.values()]
    return np.not_equal(_evaluate(game, np.asarray(groups), terms), 0)


def parameter_values(game: "Game") -> dict[str, Any]:
    """The parameters as expressions take them."""
    values = {one.name: game[one.name] for one in game.model.parameters}
    return {name: v if isinstance(v, str) else np.float64(v) for name, v in values.items()}


def _evaluate(game: "Game", groups: Ints, terms: Sequence[Term]) -> Floats:
    counts = np.ascontiguousarray(groups.T, np.float64)
    names = parameter_values(game) | {"G": counts.sum(axis=0)}
    names |= {f"n_{name}": n for name, n in zip(game.model.strategies, counts, strict=True)}
    with np.errstate(all="ignore"):
        for name, term in game.model.definition.lets.items():
            names[name] = term(names)
        return np.column_stack([np.broadcast_to(term(names), len(groups)) for term in terms])
