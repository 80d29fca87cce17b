import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tolgui.model.errors import ModelError
from tolgui.model.expressions import read_expression

NAMES = {"a": np.float64(2), "b": np.float64(-3), "zero": np.float64(0), "rule": "x"}


def value(text):
    term = read_expression(text, ["a", "b", "zero"], {"rule": ("x", "y")})
    with np.errstate(all="ignore"):
        return float(term(NAMES))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("1 + 2 * 3 - 4 / 8", 6.5),
        ("10 - 3 - 2", 5),
        ("-a ** 2", -4),
        ("a ** -1", 0.5),
        ("a ** 3 ** 2", 512),
        ("1e-1 + .5 + 2. + 1_000", 1002.6),
        ("b < zero < a", 1),
        ("3 > 2 > 2", 0),
        ("(a > 1) + (a >= 2) + (a != 2)", 2),
        ("a and b", -3),
        ("zero or b", -3),
        ("not a == 3 and not zero", 1),
        ("1 if zero else 2 if a else 3", 2),
        ("min(a, b, 0) + max(a, b) + abs(b)", 2),
        ("log(exp(a)) + sqrt(9)", 5),
        ("(rule == 'x') + 2 * (\"y\" != rule) + 4 * (rule == 'y')", 3),
        ("1 +\n 2", 3),
        ("1 / zero if zero else 7", 7),
        ("zero and 1 / zero", 0),
        ("a or log(b)", 2),
        ("a < 0 < 1 / zero", 0),
        ("1 if a else 0 ** -1", 1),
        ("+".join(["1"] * 5000), 5000),
        ("(" * 50 + "a" + ")" * 50, 2),
    ],
    ids=lambda text: str(text)[:30],
)
def test_expressions_mean_what_they_do_in_python(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "1 / (1 / zero)",
        "(1 / zero) ** 0",
        "1 / zero > 1",
        "min(1 / zero, 1)",
        "exp(log(zero))",
        "not sqrt(b)",
        "1 if log(b) else 1",
        "b ** 0.5",
        "0 * exp(1000)",
    ],
)
def test_trouble_cannot_hide_in_a_finite_result(text):
    assert math.isnan(value(text))


@pytest.mark.parametrize(
    "text, mend",
    [
        ("a ^ 2", r"power as \*\*"),
        ("0,5 * a", "decimals with a point"),
        ("(0,5) * a", "decimals with a point"),
        ("abs(0,5)", "decimals with a point"),
        ("2 a", "operator such as"),
        ("a = 2", "compare with =="),
        ("a − 1", "minus as -"),
        ("zeor", "did you mean zero"),
        ("sin(a)", "unknown function 'sin'"),
        ("min(a)", "two or more"),
        ("(a", r"\) is missing"),
        ("a if b", "else is missing"),
        ("", "ends too soon"),
        ("rule == 'z'", "no choice 'z'; use x, y"),
        ("rule + 1", "can only be compared"),
        ("2 * rule == 'x'", "can only be compared"),
        ("a.real", "unexpected"),
        ("__import__('os')", "unknown function"),
        ("9**9**9**9", "too large"),
        ("1e999", "too large"),
        ("(" * 51 + "a" + ")" * 51, "nested over 50"),
        ("-" * 5000 + "a", "nested over 50"),
        ("a**" * 5000 + "a", "nested over 50"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes_come_with_a_mend(text, mend):
    with pytest.raises(ModelError, match=mend):
        value(text)


PIECES = (
    "a b zero rule 'x' 0 9 .5 1e308 + - * / ** < == != and or not if else ( ) , min log ^ \" é ٣"
)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=9).map(" ".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused_in_one_line(text):
    try:
        assert not math.isinf(value(text))
    except ModelError as error:
        assert len(str(error).splitlines()) == 1


def _grown(terms):
    signs = st.sampled_from(["+", "-", "*", "/", "<", ">=", "==", "and", "or"])
    return (
        st.builds("{} {} {}".format, terms, signs, terms)
        | st.builds("({} if ({}) else {})".format, terms, terms, terms)
        | st.builds("(not {})".format, terms)
        | st.builds("-max({}, 1) ** 2".format, terms)
    )


@settings(max_examples=200)
@given(st.recursive(st.sampled_from(["a", "b", "zero", "1.5"]), _grown, max_leaves=8))
def test_generated_expressions_agree_with_python(text):
    try:
        expected = float(eval(text, {"a": 2.0, "b": -3.0, "zero": 0.0}))
    except ZeroDivisionError:
        expected = math.nan
    assert value(text) == pytest.approx(expected, nan_ok=True)
