"""Solutions inside a differential field, as combinations of finitely many trial functions.

This is the method of Risch and Norman. Its degree bounds are heuristic, so it may miss a solution;
what it finds is exact.
"""

import itertools
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from math import prod
from typing import TypeVar

import sympy as sp

from janetlie.field import Echelon, Element, Field, Generator, Poly, common_denominator
from janetlie.field.polynomials import (
    coefficients_in,
    degree_in,
    gcd_of,
    irreducible_factors,
    split,
)
from janetlie.field.screening import needed_vectors
from janetlie.field.special import is_cylinder_function
from janetlie.integrate.workshop import StuckError
from janetlie.problem.functions import arbitrary_derivative, as_arbitrary_derivative, is_exponential

_Key = TypeVar("_Key", bound=Hashable)

_MOST_TRIALS = 700


def moving_generators(field: Field, variables: Collection[sp.Symbol]) -> list[Generator]:
    return [g for g in field.ring.generators.values() if not g.support.isdisjoint(variables)]


def moving_factors(
    field: Field, polys: Iterable[Poly], variables: Collection[sp.Symbol]
) -> list[Poly]:
    """The distinct irreducible factors that depend on the variables."""
    found: list[Poly] = []
    for poly in polys:
        for factor, _ in irreducible_factors(poly):
            if factor not in found and not field.ring.support(factor).isdisjoint(variables):
                found.append(factor)
    return found


def lower_derivatives(field: Field) -> list[sp.Expr]:
    """The derivatives of arbitrary functions from which those in the field could come."""
    return [
        arbitrary_derivative(parts[0], lower)
        for generator in field.generators
        if (parts := as_arbitrary_derivative(generator))
        for lower in itertools.product(*(range(order + 1) for order in parts[1]))
    ]


def trials_for(
    field: Field,
    targets: Sequence[Element],
    coefficients: Sequence[Element],
    variables: Collection[sp.Symbol],
    excess: int = 1,
    absent: Collection[sp.Expr] = (),
) -> list[Element]:
    """Functions that an operator with these `coefficients` might map to the `targets`.

    Degrees in the variables exceed those of the targets by at most `excess`. The generators
    `absent` are known not to occur.
    """
    ring, generators = field.ring, moving_generators(field, variables)
    slots = [generator.slot for generator in generators]
    numerators, denominator = common_denominator(ring, targets)
    slopes = {
        g: [field.partial(v)(Element(ring, g.poly)) for v in variables]
        for g in generators
        if not as_arbitrary_derivative(g.expr)
    }
    graded = [g for g in generators if _is_graded(field, g, slopes, coefficients, denominator)]
    for generator in generators:
        rates = (s for other in slopes.values() for s in other)
        if isinstance(generator.expr, sp.exp) and any(
            degree_in(s.denominator, generator.slot) for s in rates
        ):
            numerators = [numerator * generator.poly for numerator in numerators]
            denominator *= generator.poly
    present = [e for numerator in numerators for e in split(numerator, slots)]
    below = list(split(denominator, slots))
    ranges = []
    for place, generator in enumerate(generators):
        if generator in graded:
            ranges.append(sorted({e[place] for e in present}))
        elif generator.expr in absent and not any(e[place] for e in below):
            ranges.append([0])
        else:
            highest = max(e[place] for e in (*present, *below))
            ranges.append(list(range(_degree_bound(field, generator, highest, excess) + 1)))
    if prod(map(len, ranges)) > 40 * _MOST_TRIALS:
        raise StuckError
    cylinders = [k for k, g in enumerate(generators) if is_cylinder_function(g.expr)]
    exact = [k for k, g in enumerate(generators) if g in graded]
    loose = [k for k, g in enumerate(generators) if g.symbol is None and not is_exponential(g.expr)]

    def grade(exponents: Sequence[int]) -> tuple[int, ...]:
        return sum(exponents[k] for k in cylinders), *(exponents[k] for k in exact)

    grades = set(map(grade, present))
    height = max(sum(e[k] for k in loose) for e in (*present, *below)) + 1
    chosen = [
        exponents
        for exponents in itertools.product(*ranges)
        if grade(exponents) in grades and sum(exponents[k] for k in loose) <= height
    ]
    return _quotients(field, generators, chosen, denominator)


def trials_over(
    field: Field, denominator: Poly, variables: Collection[sp.Symbol], excess: int
) -> list[Element]:
    """The quotients whose numerator's total degree exceeds the denominator's by up to `excess`."""
    generators = moving_generators(field, variables)
    height = max(map(sum, split(denominator, [g.slot for g in generators]))) + excess
    ranges = [range(min(height, _degree_bound(field, g, height, 0)) + 1) for g in generators]
    if prod(map(len, ranges)) > 40 * _MOST_TRIALS:
        raise StuckError
    chosen = [exponents for exponents in itertools.product(*ranges) if sum(exponents) <= height]
    return _quotients(field, generators, chosen, denominator)


def _degree_bound(field: Field, generator: Generator, highest: int, excess: int) -> int:
    for radical in field.ring.radicals:
        if radical.generator is generator:
            return radical.degree - 1
    if generator.symbol_value is not None:
        return highest + excess * int(generator.symbol_value.total_degree())
    return highest + 1


def _is_graded(
    field: Field,
    generator: Generator,
    slopes: Mapping[Generator, Sequence[Element]],
    coefficients: Sequence[Element],
    denominator: Poly,
) -> bool:
    """Whether it is an exponential whose power in a function the operator cannot change."""
    slot = generator.slot
    if not is_exponential(generator.expr):
        return False
    others = [slope for g, found in slopes.items() if g is not generator for slope in found]
    polys = [p for c in (*coefficients, *others) for p in (c.numerator, c.denominator)]
    polys += [radical.radicand for radical in field.ring.radicals]
    return len(split(denominator, [slot])) == 1 and all(degree_in(p, slot) <= 0 for p in polys)


def _quotients(
    field: Field,
    generators: Sequence[Generator],
    exponents: Sequence[tuple[int, ...]],
    denominator: Poly,
) -> list[Element]:
    if len(exponents) > _MOST_TRIALS:
        raise StuckError
    ring, slots = field.ring, [generator.slot for generator in generators]
    monomials = (ring.monomial(slots, powers) for powers in sorted(exponents, key=sum))
    return [Element(ring, monomial, denominator) for monomial in monomials]


def coordinates(
    field: Field,
    images: Sequence[Mapping[_Key, Element]],
    target: Mapping[_Key, Element],
    variables: Collection[sp.Symbol],
) -> dict[int, Element] | None:
    """`target` as a combination of `images` over the constants, the early ones preferred."""
    needed = needed_vectors(field.ring, [*images, target], field.ring.slots_depending_on(variables))
    if needed is None:
        return None
    *vectors, wanted = field.separate([*(images[k] for k in needed), target], variables)
    echelon: Echelon[tuple[_Key, tuple[int, ...]]] = Echelon(field.ring)
    for vector in vectors:
        echelon.add(vector)
    found = echelon.coordinates(wanted)
    return None if found is None else {needed[k]: factor for k, factor in found.items()}


def remainder(field: Field, poly: Poly, divisor: Poly, slot: int) -> Element:
    """The remainder of division in one generator, over the functions of the others."""
    generator, degree = field.ring.generators[slot].poly, degree_in(divisor, slot)
    top, scale = coefficients_in(divisor, slot)[-1], field.ring.one
    while (excess := degree_in(poly, slot) - degree) >= 0:
        poly = poly * top - divisor * coefficients_in(poly, slot)[-1] * generator**excess
        scale *= top
    return field.element(field.ring.reduce(poly), scale)


def combined(field: Field, factors: Mapping[int, Element], trials: Sequence[Element]) -> Element:
    return sum((factor * trials[k] for k, factor in factors.items()), field.zero)


def separated(
    field: Field, element: Element, inner: Collection[sp.Symbol], outer: Collection[sp.Symbol]
) -> list[tuple[Element, Element]]:
    """`element` as a sum of products: a factor free of `inner`, and one free of `outer`."""
    ring = field.ring
    inside = ring.slots_depending_on(inner)
    outside = ring.slots_depending_on(outer)
    free = gcd_of(split(element.denominator, inside).values())
    bound = element.denominator / free
    used = (g for p in (element.numerator, bound) for g in ring.generators_of(p))
    if any(g.slot in inside and g.slot in outside for g in used):
        raise StuckError
    if not ring.support(bound).isdisjoint(outer):
        raise StuckError
    products = []
    for exponents, part in split(element.numerator, outside).items():
        monomial = ring.monomial(outside, exponents)
        factor = gcd_of(split(part, inside).values())
        factor = factor if part.leading_coefficient() > 0 else -factor
        products.append(
            (Element(ring, monomial * factor, free), Element(ring, part / factor, bound))
        )
    return products
