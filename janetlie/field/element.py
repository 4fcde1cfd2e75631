"""Elements of a field: quotients of polynomials in a canonical form."""

from __future__ import annotations

from collections.abc import Iterable

from janetlie.field.polynomials import Poly, cancelled, lcm, product, quotient
from janetlie.field.ring import Ring


class Element:
    """`numerator / denominator` in lowest terms, the denominator positive and free of radicals."""

    __slots__ = ("denominator", "numerator", "ring")

    def __init__(self, ring: Ring, numerator: Poly, denominator: Poly | None = None) -> None:
        """The polynomials must be reduced, and the denominator free of radicals."""
        if denominator is None or not numerator:
            denominator = ring.one
        elif not denominator.is_one():
            numerator, denominator = cancelled(numerator, denominator)
            if denominator.leading_coefficient() < 0:
                numerator, denominator = -numerator, -denominator
        self.ring: Ring = ring
        self.numerator: Poly = numerator
        self.denominator: Poly = denominator

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Element):
            return NotImplemented
        return self.numerator == other.numerator and self.denominator == other.denominator

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"({self.numerator})/({self.denominator})"

    def __neg__(self) -> Element:
        return Element(self.ring, -self.numerator, self.denominator)

    def __add__(self, other: Element) -> Element:
        if self.denominator == other.denominator:
            return Element(self.ring, self.numerator + other.numerator, self.denominator)
        left, right = cancelled(other.denominator, self.denominator)
        numerator = product(self.numerator, left) + product(other.numerator, right)
        return Element(self.ring, numerator, product(self.denominator, left))

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element | int) -> Element:
        if isinstance(other, int):
            return Element(self.ring, self.numerator * other, self.denominator)
        numerator = self.ring.reduce(product(self.numerator, other.numerator))
        return Element(self.ring, numerator, product(self.denominator, other.denominator))

    def __truediv__(self, other: Element | int) -> Element:
        if isinstance(other, int):
            return Element(self.ring, self.numerator, self.denominator * other)
        return self * other.inverse()

    def __pow__(self, exponent: int) -> Element:
        if exponent == 1:
            return self
        if exponent < 0:
            return self.inverse() ** -exponent
        numerator = self.ring.reduce(self.numerator**exponent)
        return Element(self.ring, numerator, self.denominator**exponent)

    def inverse(self) -> Element:
        if not self:
            raise ZeroDivisionError("division by zero in a field")
        factor = self.ring.rationaliser(self.numerator)
        norm = self.ring.reduce(product(self.numerator, factor))
        return Element(self.ring, product(self.denominator, factor), norm)

    @property
    def is_rational(self) -> bool:
        return self.numerator.is_constant() and self.denominator.is_constant()

    @property
    def size(self) -> int:
        """The number of terms."""
        return len(self.numerator) + len(self.denominator) - 1


def common_denominator(ring: Ring, elements: Iterable[Element]) -> tuple[list[Poly], Poly]:
    """The numerators of the elements over their least common denominator, and that denominator."""
    elements = list(elements)
    denominator = ring.one
    for element in elements:
        if element.denominator != denominator:
            denominator = lcm(denominator, element.denominator)
    return [
        e.numerator
        if e.denominator == denominator
        else product(e.numerator, quotient(denominator, e.denominator))
        for e in elements
    ], denominator
