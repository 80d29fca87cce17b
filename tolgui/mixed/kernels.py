"""The replicator equation in logarithmic coordinates, compiled.

A state is `logs`, the four log fractions; an absent strategy is −inf and stays so. A step is one
row: its duration, the state at its end, and the time integrals of the fractions and the payoff.
"""

import numpy as np

from tolgui.base.arrays import Floats
from tolgui.base.jit import kernel

DURATION, LOGS, FRACTION_SUMS, PAYOFF_SUM, COLUMNS = 0, 1, 5, 9, 10
PAIRS = ((0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3))
_SLOPES = 15
_NEGLIGIBLE = 1e-290  # smaller weights are left out of sums: subnormal arithmetic is slow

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
def _slope(table: Floats, logs: Floats, powers: Floats, out: Floats) -> None:
    """Normalise `logs`, and fill `out` as `slopes` describes."""
    top = max(logs[0], logs[1], logs[2], logs[3])
    total = 0.0
    for i in range(4):
        out[4 + i] = np.exp(logs[i] - top) if logs[i] - top > -660 else 0.0
        total += out[4 + i]
    shift = np.log(total)
    others = len(table) - 1
    for i in range(4):
        logs[i] = logs[i] - top - shift
        out[4 + i] /= total
        power = 1.0
        for n in range(others + 1):
            powers[i, n] = power
            power = power * out[4 + i] if power * out[4 + i] > _NEGLIGIBLE else 0.0
    cd = cl = cm = dl = dm = lm = loner = 0.0
    for m in range(others + 1):
        for d in range(others + 1 - m):
            outer = powers[3, m] * powers[1, d]
            if outer < _NEGLIGIBLE:
                break
            rest = others - m - d
            # Only one count of C has any weight where C or L is absent.
            for c in range(rest if out[6] == 0 else 0, 1 if out[4] == 0 else rest + 1):
                weight = outer * powers[0, c] * powers[2, rest - c]
                cd += weight * table[m, d, c, 0]
                cl += weight * table[m, d, c, 1]
                cm += weight * table[m, d, c, 2]
                dl += weight * table[m, d, c, 3]
                dm += weight * table[m, d, c, 4]
                lm += weight * table[m, d, c, 5]
                loner += weight * table[m, d, c, 6]
    out[0] = out[5] * cd + out[6] * cl + out[7] * cm
    out[1] = -out[4] * cd + out[6] * dl + out[7] * dm
    out[2] = -out[4] * cl - out[5] * dl + out[7] * lm
    out[3] = -out[4] * cm - out[5] * dm - out[6] * lm
    out[8] = loner - out[2]
    out[9], out[10], out[11], out[12], out[13], out[14] = cd, cl, cm, dl, dm, lm


@kernel
def slopes(table: Floats, states: Floats) -> Floats:
    """For states of shape (n, 4): 4 growth rates, 4 fractions, the mean payoff, 6 payoff gaps."""
    out = np.empty((len(states), _SLOPES))
    powers = np.empty((4, len(table)))
    for n in range(len(states)):
        _slope(table, states[n].copy(), powers, out[n])
    return out


@kernel
def integrate(
    table: Floats, start: Floats, duration: float, steps: int, stride: float, tolerance: float
) -> Floats:
    """Up to `steps` rows after one for the start, ending at `duration`. `stride` is a guess."""
    rows = np.zeros((steps + 1, COLUMNS))
    powers = np.empty((4, len(table)))
    slope = np.empty((7, _SLOPES))
    logs, trial = start.copy(), start.copy()
    _slope(table, logs, powers, slope[0])
    rows[0, LOGS:FRACTION_SUMS] = logs
    done = 0
    while done < steps and duration > 0:
        h = min(stride, duration)
        for stage in range(1, 7):
            for i in range(4):
                change = 0.0
                for j in range(stage):
                    change += _STAGES[stage, j] * slope[j, i]
                trial[i] = logs[i] + h * change
            _slope(table, trial, powers, slope[stage])
        error = 1e-10
        for i in range(4):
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
        rows[done, DURATION] = h
        for i in range(4):
            rows[done, LOGS + i] = logs[i] = trial[i]
        for i in range(5):
            for j in range(6):
                rows[done, FRACTION_SUMS + i] += h * _STAGES[6, j] * slope[j, 4 + i]
        for i in range(9):
            slope[0, i] = slope[6, i]
    return rows[: done + 1]


@kernel
def _near(points: Floats, first: int, last: int, point: Floats, distance: float) -> bool:
    for n in range(first, last):
        squared = 0.0
        for i in range(4):
            squared += (points[n, i] - point[i]) ** 2
        if squared < distance**2:
            return True
    return False


@kernel
def flow_line(
    table: Floats, seed: Floats, taken: Floats, stride: float, clearance: float
) -> Floats:
    """Fractions `stride` apart along the flow from `seed`, by the midpoint rule: for pictures.

    The line ends where it closes, stops, or comes within `clearance` of itself or of `taken`.
    """
    points = np.zeros((int(8 / stride), 4))
    powers = np.empty((4, len(table)))
    slope, logs, heading = np.empty(_SLOPES), np.empty(4), np.zeros(4)
    lag = int(3 * clearance / stride)
    for i in range(4):
        points[0, i] = seed[i]
    for n in range(1, len(points)):
        for stage in range(2):
            for i in range(4):
                logs[i] = np.log(points[n - 1 + stage, i])
            _slope(table, logs, powers, slope)
            speed = turn = 0.0
            for i in range(4):
                turn += heading[i] * slope[i] * slope[4 + i]
                heading[i] = slope[i] * slope[4 + i]
                speed += heading[i] ** 2
            if speed == 0 or turn < 0:
                return points[:n]
            for i in range(4):
                points[n, i] = points[n - 1, i] + (stage + 1) / 2 * stride * heading[i] / speed**0.5
                if points[n, i] < 0:
                    return points[:n]
        if n > lag and _near(points, 0, 1, points[n], 0.6 * stride):
            return points[: n + 1]
        crowded = _near(taken, 0, len(taken), points[n], clearance)
        if crowded or _near(points, lag, n - lag, points[n], clearance):
            return points[:n]
    return points
