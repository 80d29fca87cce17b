"""The readings of a search on the lattice, as the plots that show its evidence."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from tolgui.experiments.locate import decay, front
from tolgui.experiments.locate.found import Curve, Evidence
from tolgui.experiments.locate.zero import Reading, Zero

_MOST_RUNS = 6  # drawn against time


def of_decay(zero: Zero, symbol: str, vanishing: str) -> tuple[Evidence, ...]:
    def label(level: int) -> str:
        return "{}², {} MCS".format(*decay.LEVELS[level])

    ratios = _by_level(zero, label, lambda one: decay.ratio(one.run["density"]))
    runs = [_in_time(one, symbol, "density") for one in _nearest(zero)]
    if start := zero.last[0].run["density"][-3]:
        times = tuple(zero.last[0].run["times"])
        law = tuple(start * (time / times[-3]) ** -decay.DELTA for time in times)
        runs.append(Curve(f"power −{decay.DELTA}", times, law, guide=True))
    fraction = f"Fraction of {vanishing}"
    return (
        Evidence("Decay", symbol, f"{fraction} at t over t/4", ratios, level=decay.CRITICAL),
        Evidence("Runs", "t (MCS)", fraction, tuple(runs), along=False, logarithmic=True),
    )


def of_front(zero: Zero, symbol: str, below: str, above: str) -> tuple[Evidence, ...]:
    def label(level: int) -> str:
        width, length, steps = front.LEVELS[level]
        return f"{2 * width}×{length}, {steps} MCS"

    fought = tuple(one for one in zero.readings if "lost" not in one.run)
    if not fought:
        return ()
    zero = replace(zero, readings=fought)
    speeds = _by_level(zero, label, lambda one: one.score)
    runs = tuple(_in_time(one, symbol, "advance") for one in _nearest(zero))
    contest = f"{above} into {below}"
    return (
        Evidence("Front speed", symbol, f"{contest} (sites/MCS)", speeds, level=0.0),
        Evidence("Runs", "t (MCS)", f"{contest} (sites)", runs, along=False, level=0.0),
    )


def _by_level(
    zero: Zero, label: Callable[[int], str], height: Callable[[Reading], float]
) -> tuple[Curve, ...]:
    curves = []
    for level in sorted({one.level for one in zero.readings}):
        these = sorted((one for one in zero.readings if one.level == level), key=lambda one: one.x)
        x, y, errors = zip(*((one.x, height(one), one.error) for one in these), strict=True)
        curves.append(Curve(label(level), x, y, errors))
    return tuple(curves)


def _nearest(zero: Zero) -> Sequence[Reading]:
    """One run for each of the places nearest to the zero, in rising order."""
    places = list({one.x: one for one in zero.last}.values())
    return sorted(places[:_MOST_RUNS], key=lambda one: one.x)


def _in_time(reading: Reading, symbol: str, series: str) -> Curve:
    run = reading.run
    return Curve(f"{symbol} = {reading.x:g}", tuple(run["times"]), tuple(run[series]))
