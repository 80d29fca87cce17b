"""A small adaptive plan, in a module that workers can import."""

import os
from dataclasses import dataclass, field
from typing import Any

from tolgui.experiments.jobs.job import Job
from tolgui.model.model import default_model


def square(bench, x):
    return x * x


def fail(bench, x):
    raise MemoryError("no\nroom")


def die(bench):
    os._exit(3)


@dataclass
class Roots:
    numbers: Any
    model: Any = field(default_factory=default_model)
    kind = "locate"
    method = "1"

    def to_json(self):
        return {"numbers": self.numbers}

    def begin(self):
        return _Study(self.numbers)


class _Study:
    def __init__(self, numbers):
        self.numbers, self.found = numbers, {}

    def search(self):
        yield [self.root(number) for number in self.numbers]

    def root(self, number):
        low, high = 0.0, 4.0
        for _ in range(8):
            middle = (low + high) / 2
            [value] = yield [Job(square, middle)]
            low, high = (middle, high) if value <= number else (low, middle)
        self.found[number] = low

    def result(self):
        return dict(self.found)

    def status(self):
        return len(self.found), len(self.numbers), "Halving"
