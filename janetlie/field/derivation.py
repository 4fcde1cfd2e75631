"""Derivations of a field: given on the symbols, extended to functions by the chain rule."""

from collections.abc import Callable, Sequence

import sympy as sp

from janetlie.field.element import Element, common_denominator
from janetlie.field.polynomials import Poly, product, slots_among, sum_of
from janetlie.field.ring import Generator, Ring


class Derivation:
    """The derivation that maps each symbol to `rate(symbol)`, where None stands for zero."""

    def __init__(self, ring: Ring, rate: Callable[[sp.Symbol], Element | None]) -> None:
        self.ring = ring
        self._rate = rate
        self._zero = Element(ring, ring.zero)
        self._rates: dict[int, Element] = {}

    def __call__(self, element: Element) -> Element:
        numerator, denominator = element.numerator, element.denominator
        (top, bottom), scale = self.scaled([numerator, denominator])
        if not bottom:
            return Element(self.ring, top, product(scale, denominator))
        top = self.ring.reduce(top * denominator - bottom * numerator)
        return Element(self.ring, top, scale * denominator**2)

    def scaled(self, polys: Sequence[Poly]) -> tuple[list[Poly], Poly]:
        """The derivatives of `polys` over one denominator, and that denominator."""
        ring = self.ring
        moving = [(slot, rate) for slot in slots_among(polys) if (rate := self._rate_of(slot))]
        speeds, scale = common_denominator(ring, [rate for _, rate in moving])
        derivatives = []
        for poly in polys:
            summands = [
                product(slope, speed)
                for (slot, _), speed in zip(moving, speeds, strict=True)
                if (slope := poly.derivative(slot))
            ]
            derivatives.append(ring.reduce(sum_of(summands)) if summands else ring.zero)
        return derivatives, scale

    def _rate_of(self, slot: int) -> Element:
        rate = self._rates.get(slot)
        if rate is None:
            rate = self._rates[slot] = self._chain_rule(self.ring.generators[slot])
        return rate

    def _chain_rule(self, generator: Generator) -> Element:
        total = self._zero
        if generator.symbol is not None and generator.symbol_value is not None:
            rate = self._rate(generator.symbol) or total
            if generator.symbol_value == generator.poly:
                return rate
            return rate / Element(self.ring, generator.symbol_value.derivative(generator.slot))
        for position, argument in enumerate(generator.arguments):
            if generator.partial and (inner := self(argument)):
                total += generator.partial(position) * inner
        return total
