"""Long measurements of two transitions, which share no code with `locate`.

`python -m tests.validation.transitions` prints them, in about five minutes.
"""

import numpy as np

import tolgui

BETA = 0.583  # of directed percolation in the plane


def line_zero(x, y):
    """Where the best line crosses zero, with its error from the scatter about that line."""
    (slope, height), covariance = np.polyfit(np.subtract(x, np.mean(x)), y, 1, cov=True)
    gradient = np.array([height / slope**2, -1 / slope])
    return np.mean(x) - height / slope, np.sqrt(gradient @ covariance @ gradient)


def loners(r, side, steps):
    run = tolgui.Simulation(r=r, start="CDL", size=side, threads=1, seed=round(1000 * r))
    return run.run(steps, discard=steps // 3).mean_fractions["L"]


def end_of_the_loners(values=(3.57, 3.58, 3.59, 3.6, 3.61, 3.618), side=800, steps=15_000):
    """DCL → DC. The stationary share of L, to the power 1 / β, falls along a line."""
    return line_zero(values, [loners(r, side, steps) ** (1 / BETA) for r in values])


def standing_front():
    """DM → DCL at r = 2.7 and H = 2, from invasions with fronts 1024 sites long."""
    values = np.linspace(0.28, 0.32, 21)
    contest = {"size": (512, 1024), "settle": 1000, "mcs": 3000, "replicas": 1, "workers": 1}
    speeds = [tolgui.invade(gamma=x, seed=n, **contest).front_speed for n, x in enumerate(values)]
    return line_zero(values, speeds)


if __name__ == "__main__":
    for measure in (standing_front, end_of_the_loners):
        print("{}: {:.4f} ± {:.4f}".format(measure.__name__, *measure()), flush=True)
