"""The proof that the generators of a tower satisfy no relation beyond those of its radicals.

Exponentials and logarithms are algebraically independent if the differentials of their exponents
are linearly independent over the rationals (Ax's theorem); sines and arctangents likewise, apart
from them, because their exponents are imaginary. A radical has its full degree if its radicand has
a simple zero where no other radical branches (Eisenstein's criterion).
"""

from collections.abc import Collection, Sequence
from typing import NoReturn

import sympy as sp

from janetlie.errors import UnsupportedError
from janetlie.field.derivation import Derivation
from janetlie.field.echelon import dependencies
from janetlie.field.element import Element, common_denominator
from janetlie.field.polynomials import Poly, irreducible_factors
from janetlie.field.ring import Generator, Radical, Ring
from janetlie.field.tower import Tower


def check_independence(tower: Tower, symbols: Collection[sp.Symbol] | None = None) -> None:
    """Refuse a hidden relation.

    With `symbols`, the generators that depend on them must be independent over all functions of
    the other symbols: that is what splitting by them needs.
    """
    ring = tower.ring
    if not ring.radicals and not any(tower.exponents.values()):
        return
    everything = [g.symbol for g in ring.generators.values() if g.symbol is not None]
    moving = [symbol for symbol in everything if symbols is None or symbol in symbols]
    for exponents in tower.exponents.values():
        _check_exponents(
            ring, [(g, e) for g, e in exponents if g.support.intersection(moving)], moving
        )
        if symbols is None:
            _check_numbers([generator for generator, _ in exponents if not generator.support])
    radicals = [radical for radical in ring.radicals if not radical.is_imposed]
    for position, radical in enumerate(radicals):
        if symbols is None or radical.generator.support.intersection(moving):
            _check_radical(ring, radical, radicals[:position], symbols)


def _check_exponents(
    ring: Ring, exponents: Sequence[tuple[Generator, Element]], symbols: Sequence[sp.Symbol]
) -> None:
    if len(exponents) < 2:
        return
    one = Element(ring, ring.one)
    gradients: list[dict[object, Element]] = [{} for _ in exponents]
    for symbol in symbols:
        partial = Derivation(ring, {symbol: one}.get)
        numerators, _ = common_denominator(ring, (partial(exponent) for _, exponent in exponents))
        for gradient, numerator in zip(gradients, numerators, strict=True):
            gradient.update({(symbol, e): one * int(c) for e, c in numerator.terms()})
    for relation in dependencies(ring, gradients):
        _refuse([exponents[position][0] for position in sorted(relation)])


def _check_numbers(numbers: Sequence[Generator]) -> None:
    """Only pi, exp(p/q), sin(p/q) and logarithms of primes are taken to be independent."""
    for number in numbers:
        if number.expr.has(sp.asin, sp.atan) or not number.arguments[0].is_rational:
            raise UnsupportedError(
                f"the relations of the number {number.expr} are not known; give it a name instead"
            )


def _check_radical(
    ring: Ring, radical: Radical, earlier: list[Radical], symbols: Collection[sp.Symbol] | None
) -> None:
    below = _radicals_below(ring, radical.radicand)
    others = [other for other in earlier if other.generator not in below]
    norm = _norm(ring, radical.radicand)
    zeros = [factor for factor, power in irreducible_factors(norm) if power == 1]
    if symbols is None:
        primes = sp.factorint(abs(int(norm.primitive()[0])))
        zeros += [ring.one * int(prime) for prime, power in primes.items() if power == 1]
    else:
        zeros = [zero for zero in zeros if ring.support(zero).intersection(symbols)]
    if not any(all(_norm(ring, other.radicand) % zero for other in others) for zero in zeros):
        _refuse([other.generator for other in (*earlier, radical)])


def _radicals_below(ring: Ring, poly: Poly) -> set[Generator]:
    present, below = set(ring.generators_of(poly)), set()
    for radical in reversed(ring.radicals):
        if radical.generator in present:
            below.add(radical.generator)
            present.update(ring.generators_of(radical.radicand))
    return below


def _norm(ring: Ring, poly: Poly) -> Poly:
    below = _radicals_below(ring, poly)
    for radical in reversed(ring.radicals):
        if radical.generator in below:
            poly = ring.reduce(radical.relation.resultant(poly, radical.generator.slot))
    return poly


def _refuse(generators: Sequence[Generator]) -> NoReturn:
    names = ", ".join(str(generator.expr) for generator in generators)
    raise UnsupportedError(
        f"these functions may be related in a way that janetlie cannot represent: {names}; "
        "write the equation with fewer of them"
    )
