import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolgui.base.errors import InputError
from tolgui.model import parameters as p
from tolgui.model.settings import Settings
from tolgui.model.strategies import Mix, phase_name


@pytest.mark.parametrize(
    "parameter, text, value",
    [
        (p.R, "3,5", 3.5),
        (p.R, " 3.5 ", 3.5),
        (p.SIGMA, "−0,5", -0.5),
        (p.MCS, "20,000", 20000),
        (p.MCS, "2e4", 20000),
        (p.SEED, str(2**63 - 1), 2**63 - 1),
        (p.SIZE, "800x200", (800, 200)),
        (p.SIZE, 64, (64, 64)),
        (p.START, "dm", Mix((0, 1, 0, 1))),
        (p.START, "D=0,1,M=0,9", Mix((0, 0.1, 0, 0.9))),
        (p.START, {"C": 2, "L": 1}, Mix((2, 0, 1, 0))),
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
    st.sampled_from(list(p.PARAMETERS.values())),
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
    assert [phase_name(alive) for alive in ((1, 1, 1, 1), (1, 1, 1, 0), (0, 2, 0, 5))] == [
        "DCML",
        "DCL",
        "DM",
    ]
