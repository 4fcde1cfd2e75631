"""The region in which roots, logarithms and absolute values are taken, known by one point."""

import itertools
import random
from collections.abc import Iterable, Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.errors import UnsupportedError

_ATTEMPTS = 40


class Region:
    """A point at which some expressions are positive. Every other sign is read off that point."""

    def __init__(self, positive: Iterable[sp.Expr] = ()) -> None:
        self._required: list[sp.Expr] = []
        self._preferred: list[sp.Expr] = []
        self._point: dict[sp.Expr, sp.Expr] = {}
        for expr in positive:
            self.require(expr)

    def copy(self) -> "Region":
        other = Region()
        other._required, other._preferred = list(self._required), list(self._preferred)
        other._point = self._point
        return other

    def sign(self, expr: sp.Expr) -> int:
        """The sign at the point, or 0 where the value is not real."""
        return _sign_at(expr, self._point)

    def sample(self, part: sp.Expr) -> sp.Rational:
        """The value at the point of a symbol or an arbitrary function."""
        return self._point.get(part) or generic_value(part)

    def place(self, symbol: sp.Symbol, expr: sp.Expr) -> None:
        """Give a new coordinate the value of `expr` at the point, if that is real."""
        if (number := _value_at(expr, self._point)) is not None:
            self._point = {**self._point, symbol: sp.Rational(number)}

    def require(self, expr: sp.Expr) -> bool:
        """Keep `expr` positive from now on. Returns whether the point had to move."""
        if expr in self._required:
            return False
        self._required.append(expr)
        if self.sign(expr) > 0:
            return False
        if self._move(self._required + self._preferred) or self._move(self._required):
            return True
        listed = ", ".join(str(e) for e in self._required)
        raise UnsupportedError(
            f"found no real point where all of these are positive: {listed}. Roots and logarithms "
            "must be real; enter a complex equation as a system for its real and imaginary part"
        )

    def prefer(self, expr: sp.Expr) -> bool:
        """Make `expr` positive if nothing forbids it. Returns whether the point moved."""
        if expr in self._preferred or -expr in self._preferred:
            return False
        self._preferred.append(expr)
        if self.sign(expr) > 0:
            return False
        moved = self._move(self._required + self._preferred)
        if not moved:
            self._preferred[-1] = -expr
        return moved

    def _move(self, wanted: list[sp.Expr]) -> bool:
        free = sorted(set().union(*(free_values(expr) for expr in wanted)), key=str)
        for point in _candidates(free):
            if all(_sign_at(expr, point) > 0 for expr in reversed(wanted)):
                self._point = point
                return True
        return False


def free_values(expr: sp.Expr) -> set[sp.Expr]:
    """The parts of `expr` to which any value can be given: symbols and arbitrary functions."""
    if isinstance(expr, sp.Symbol | AppliedUndef | sp.Derivative | sp.Subs | sp.Integral):
        return {expr}
    return set().union(*(free_values(argument) for argument in expr.args))


def generic_value(expr: sp.Expr, attempt: int = 0) -> sp.Rational:
    """A reproducible number between 0.3 and 0.9, of the sign that a symbol declares."""
    value = sp.Rational(random.Random(f"{expr} {attempt}").randrange(3001, 9001), 10007)
    return -value if expr.is_negative else value


def _value_at(expr: sp.Expr, point: dict[sp.Expr, sp.Expr]) -> sp.Expr | None:
    values = {e: sp.Float(point.get(e) or generic_value(e), 30) for e in free_values(expr)}
    number = expr.xreplace(values).evalf(30)
    return number if number.is_Float or number.is_Rational else None


def _sign_at(expr: sp.Expr, point: dict[sp.Expr, sp.Expr]) -> int:
    if expr.is_Symbol and expr not in point:
        return -1 if expr.assumptions0.get("negative") else 1
    return int(sp.sign(_value_at(expr, point) or 0))


def _candidates(free: list[sp.Expr]) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """Points of varied sizes, those with few negative coordinates first."""
    chance = random.Random(0)
    sign_choices = (c for n in range(len(free) + 1) for c in itertools.combinations(free, n))
    for negative in itertools.islice(sign_choices, 4 * _ATTEMPTS):
        for attempt in range(_ATTEMPTS if free else 1):
            sizes = [1, 4] if attempt < _ATTEMPTS // 4 else [sp.Rational(1, 20), 1, 4, 15, 1000]
            yield {
                e: generic_value(e, attempt) * chance.choice(sizes) * (-1 if e in negative else 1)
                for e in free
            }
