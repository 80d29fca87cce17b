"""Any model, simulated the plain way: no groups cached, nothing shared with the product.

It reads the model's text itself, and lets Python work out the expressions. The tests check the
kernels against it, and the benchmarks use it as a baseline.
"""

import functools
import itertools
import math
import tomllib

import numba
import numpy as np

STEPS = np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)])
FUNCTIONS = {
    "min": min,
    "max": max,
    "abs": abs,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
}


@functools.cache
def _compiled(expression):
    return compile(f"({expression})", "a model of the tests", "eval")


class _Names(dict):
    """A `let` is worked out when it is first used."""

    def __init__(self, lets, values):
        super().__init__(FUNCTIONS | values)
        self._lets = lets

    def value(self, expression):
        return eval(_compiled(expression), {}, self)

    def __missing__(self, name):
        self[name] = self.value(self._lets[name])
        return self[name]


@functools.lru_cache(maxsize=4)
def _tables(text, values, members):
    """A group is a number with a digit for the count of each strategy but the first."""
    file = tomllib.loads(text)
    strategies = file["strategies"]
    digits = np.array([0] + [(members + 1) ** k for k in range(len(strategies) - 1)])
    rows, table = np.zeros(members * digits[-1] + 1, np.int16), []
    for group in itertools.combinations_with_replacement(range(len(strategies)), members):
        counts = {f"n_{name}": group.count(code) for code, name in enumerate(strategies)}
        names = _Names(file.get("let", {}), dict(values) | counts | {"G": members})
        rows[digits[list(group)].sum()] = len(table)
        earned = (
            names.value(strategy["payoff"]) if code in group else math.nan
            for code, strategy in enumerate(strategies.values())
        )
        table.append(list(earned))
    return digits, rows, np.array(table, float)


def game_of(settings):
    members = {"von-neumann": 5, "moore": 9}[settings.neighborhood]
    values = tuple((one.name, settings[one.name]) for one in settings.model.parameters)
    games = {"all": members, "own": 1}[settings.groups]
    return *_tables(settings.model.text, values, members), members, games


@numba.njit(inline="always")
def _wrap(value, size):
    return value + size if value < 0 else value - size if value >= size else value


@numba.njit(nogil=True, _nrt=False)
def payoff(cells, y, x, game):
    """The sum over the groups that the player earns from."""
    digits, rows, table, members, games = game
    height, width = cells.shape
    total = 0.0
    for group in range(games):
        number = 0
        for member in range(members):
            v = _wrap(y + STEPS[group, 0] + STEPS[member, 0], height)
            u = _wrap(x + STEPS[group, 1] + STEPS[member, 1], width)
            number += digits[cells[v, u]]
        total += table[rows[number], cells[y, x]]
    return total


def payoffs(cells, settings):
    """Per game, for every site."""
    game = game_of(settings)
    totals = [payoff(cells, y, x, game) for y, x in np.ndindex(cells.shape)]
    return np.reshape(totals, cells.shape) / game[-1]


@numba.njit(nogil=True)
def _evolve(cells, regions, game, noise, mutation, steps, generator):
    height, width = cells.shape
    strategies, members = len(game[0]), game[3]
    for _ in range(steps * cells.size):
        y, x = int(generator.random() * height), int(generator.random() * width)
        if mutation > 0 and generator.random() < mutation:
            shift = 1 + int(generator.random() * (strategies - 1))
            cells[y, x] = (cells[y, x] + shift) % strategies
            continue
        step = 1 + int(generator.random() * (members - 1))
        v, u = _wrap(y + STEPS[step, 0], height), _wrap(x + STEPS[step, 1], width)
        if cells[y, x] == cells[v, u] or regions[y, x] != regions[v, u]:
            continue
        lead = payoff(cells, y, x, game) - payoff(cells, v, u, game)
        if noise > 0:
            chance = 1 / (1 + math.exp(min(lead / noise, 700)))
        else:
            chance = 0.5 if abs(lead) < 1e-9 else 1.0 if lead < 0 else 0.0
        if generator.random() < chance:
            cells[y, x] = cells[v, u]


def evolve(cells, settings, steps, generator, regions=None):
    """Random sequential update, in place."""
    regions = np.zeros_like(cells) if regions is None else regions
    chances = float(settings.noise), float(settings.mutation)
    _evolve(cells, regions, game_of(settings), *chances, steps, generator)
    return cells
