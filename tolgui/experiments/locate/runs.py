"""What the lattice runs of a search share: their settings, their starts, and stepping."""

import contextlib
import json
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from tolgui.base.arrays import Floats, Ints
from tolgui.base.errors import InputError
from tolgui.experiments.jobs.job import Bench
from tolgui.lattice.lattice import ALL, Lattice
from tolgui.lattice.streams import derive_seed
from tolgui.model.model import Model
from tolgui.model.payoff import payoff_table
from tolgui.model.settings import Settings

Codes = tuple[int, ...]  # of strategies, rising
TILE = 32  # sites on a side; it divides every lattice of a search
FEW = 100  # players: a strategy this rare lives or dies by luck
SORTED = 1024  # steps, by which a start's patches have mixed if they ever do
_APART = 0.62  # of the rarer one's players have a match in their tile. Mixed phases have 0.7 to 1
_SHUNNING = 0.15  # the least anticorrelation of their numbers in a tile
_CHUNK_UPDATES = 30_000_000  # between two chances to cancel


def name_of(model: Model, codes: Sequence[int]) -> str:
    return model.phase_name(code in codes for code in range(len(model.strategies)))


def payoffs_among(settings: Settings, codes: Codes) -> tuple[Ints, Floats]:
    """The payoff table of the groups that hold no other strategies, for these strategies."""
    groups, payoffs = payoff_table(settings, settings.group_size)
    rows = groups[:, codes].sum(axis=1) == settings.group_size
    return groups[rows][:, codes], payoffs[rows][:, codes]


def neutral(settings: Settings, codes: Codes) -> bool:
    """Whether these strategies earn the same in every group of theirs, so that they only drift."""
    groups, payoffs = payoffs_among(settings, codes)
    return bool(np.ptp(payoffs[groups > 0]) < 1e-12)


def run_settings(settings: Settings, codes: Codes, size: tuple[int, int], *use: object) -> Settings:
    """For one run of these strategies, with a seed of its own.

    A parameter that cannot matter to them goes back to its default, so that searches which differ
    only in it ask for the very same run.
    """
    payoffs = payoffs_among(settings, codes)[1]
    for one in settings.model.parameters:
        if settings[one.name] != one.default:
            with contextlib.suppress(InputError):
                plain = settings.updated({one.name: one.default})
                if np.array_equal(payoffs_among(plain, codes)[1], payoffs):
                    settings = plain
    place = json.dumps([settings[one.name] for one in settings.model.parameters] + [settings.noise])
    seed = derive_seed(settings.seed, "locate", place, codes, size, *use)
    return settings.updated({"size": size, "seed": seed, "start": name_of(settings.model, codes)})


def sprinkle(lattice: Lattice, codes: Sequence[int], side: int, share: float) -> None:
    """Give each of these strategies about `share` of the lattice, in scattered squares."""
    generator = np.random.default_rng(derive_seed(lattice.settings.seed, "sprinkle", lattice.mcs))
    height, width = lattice.settings.shape
    draws = generator.random((-(-height // side), -(-width // side))) / share
    picks = np.minimum(draws, len(codes)).astype(np.uint8).repeat(side, 0).repeat(side, 1)
    picks = picks[:height, :width]
    planted = np.array([*codes, 0], np.uint8)[picks]
    lattice.write(ALL, ALL, np.where(picks < len(codes), planted, lattice.read()))


def advance(bench: Bench, lattice: Lattice, steps: int) -> Floats:
    """Returns each strategy's mean count over the steps. A frozen lattice stays as it is."""
    sums, left = np.zeros(len(lattice.counts)), steps
    while left and not lattice.frozen:
        bench.progress(0, 0, "")
        chunk = min(left, max(_CHUNK_UPDATES // lattice.settings.sites, 1))
        counts, _ = lattice.advance(chunk, bench.threads)
        sums, left = sums + counts.sum(axis=0), left - len(counts)
    means: Floats = (sums + left * lattice.counts) / steps
    return means


def tile_counts(lattice: Lattice, codes: Sequence[int]) -> Ints:
    """[strategy of `codes`, row of tiles, column of tiles]: the players there."""
    cells = lattice.read()
    down, across = (side // TILE for side in cells.shape)
    rows = [(cells == code).reshape(down, TILE, -1).sum(axis=1, dtype=np.uint8) for code in codes]
    counts: Ints = np.reshape(rows, (-1, down, across, TILE)).sum(axis=3, dtype=np.int64)
    return counts


def rivals(tiles: Floats, codes: Sequence[int]) -> list[int]:
    """Of four or more strategies, two that keep to domains of their own, if any.

    The lattice then holds two mixed phases that share the other strategies. With little tension
    between them, they can take tens of thousands of steps to part.
    """
    totals = tiles.sum(axis=(1, 2))
    if len(codes) < 4 or totals.min() < FEW:
        return []

    def overlap(pair: tuple[int, int]) -> float:
        return float(tiles[list(pair)].min(axis=0).sum() / totals[list(pair)].min())

    pair = min(combinations(range(len(codes)), 2), key=overlap)
    first, second = (tiles[n] - tiles[n].mean() for n in pair)
    # Two rare strategies seldom share a tile either, but then only by chance.
    shun = (first * second).mean() < -_SHUNNING * first.std() * second.std()
    return [codes[n] for n in pair] if shun and overlap(pair) < _APART else []


def watch(
    bench: Bench, lattice: Lattice, codes: Sequence[int], steps: int, looks: int = 8
) -> tuple[Floats, float, list[int]]:
    """Means over the next steps: of `tile_counts`, and of the players who live *together*.

    Those are the players of each tile's rarest strategy. Their number falls when a strategy dies
    out, and also when the strategies part into growing domains. Last come the `rivals`.
    """
    seen = []
    for _ in range(looks):
        advance(bench, lattice, max(steps // looks, 1))
        seen.append(tile_counts(lattice, codes))
    return (
        np.mean(seen, axis=0),
        float(np.min(seen, axis=1).sum() / looks),
        rivals(np.concatenate(seen, axis=1) / looks, codes),
    )
