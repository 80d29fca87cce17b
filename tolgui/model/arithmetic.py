"""What the operations of an expression do, for many groups at once.

NaN stands for trouble, such as a division by zero. It spreads to all that depends on it, and to
nothing else: so trouble in a branch not taken does no harm, and 1 / (1 / 0) does not pass for 0.
"""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

Value = Any  # a float, or an array of floats with an entry for each group
Names = Mapping[str, Value]
Term = Callable[[Names], Value]

OPERATORS: dict[str, Callable[..., Value]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
}
COMPARISONS: dict[str, Callable[..., Value]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
OF_ONE: dict[str, Callable[..., Value]] = {
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
}
OF_SEVERAL: dict[str, Callable[..., Value]] = {"min": np.minimum, "max": np.maximum}
FUNCTIONS = (*OF_SEVERAL, *OF_ONE)


def _finite(value: Value) -> Value:
    return np.where(np.isfinite(value), value, np.nan)


def _strict(operation: Callable[..., Value], left: Value, right: Value) -> Value:
    """For the operations that would hide trouble, as in NaN ** 0 or NaN < 1."""
    return np.where(np.isnan(left) | np.isnan(right), np.nan, operation(left, right))


def _pick(test: Value, yes: Value, no: Value) -> Value:
    return np.where(np.isnan(test), np.nan, np.where(test != 0, yes, no))


def constant(number: float) -> Term:
    return lambda names: np.float64(number)


def variable(name: str) -> Term:
    return lambda names: names[name]


def is_choice(name: str, choice: str, wanted: bool) -> Term:
    return lambda names: np.float64((names[name] == choice) == wanted)


def negative(term: Term) -> Term:
    return lambda names: -term(names)


def negation(term: Term) -> Term:
    return lambda names: _pick(term(names), 0.0, 1.0)


def power(base: Term, exponent: Term) -> Term:
    return lambda names: _finite(_strict(np.power, base(names), exponent(names)))


def conditional(yes: Term, test: Term, no: Term) -> Term:
    return lambda names: _pick(test(names), yes(names), no(names))


def call(function: str, arguments: Sequence[Term]) -> Term:
    if function in OF_ONE:
        return lambda names: _finite(OF_ONE[function](arguments[0](names)))
    return lambda names: functools.reduce(OF_SEVERAL[function], (one(names) for one in arguments))


def chain(first: Term, rest: Sequence[tuple[str, Term]]) -> Term:
    """Operators of one rank, from left to right. `and` and `or` give an operand, as in Python."""

    def evaluate(names: Names) -> Value:
        left = first(names)
        for sign, term in rest:
            right = term(names)
            if sign == "and":
                left = _pick(left, right, left)
            elif sign == "or":
                left = _pick(left, left, right)
            else:
                left = _finite(OPERATORS[sign](left, right))
        return left

    return evaluate


def comparison(first: Term, rest: Sequence[tuple[str, Term]]) -> Term:
    """a < b < c is a < b and b < c."""

    def evaluate(names: Names) -> Value:
        left, holds = first(names), np.float64(1)
        for sign, term in rest:
            right = term(names)
            holds = _pick(holds, _strict(COMPARISONS[sign], left, right), 0.0)
            left = right
        return holds

    return evaluate
