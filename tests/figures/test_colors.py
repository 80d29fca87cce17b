from itertools import product

import pytest

from tolgui.figures.colors import phase_colors
from tolgui.model.model import Model


def every_phase(model):
    return [model.phase_name(alive) for alive in product((0, 1), repeat=len(model.strategies))][1:]


@pytest.mark.parametrize("palette", ["paper", "colorblind"])
@pytest.mark.parametrize("name", ["tolerance", "reward", "tolerance-levels"])
def test_no_two_phases_share_a_colour(name, palette):
    model = Model.load(name)
    phases = [*every_phase(model)[:60], "?"]
    assert len(set(phase_colors(model, phases, palette).values())) == len(phases)


def test_a_phase_of_a_small_model_has_one_colour_in_any_company():
    model = Model.load("tolerance")
    together = phase_colors(model, every_phase(model))
    assert together == {one: phase_colors(model, [one])[one] for one in together}
    assert (together["DM"], together["DCL"]) == ("#f8b9ae", "#c9e7c0")
