import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolgui.base.errors import InputError
from tolgui.model import parameters as p
from tolgui.model.settings import Settings
from tolgui.model.strategies import Mix

USUAL, LEVELS = Settings(), Settings("tolerance-levels")
R, SIGMA, START = map(USUAL.parameter, ("r", "sigma", "start"))
FOUR, EIGHT = USUAL.model.strategies, LEVELS.model.strategies


@pytest.mark.parametrize(
    "parameter, text, value",
    [
        (R, "3,5", 3.5),
        (R, " 3.5 ", 3.5),
        (SIGMA, "−0,5", -0.5),
        (p.MCS, "20,000", 20000),
        (p.MCS, "2e4", 20000),
        (p.SEED, str(2**63 - 1), 2**63 - 1),
        (p.SIZE, "800x200", (800, 200)),
        (p.SIZE, 64, (64, 64)),
        (START, "dm", Mix((0, 1, 0, 1), FOUR)),
        (START, "D=0,1,M=0,9", Mix((0, 0.1, 0, 0.9), FOUR)),
        (START, {"C": 2, "L": 1}, Mix((2, 0, 1, 0), FOUR)),
        (START, "all", Mix((1, 1, 1, 1), FOUR)),
        (LEVELS.parameter("start"), "D+M2", Mix((1, 0, 0, 0, 0, 1, 0, 0), EIGHT)),
        (LEVELS.parameter("start"), "D=1,m2=3", Mix((1, 0, 0, 0, 0, 3, 0, 0), EIGHT)),
    ],
)
def test_values_as_people_type_them(parameter, text, value):
    assert parameter.parse(text) == value


@pytest.mark.parametrize(
    "values, cause",
    [
        ({"r": "nan"}, "finite"),
        ({"noise": -1}, "from 0 to 1000"),
        ({"threshold": 6}, "group size, 5"),
        ({"threshold": 1.5}, "whole"),
        ({"size": 7}, "8 to 12800"),
        ({"size": "8x12801"}, "8 to 12800"),
        ({"lone_rule": "x"}, "no-synergy, loner, synergy"),
        ({"start": "CX"}, "C, D, L, M"),
        ({"start": "D=0"}, "above 0"),
        ({"start": "D=-1,M=2"}, "0 or more"),
        ({"colour": 1}, "not a parameter"),
    ],
)
def test_bad_values_name_the_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        Settings().updated(values)


@given(
    st.sampled_from([*USUAL.parameters.values(), LEVELS.parameter("start")]),
    st.text(max_size=12) | st.text("0123456789.,eEx-=CDM", max_size=8),
)
def test_any_text_is_refused_or_round_trips(parameter, text):
    try:
        value = parameter.parse(text)
    except InputError as error:
        assert parameter.word in str(error) or "mix" in str(error)
    else:
        assert parameter.parse(parameter.format(value)) == value


def test_phases_are_named_in_the_order_d_c_m_l():
    phase_name = USUAL.model.phase_name
    assert [phase_name(alive) for alive in ((1, 1, 1, 1), (1, 1, 1, 0), (0, 2, 0, 5))] == [
        "DCML",
        "DCL",
        "DM",
    ]


def test_long_names_are_joined_by_a_plus():
    assert LEVELS.model.phase_name((1, 1, 0, 0, 0, 1, 0, 0)) == "D+C+M2"
    assert LEVELS.model.members("D+C+M2") == (0, 1, 5)
