"""The factors of a differential polynomial: which of them matter, and which can vanish at all."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import shorten

import sympy as sp

from janetlie.field import Field, Poly
from janetlie.field.polynomials import (
    coefficients_in,
    degree_in,
    gcd_of,
    irreducible_factors,
    positive,
    quotient,
)
from janetlie.field.sparse import sparse_terms
from janetlie.lie.jets import Jets

_LONGEST_SHOWN = 160  # characters, in a message


@dataclass(frozen=True)
class Factors:
    """The distinct factors of the highest order that may vanish, and the others."""

    kept: list[Poly]
    dropped: list[Poly]
    is_repeated: bool  # whether a kept factor was


def essential_factors(
    field: Field, jets: Jets, poly: Poly, nonzero: Sequence[Poly] = ()
) -> Factors:
    factors = [
        (root, power + (root is not factor))
        for factor, power in _factorised(poly)
        for root in [_squarefree(field, jets, factor)]
    ]
    orders = [
        max(map(jets.order, jets.occurring(field, factor)), default=0)
        if may_vanish(field, factor) and all(known % factor for known in nonzero)
        else 0
        for factor, _ in factors
    ]
    if sum(map(bool, orders)) > 1:
        real = [n * (not is_definite(field, f)) for (f, _), n in zip(factors, orders, strict=True)]
        orders = real if any(real) else orders
    highest = max([1, *orders])
    kept = [pair for pair, order in zip(factors, orders, strict=True) if order == highest]
    dropped = [f for (f, _), order in zip(factors, orders, strict=True) if order < highest]
    return Factors([factor for factor, _ in kept], dropped, any(power > 1 for _, power in kept))


def abridged(field: Field, poly: Poly) -> str:
    """`poly` up to its sign, short enough for a message."""
    is_short = len(poly) < _LONGEST_SHOWN
    text = str(field.factored(positive(poly))) if is_short else "..."
    return shorten(text, _LONGEST_SHOWN, placeholder=" ...")


def may_vanish(field: Field, factor: Poly) -> bool:
    """False for an exponential, and for a power or root of anything but a symbol."""
    return (
        len(factor) > 1
        or any(generator.symbol is not None for generator in field.ring.generators_of(factor))
        or not isinstance(field.expanded(factor), sp.exp | sp.Pow)
    )


def is_definite(field: Field, factor: Poly) -> bool:
    """Whether `factor` has no real zero, by Sturm's rule or by the signs of its terms."""
    terms = list(sparse_terms(factor))
    if not terms or terms[-1][1]:  # no constant term
        return False
    if has_positive_terms(field, factor):
        return True
    if factor.total_degree() % 2 or len(field.ring.generators_of(factor)) != 1:
        return False
    powers = {(sum(power for _, power in monomial),): number for number, monomial in terms}
    return not sp.Poly(powers, sp.Dummy()).count_roots()


def has_positive_terms(field: Field, poly: Poly) -> bool:
    """Whether no term of `poly` can be negative."""
    generators = field.ring.generators
    return all(
        number > 0
        and all(
            power % 2 == 0 or isinstance(generators[slot].expr, sp.exp | sp.Pow)
            for slot, power in monomial
        )
        for number, monomial in sparse_terms(poly)
    )


def hides_a_factor(
    field: Field, jets: Jets, poly: Poly, slot: int, nonzero: Sequence[Poly]
) -> bool:
    """Whether the coefficients of a generator share a factor of the highest order that can vanish.

    Factoring misses it if it holds a root or a cosine, as in `(u_t - sqrt(2))*(u_x - sqrt(2))`.
    """
    if not field.ring.radicals:
        return False
    *lower, initial = coefficients_in(poly, slot)
    for known in nonzero:
        initial //= initial.gcd(known ** int(initial.total_degree()))
    highest = max(map(jets.order, jets.occurring(field, poly)))
    return any(
        not any(field.ring.reduce(initial.resultant(c, field.slot(jet))) for c in lower if c)
        for jet in jets.occurring(field, initial)
        if jets.order(jet) == highest and not field.holders(jet)
    )


def _factorised(poly: Poly) -> list[tuple[Poly, int]]:
    """As `irreducible_factors`. Most equations are linear in something, and then a gcd will do."""
    slopes = []
    for slot, degree in enumerate(poly.degrees()):
        if degree == 1:
            slopes.append(poly.derivative(slot))
            if len(slopes[-1]) == 1:
                break
    if not slopes:
        return irreducible_factors(poly)
    content = gcd_of([min(slopes, key=len), poly])
    return [*irreducible_factors(content), (positive(quotient(poly, content)), 1)]


def _squarefree(field: Field, jets: Jets, factor: Poly) -> Poly:
    """`factor` without the squares that radicals hide, as in the expanded `(u_x - sqrt(2))^2`."""
    ring = field.ring
    present = ring.generators_of(factor) if ring.radicals else []
    if not any(radical.generator in present for radical in ring.radicals):
        return factor
    free = [field.slot(jet) for jet in jets.occurring(field, factor) if not field.holders(jet)]
    if not free or min(degree_in(factor, slot) for slot in free) < 2:
        return factor
    slot = min(free, key=lambda slot: degree_in(factor, slot))
    divisor, remainder = factor, factor.derivative(slot)
    while remainder:
        divisor, remainder = remainder, _pseudo_division(field, divisor, remainder, slot)[1]
    return _pseudo_division(field, factor, divisor, slot)[0] if degree_in(divisor, slot) else factor


def _pseudo_division(field: Field, dividend: Poly, divisor: Poly, slot: int) -> list[Poly]:
    """The quotient and the remainder in one generator, each without its content."""
    ring = field.ring
    leader, degree = ring.generators[slot].poly, degree_in(divisor, slot)
    divisor = ring.reduce(divisor * ring.rationaliser(divisor // leader**degree))
    initial, whole = divisor // leader**degree, ring.zero
    while dividend and (height := degree_in(dividend, slot)) >= degree:
        step = dividend // leader**height * leader ** (height - degree)
        whole = whole * initial + step
        dividend = ring.reduce(dividend * initial - step * divisor)
    return [
        p / gcd_of(filter(None, coefficients_in(p, slot))) if p else p for p in (whole, dividend)
    ]
