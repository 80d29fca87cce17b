"""The replicator equation in logarithmic coordinates, compiled once for all models.

A state is `logs`, the S log fractions; an absent strategy is −inf and stays so. A slope is the S
rates of those logs, the S fractions and the mean payoff. A step is one row: its duration, the state
at its end, and the time integrals of the fractions and the payoff.
"""

import numpy as np

from tolgui.base.arrays import Bytes, Floats
from tolgui.base.jit import kernel
from tolgui.mixed.table import LANES, Table

_NEGLIGIBLE = 1e-290  # smaller weights are left out of sums: subnormal arithmetic is slow
_STEEPEST = 200.0  # the log of the largest rate that mutation gives to a rare strategy

# The Dormand-Prince 5(4) pair. The last row gives the result, so its slope starts the next step.
_STAGES = np.array(
    [
        [0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])


@kernel
def _workspace(table: Table) -> Floats:
    """Room for the chance of each company, the powers of one fraction, and a sum for each lane."""
    return np.empty((3, max(len(table.ways), table.others + 1, table.payoffs.shape[1])))


@kernel
def _weigh(table: Table, fractions: Floats, room: Floats) -> None:
    """Fill the first row of `room` with the chance of each company."""
    for company in range(len(table.ways)):
        room[0, company] = table.ways[company]
    for row in range(len(table.present)):
        power, share = 1.0, fractions[table.present[row]]
        for count in range(table.others + 1):
            room[1, count] = power
            power = power * share if power * share > _NEGLIGIBLE else 0.0
        for company in range(len(table.ways)):
            room[0, company] *= room[1, table.counts[row, company]]


@kernel
def _mutants(table: Table, log: float) -> float:
    """The rate at which mutation raises a log fraction, but for a loss that all share."""
    rate = np.exp(min(np.log(abs(table.mutation)) - log, _STEEPEST))
    return float(rate if table.mutation > 0 else -rate)


@kernel
def _slope(table: Table, logs: Floats, room: Floats, out: Floats) -> None:
    """Normalise `logs`, and fill `out` with their slope.

    Payoffs are summed as differences from the commonest strategy's, company by company. So where
    two strategies earn the same, no rounding error can favour one, however long the orbit.
    """
    size, leader, total = len(logs), 0, 0.0
    for i in range(size):
        leader = i if logs[i] > logs[leader] else leader
    top = logs[leader]
    for i in range(size):
        out[size + i] = np.exp(logs[i] - top) if logs[i] - top > -660 else 0.0
        total += out[size + i]
    shift = np.log(total)
    for i in range(size):
        logs[i] = logs[i] - top - shift
        out[size + i] /= total
    _weigh(table, out[size:], room)
    payoffs, leading = table.payoffs, 0.0
    for lane in range(0, size, LANES):
        a = b = c = d = leading = 0.0
        for company in range(len(payoffs)):
            chance, base = room[0, company], payoffs[company, leader]
            if chance > _NEGLIGIBLE:
                a += chance * (payoffs[company, lane] - base)
                b += chance * (payoffs[company, lane + 1] - base)
                c += chance * (payoffs[company, lane + 2] - base)
                d += chance * (payoffs[company, lane + 3] - base)
                leading += chance * base
        room[2, lane], room[2, lane + 1], room[2, lane + 2], room[2, lane + 3] = a, b, c, d
    mean = 0.0
    for i in range(size):
        mean += out[size + i] * room[2, i]
    for i in range(size):
        out[i] = room[2, i] - mean
        if table.mutation:
            out[i] += _mutants(table, logs[i]) - size * table.mutation
    out[2 * size] = leading + mean


@kernel
def slopes(table: Table, states: Floats) -> Floats:
    """Shape (n, S) in, (n, 2 S + 1) out. `states` are normalised in place."""
    out = np.empty((len(states), 2 * states.shape[1] + 1))
    room = _workspace(table)
    for n in range(len(states)):
        _slope(table, states[n], room, out[n])
    return out


@kernel
def gaps(table: Table, fractions: Floats, pairs: Bytes) -> Floats:
    """Shape (n, pairs): how much faster the first log fraction of each pair grows."""
    out = np.empty((len(fractions), len(pairs)))
    room = _workspace(table)
    for n in range(len(fractions)):
        _weigh(table, fractions[n], room)
        for pair in range(len(pairs)):
            i, j, gap = pairs[pair, 0], pairs[pair, 1], 0.0
            for company in range(len(table.ways)):
                gap += room[0, company] * (table.payoffs[company, i] - table.payoffs[company, j])
            if table.mutation:
                gap += table.mutation / fractions[n, i] - table.mutation / fractions[n, j]
            out[n, pair] = gap
    return out


@kernel
def integrate(
    table: Table, start: Floats, duration: float, steps: int, stride: float, tolerance: float
) -> Floats:
    """Up to `steps` rows after one for the start, ending at `duration`. `stride` is a guess."""
    size = len(start)
    rows = np.zeros((steps + 1, 2 * size + 2))
    room = _workspace(table)
    slope = np.empty((7, 2 * size + 1))
    logs, trial = start.copy(), start.copy()
    _slope(table, logs, room, slope[0])
    for i in range(size):
        rows[0, 1 + i] = logs[i]
    done = 0
    while done < steps and duration > 0:
        h = min(stride, duration)
        for stage in range(1, 7):
            for i in range(size):
                change = 0.0
                for j in range(stage):
                    change += _STAGES[stage, j] * slope[j, i]
                trial[i] = logs[i] + h * change
            _slope(table, trial, room, slope[stage])
        error = 1e-10
        for i in range(size):
            change = 0.0
            for j in range(7):
                change += _ERROR[j] * (slope[j, i] - slope[0, i])
            # A log of −10⁹ cannot be held to an absolute tolerance; one of −inf needs none.
            allowed = tolerance * (1 + 1e-3 * min(-logs[i], -trial[i]))
            error = max(error, abs(h * change) / allowed)
        stride = h * min(4.0, max(0.1, 0.85 * error**-0.2))
        if error > 1:
            continue
        done += 1
        duration -= h
        rows[done, 0] = h
        for i in range(size):
            rows[done, 1 + i] = logs[i] = trial[i]
        for i in range(size + 1):
            for j in range(6):
                rows[done, 1 + size + i] += h * _STAGES[6, j] * slope[j, size + i]
        for i in range(2 * size + 1):
            slope[0, i] = slope[6, i]
    return rows[: done + 1]


@kernel
def _near(points: Floats, first: int, last: int, point: Floats, distance: float) -> bool:
    for n in range(first, last):
        squared = 0.0
        for i in range(len(point)):
            squared += (points[n, i] - point[i]) ** 2
        if squared < distance**2:
            return True
    return False


@kernel
def flow_line(table: Table, seed: Floats, taken: Floats, stride: float, clearance: float) -> Floats:
    """Fractions `stride` apart along the flow from `seed`, by the midpoint rule: for pictures.

    The line ends where it closes, stops, or comes within `clearance` of itself or of `taken`.
    """
    size = len(seed)
    points = np.zeros((int(8 / stride), size))
    room = _workspace(table)
    slope, logs, heading = np.empty(2 * size + 1), np.empty(size), np.zeros(size)
    lag = int(3 * clearance / stride)
    for i in range(size):
        points[0, i] = seed[i]
    for n in range(1, len(points)):
        for stage in range(2):
            for i in range(size):
                logs[i] = np.log(points[n - 1 + stage, i])
            _slope(table, logs, room, slope)
            speed = turn = 0.0
            for i in range(size):
                turn += heading[i] * slope[i] * slope[size + i]
                heading[i] = slope[i] * slope[size + i]
                speed += heading[i] ** 2
            if speed == 0 or turn < 0:
                return points[:n]
            for i in range(size):
                points[n, i] = points[n - 1, i] + (stage + 1) / 2 * stride * heading[i] / speed**0.5
                if points[n, i] < 0:
                    return points[:n]
        if n > lag and _near(points, 0, 1, points[n], 0.6 * stride):
            return points[: n + 1]
        crowded = _near(taken, 0, len(taken), points[n], clearance)
        if crowded or _near(points, lag, n - lag, points[n], clearance):
            return points[:n]
    return points
