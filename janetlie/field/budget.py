"""A limit on a part of a computation, after which the rest can go on.

No signal interrupts FLINT, so the arithmetic itself looks at the limit between its steps.
"""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from janetlie.errors import LimitError


class OutOfTimeError(LimitError):
    """The time of a `budget` is used up."""


class SpentError(Exception):
    """An `Allowance` is used up. It is no `LimitError`, so that the work within cannot catch it."""


@dataclass
class Allowance:
    """Call it with the number of terms of each step: there is a limit on one, and on all."""

    total: int
    largest: float = math.inf

    def __call__(self, terms: int) -> None:
        self.total -= terms
        if terms > self.largest or self.total < 0:
            raise SpentError


@dataclass(frozen=True)
class _Budget:
    deadline: float
    terms: int
    charges: tuple[Callable[[int], None], ...]


_current: ContextVar[_Budget | None] = ContextVar("budget", default=None)


@contextmanager
def budget(
    seconds: float, terms: int, charge: Callable[[int], None] | None = None
) -> Iterator[None]:
    """Stop the work within by a `LimitError` after this time, or at a larger polynomial.

    `charge` is told the number of terms of each step, and may raise too. A budget around this one
    stays in force.
    """
    limit = _Budget(time.monotonic() + seconds, terms, (charge,) if charge else ())
    if outer := _current.get():
        deadline = min(limit.deadline, outer.deadline)
        limit = _Budget(deadline, min(terms, outer.terms), (*limit.charges, *outer.charges))
    token = _current.set(limit)
    try:
        yield
    finally:
        _current.reset(token)


def check_budget(terms: int = 0) -> None:
    """Call it before a step on a polynomial with this many terms."""
    limit = _current.get()
    if limit is None:
        return
    if terms > limit.terms:
        raise LimitError(f"a coefficient grew beyond {limit.terms} terms")
    if time.monotonic() > limit.deadline:
        raise OutOfTimeError("the time limit was reached")
    for charge in limit.charges:
        charge(terms)
