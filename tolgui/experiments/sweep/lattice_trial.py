"""One lattice run of a sweep, with the tests that tell a phase from an accident."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.progress import Progress
from tolgui.experiments.sweep.starts import ANNEALED, first_lattice
from tolgui.lattice.lattice import Lattice
from tolgui.lattice.streams import derive_seed
from tolgui.model.parameters import R
from tolgui.model.settings import Settings
from tolgui.model.strategies import LETTERS, by_letter, phase_name

UNSETTLED, INVADABLE = "unsettled", "invadable"
_CHUNK_UPDATES = 16_000_000  # between two chances to cancel
_BLOCKS = 32  # of the averaging window
_TREND_BLOCKS = 8
_FEW = 10  # players: a strategy this rare lives or dies by luck
_FRONT_SIDE, _FRONT_STEPS = 128, (50, 300)  # of the test of a lone survivor
_INTRUDER_SIDE = 40
_ANNEAL_FROM = 0.3  # above r


@dataclass(frozen=True)
class _Stepper:
    lattice: Lattice
    threads: int
    progress: Progress

    def block(self, steps: int) -> Floats:
        """Do `steps` steps. Returns the steps, sums of counts (4), of payoff, least counts (4)."""
        lattice = self.lattice
        sums, least, left = np.zeros(5), lattice.counts, steps
        while left and not lattice.frozen:
            self.progress(0, 0, "")
            chunk = min(left, max(_CHUNK_UPDATES // lattice.settings.sites, 1), 4096)
            counts, payoffs = lattice.advance(chunk, self.threads)
            sums += [*counts.sum(axis=0), payoffs.sum()]
            least, left = np.minimum(least, counts.min(axis=0)), left - len(counts)
        sums += float(left) * np.array([*lattice.counts, lattice.mean_payoff])
        return np.array([steps, *sums, *least])


_STEPS, _SUMS, _COUNTS, _LEAST = 0, slice(1, 6), slice(1, 5), slice(6, 10)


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
    blocks = np.array([stepper.block(stop - start) for start, stop in pairwise(cuts)])
    alive = lattice.counts > 0
    blocks = blocks[~blocks[:, _COUNTS][:, ~alive].any(axis=1)]
    if lattice.frozen or not len(blocks):
        means = np.array([*lattice.counts, lattice.mean_payoff])
    else:
        means = blocks[:, _SUMS].sum(axis=0) / blocks[:, _STEPS].sum()
    found = {"phase": phase_name(alive), **by_letter(means[:4] / settings.sites)}
    found["payoff"] = round(float(means[4]), 9)
    if not lattice.frozen and not _settled(blocks, settings.sites):
        return found | {"doubt": UNSETTLED}
    extinct = [code for code in range(4) if settings.start.weights[code] and not alive[code]]
    if lattice.frozen:
        invaders = [code for code in extinct if _front_advances(stepper, code)]
    else:
        invaders = _returning(stepper, extinct, mcs // 2)
    note = "invaded by " + "".join(LETTERS[code] for code in invaders)
    return found | {"doubt": INVADABLE, "note": note} if invaders else found


def _anneal(stepper: _Stepper, steps: int) -> None:
    """Let a phase form at a kinder r, and lower r gently to the point's own."""
    settings = stepper.lattice.settings
    for left in np.linspace(1, 0, _BLOCKS):
        r = min(settings.r + _ANNEAL_FROM * float(left) ** 2, R.high)
        stepper.lattice.configure(settings.updated({"r": r}))
        stepper.block(steps // _BLOCKS)


def _settled(blocks: Floats, sites: int) -> bool:
    if len(blocks) < _TREND_BLOCKS:
        return False
    alive = blocks[-1, _LEAST] > 0
    parts = np.array([part.sum(axis=0) for part in np.array_split(blocks, _TREND_BLOCKS)])
    shares = parts[:, _COUNTS] / parts[:, [_STEPS]] / sites
    return bool(blocks[:, _LEAST][:, alive].min() >= _FEW) and not drifting(shares[:, alive])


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
    side = min(_INTRUDER_SIDE, min(height, width) // 4)
    for n, code in enumerate(extinct):  # at most two, since at least two strategies live
        rows, columns = (slice(n * at // 2, n * at // 2 + side) for at in (height, width))
        lattice.write(rows, columns, np.full((side, side), code, np.uint8))
    held = []
    for _ in range(_BLOCKS):
        if not lattice.counts[extinct].any():
            return []
        held.append(stepper.block(max(steps // _BLOCKS, 1))[_COUNTS])
    _, early, _, late = np.reshape(held, (4, -1, 4)).sum(axis=1)
    return [c for c in extinct if lattice.counts[c] >= _FEW and late[c] >= early[c]]
