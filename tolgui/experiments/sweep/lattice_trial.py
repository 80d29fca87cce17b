"""One lattice run of a sweep, with the tests that tell a phase from an accident."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from tolgui.base.arrays import Floats, Ints
from tolgui.base.errors import InputError
from tolgui.base.progress import Progress
from tolgui.experiments.sweep.starts import ANNEALED, first_lattice
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import derive_seed
from tolgui.model.parameters import Real
from tolgui.model.settings import Settings

UNSETTLED, INVADABLE = "unsettled", "invadable"
_CHUNK_UPDATES = 16_000_000  # between two chances to cancel
_BLOCKS = 32  # of the averaging window
_TREND_BLOCKS = 8
_FEW = 10  # players: a strategy this rare lives or dies by luck
_FRONT_SIDE, _FRONT_STEPS = 128, (50, 300)  # of the test of a lone survivor
_INTRUDER_SIDE = 40
_ANNEAL_FROM = 6  # steps of the parameter, above its value


class _Block(NamedTuple):
    steps: int
    sums: Floats  # over the steps: of each strategy's count, then of the mean payoff
    least: Ints  # each strategy's lowest count


def _means(blocks: Sequence[_Block]) -> Floats:
    means: Floats = np.sum([one.sums for one in blocks], axis=0) / sum(one.steps for one in blocks)
    return means


@dataclass(frozen=True)
class _Stepper:
    lattice: Lattice
    threads: int
    progress: Progress

    def block(self, steps: int) -> _Block:
        lattice = self.lattice
        sums, least, left = np.zeros(len(lattice.counts) + 1), lattice.counts, steps
        while left and not lattice.frozen:
            self.progress(0, 0, "")
            chunk = min(left, max(_CHUNK_UPDATES // lattice.settings.sites, 1), 4096)
            counts, payoffs = lattice.advance(chunk, self.threads)
            sums += [*counts.sum(axis=0), payoffs.sum()]
            least, left = np.minimum(least, counts.min(axis=0)), left - len(counts)
        sums += float(left) * np.array([*lattice.counts, lattice.mean_payoff])
        return _Block(steps, sums, least)


def measure(
    settings: Settings, method: str, mcs: int, discard: int, threads: int, progress: Progress
) -> dict[str, Any]:
    """The means cover the steps after `discard` that also follow the last extinction."""
    lattice = first_lattice(settings, method)
    stepper = _Stepper(lattice, threads, progress)
    if method == ANNEALED:
        _anneal(stepper, mcs // 4)
    elif lattice.walls_closed:
        stepper.block(mcs // 10)
        lattice.set_walls(False)
    stepper.block(discard)
    count = min(_BLOCKS, mcs - discard)
    cuts = [(mcs - discard) * n // count for n in range(count + 1)]
    blocks = [stepper.block(stop - start) for start, stop in pairwise(cuts)]
    model, alive = settings.model, (lattice.counts > 0) | (settings.mutation > 0)
    blocks = [one for one in blocks if not one.sums[:-1][~alive].any()]
    last = np.array([*lattice.counts, lattice.mean_payoff])
    means = last if lattice.frozen or not blocks else _means(blocks)
    found = {"phase": model.phase_name(alive), **model.by_name(means[:-1] / settings.sites)}
    found["payoff"] = round(float(means[-1]), 9)
    if not lattice.frozen and not _settled(blocks, settings):
        return found | {"doubt": UNSETTLED}
    extinct = [code for code, w in enumerate(settings.start.weights) if w and not alive[code]]
    if lattice.frozen:
        invaders = [code for code in extinct if _front_advances(stepper, code)]
    else:
        invaders = _returning(stepper, extinct, mcs // 2)
    if not invaders:
        return found
    names = model.mix({model.strategies[code]: 1 for code in invaders})
    return found | {"doubt": INVADABLE, "note": f"invaded by {names}"}


def _anneal(stepper: _Stepper, steps: int) -> None:
    """Let a phase form at a higher value of the model's first real parameter, and lower it gently.

    That parameter is usually the synergy. Where it is not, this is merely a longer start.
    """
    settings = stepper.lattice.settings
    raised = [one for one in settings.model.parameters if isinstance(one, Real)][:1]
    for left in np.linspace(1, 0, _BLOCKS):
        for one in raised:
            value = settings[one.name] + round(_ANNEAL_FROM * one.step, 12) * float(left) ** 2
            with contextlib.suppress(InputError):  # the model may not allow it
                stepper.lattice.configure(settings.updated({one.name: min(value, one.high)}))
        stepper.block(steps // _BLOCKS)


def _settled(blocks: Sequence[_Block], settings: Settings) -> bool:
    if len(blocks) < _TREND_BLOCKS:
        return False
    parts = np.array_split(np.arange(len(blocks)), _TREND_BLOCKS)
    shares = np.array([_means([blocks[n] for n in part])[:-1] for part in parts]) / settings.sites
    least = np.min([one.least for one in blocks], axis=0)
    if settings.mutation:  # rare mutants come and go
        return not drifting(shares[:, least >= _FEW])
    alive = blocks[-1].least > 0
    return bool(least[alive].min() >= _FEW) and not drifting(shares[:, alive])


def drifting(shares: Floats) -> bool:
    """Whether some column of block means, shape (blocks, strategies), has a trend that matters.

    It matters if the fitted line moves by four standard errors, and by 0.01 or a fifth of the mean.
    """
    times = np.linspace(-0.5, 0.5, len(shares))
    means = shares.mean(axis=0)
    change = times @ shares / (times @ times)
    scatter = ((shares - means - np.outer(times, change)) ** 2).sum(axis=0) / (len(shares) - 2)
    error = np.sqrt(scatter / (times @ times))
    return bool((abs(change) > np.maximum(4 * error, np.minimum(0.01, means / 5))).any())


def _front_advances(host: _Stepper, invader: int) -> bool:
    """Whether stripes of `invader` gain ground on the lone survivor. Flat fronts favour neither."""
    before = host.lattice.settings
    seed = derive_seed(before.seed, "front", invader)
    settings = before.updated({"size": _FRONT_SIDE, "seed": seed, "engine": host.lattice.engine})
    cells = np.full(settings.shape, host.lattice.counts.argmax(), np.uint8)
    cells[:, np.arange(_FRONT_SIDE) // (_FRONT_SIDE // 4) % 2 == 0] = invader
    stepper = _Stepper(Lattice(settings, cells), 1, host.progress)
    held = []
    for steps in _FRONT_STEPS:  # the fronts roughen first
        stepper.block(steps)
        held.append(stepper.lattice.counts[invader])
    return bool(held[1] > held[0] or held[1] == settings.sites)


def _returning(stepper: _Stepper, extinct: list[int], steps: int) -> list[int]:
    """Plant a square of each extinct strategy, and see which of them holds on or spreads."""
    lattice = stepper.lattice
    height, width = lattice.settings.shape
    places = max(len(extinct), 2)  # along the diagonal
    side = max(min(_INTRUDER_SIDE, min(height, width) // (2 * places)), 1)
    for n, code in enumerate(extinct):
        rows, columns = (slice(n * at // places, n * at // places + side) for at in (height, width))
        lattice.write(rows, columns, np.full((side, side), code, np.uint8))
    held = []
    for _ in range(_BLOCKS):
        if not lattice.counts[extinct].any():
            return []
        held.append(stepper.block(max(steps // _BLOCKS, 1)).sums[:-1])
    _, early, _, late = np.reshape(held, (4, _BLOCKS // 4, -1)).sum(axis=1)
    return [c for c in extinct if lattice.counts[c] >= _FEW and late[c] >= early[c]]
