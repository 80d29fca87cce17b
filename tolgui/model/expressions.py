"""Reads a model's expressions, by recursive descent. Nothing here hands text to Python."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NoReturn

import numpy as np

from tolgui.model import arithmetic as a
from tolgui.model.arithmetic import Term
from tolgui.model.errors import ModelError, likely

MOST_NESTING = 50
KEYWORDS = ("and", "or", "not", "if", "else")
_NUMBER = r"(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"""{_NUMBER}|[^\W\d]\w*|"[^"]*"|'[^']*'|\*\*|//|&&|\|\||[<>=!]=|\S""")
_MENDS = {
    "^": "write a power as **",
    "=": "compare with ==",
    "&&": "write and",
    "&": "write and",
    "||": "write or",
    "|": "write or",
    "!": "write not",
    "?": "write a if test else b",
    "//": "divide with /",
    "−": "write a minus as -",
    "–": "write a minus as -",
    "·": "multiply with *",
    "×": "multiply with *",
    "[": "use round brackets",
    "{": "use round brackets",
    ")": "no ( opens it",
    ",": "write decimals with a point, as in 0.5",
}

Rank = Callable[[], Term]


def read_expression(
    text: str, numbers: Collection[str], choices: Mapping[str, Sequence[str]]
) -> Term:
    """`numbers` and `choices` are the names that the text may use. Raises `ModelError`."""
    return _Reader(text, numbers, choices).whole()


def _quoted(token: str) -> bool:
    return len(token) > 1 and token[0] in "\"'"


class _Reader:
    """A method for each rank of operator, from the loosest to the tightest."""

    def __init__(
        self, text: str, numbers: Collection[str], choices: Mapping[str, Sequence[str]]
    ) -> None:
        self._tokens: list[str] = [*_TOKEN.findall(text), "", "", ""]  # "" is the end
        self._numbers, self._choices = numbers, choices
        self._at = self._depth = 0
        self._names_read = 0  # a part that adds none is a constant

    @property
    def _next(self) -> str:
        return self._tokens[self._at]

    def _take(self, *wanted: str) -> str:
        """Pass the next token and return it, if it is one of these; else return ""."""
        token = self._next if self._next in wanted else ""
        self._at += bool(token)
        return token

    def _expect(self, token: str) -> None:
        if not self._take(token):
            self._stumble(f"{token} is missing")

    def _stumble(self, usual: str) -> NoReturn:
        token = self._next
        if not token:
            raise ModelError(f"the expression ends too soon; {usual}")
        raise ModelError(f"unexpected {token[:30]!r}; {_MENDS.get(token, usual)}")

    def _nested(self, rank: Rank) -> Term:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise ModelError(f"nested over {MOST_NESTING} deep; name its parts under [let]")
        term = rank()
        self._depth -= 1
        return term

    def _run(self, rank: Rank, signs: Collection[str], join: Callable[..., Term] = a.chain) -> Term:
        first, rest = rank(), []
        while sign := self._take(*signs):
            rest.append((sign, rank()))
        return join(first, rest) if rest else first

    def whole(self) -> Term:
        term = self._conditional()
        if self._next:
            self._stumble("an operator such as * is missing before it")
        return term

    def _conditional(self) -> Term:
        yes = self._either()
        if not self._take("if"):
            return yes
        test = self._either()
        self._expect("else")
        return a.conditional(yes, test, self._nested(self._conditional))

    def _either(self) -> Term:
        return self._run(self._both, ["or"])

    def _both(self) -> Term:
        return self._run(self._negation, ["and"])

    def _negation(self) -> Term:
        if self._take("not"):
            return a.negation(self._nested(self._negation))
        return self._choice() or self._run(self._sum, a.COMPARISONS, a.comparison)

    def _choice(self) -> Term | None:
        left, sign, right = self._tokens[self._at : self._at + 3]
        name, quoted = (right, left) if _quoted(left) else (left, right)
        if name not in self._choices or sign not in ("==", "!=") or not _quoted(quoted):
            return None
        choice = quoted[1:-1]
        if choice not in self._choices[name]:
            mend = likely(choice, self._choices[name])
            raise ModelError(f"{name} has no choice {choice[:30]!r}; {mend}")
        self._at += 3
        self._names_read += 1
        return a.is_choice(name, choice, sign == "==")

    def _sum(self) -> Term:
        return self._run(self._product, ["+", "-"])

    def _product(self) -> Term:
        return self._run(self._signed, ["*", "/"])

    def _signed(self) -> Term:
        if sign := self._take("+", "-"):
            term = self._nested(self._signed)
            return a.negative(term) if sign == "-" else term
        return self._power()

    def _power(self) -> Term:
        before = self._names_read
        base = self._atom()
        if not self._take("**"):
            return base
        exponent = self._nested(self._signed)
        if self._names_read == before:
            with np.errstate(all="ignore"):
                if base({}) != 0 and np.isinf(np.power(base({}), exponent({}))):
                    raise ModelError("a power is too large for a number; keep it under 1e308")
        return a.power(base, exponent)

    def _atom(self) -> Term:
        token = self._next
        if self._take("("):
            term = self._nested(self._conditional)
            self._expect(")")
            return term
        if re.fullmatch(_NUMBER, token):
            self._at += 1
            if not math.isfinite(float(token)):
                raise ModelError(f"{token[:30]} is too large for a number; keep it under 1e308")
            return a.constant(float(token))
        if _quoted(token) or token in self._choices:
            raise ModelError(self._misplaced_choice(token))
        if not token.isidentifier() or token in KEYWORDS:
            self._stumble("a number or a name belongs there")
        self._at += 1
        return self._call(token) if token in a.FUNCTIONS else self._name(token)

    def _misplaced_choice(self, token: str) -> str:
        if not self._choices:
            return f"{token[:30]!r} is quoted, but no parameter has choices; drop the quotes"
        name = token if token in self._choices else next(iter(self._choices))
        return f"a choice can only be compared, as in {name} == {self._choices[name][0]!r}"

    def _name(self, name: str) -> Term:
        if name in self._numbers:
            self._names_read += 1
            return a.variable(name)
        if self._next == "(":
            raise ModelError(f"unknown function {name[:30]!r}; {likely(name, a.FUNCTIONS)}")
        meant = f"n_{name}" if f"n_{name}" in self._numbers else name
        mend = likely(meant, [*self._numbers, *self._choices])
        raise ModelError(f"unknown name {name[:30]!r}; {mend}")

    def _call(self, function: str) -> Term:
        self._expect("(")
        arguments = [self._nested(self._conditional)]
        while self._take(","):
            arguments.append(self._nested(self._conditional))
        self._expect(")")
        if function in a.OF_ONE and len(arguments) > 1:
            raise ModelError(f"{function} takes one number; {_MENDS[',']}")
        if function in a.OF_SEVERAL and len(arguments) < 2:
            raise ModelError(f"{function} takes two or more numbers, as in {function}(a, b)")
        return a.call(function, arguments)
