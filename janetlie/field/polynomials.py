"""Operations on FLINT's integer polynomials that need no knowledge of the generators."""

import itertools
import operator
import re
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from janetlie.errors import LimitError
from janetlie.field.budget import check_budget

Poly: TypeAlias = fmpz_mpoly
Exponents: TypeAlias = tuple[int, ...]

MINUS_ONE: object = -1  # FLINT compares with integers, which its type hints do not say

_SLOT = re.compile(r"g(\d+)")


def slots_of(poly: Poly) -> list[int]:
    """The positions of the generators that occur in `poly`."""
    if poly.total_degree() < 1:
        return []
    if 8 * len(poly) < poly.context().nvars():  # then its text is the shorter to read
        return sorted({*map(int, _SLOT.findall(str(poly)))})
    return [*itertools.compress(itertools.count(), poly.degrees())]


def slots_among(polys: Iterable[Poly]) -> list[int]:
    return sorted({slot for poly in polys if not poly.is_one() for slot in slots_of(poly)})


def degree_in(poly: Poly, slot: int) -> int:
    return int(poly.degrees()[slot])


def product(left: Poly, right: Poly) -> Poly:
    """Most factors are 1 or -1, for which FLINT has no short cut."""
    if left.is_one():
        return right
    if right.is_one():
        return left
    return -right if left == MINUS_ONE else -left if right == MINUS_ONE else left * right


def quotient(dividend: Poly, divisor: Poly) -> Poly:
    """For a `divisor` that is known to divide."""
    return dividend if divisor.is_one() else dividend // divisor


def sum_of(polys: list[Poly]) -> Poly:
    """The sum of one or more polynomials. Adding in pairs copies each term only a few times."""
    while len(polys) > 1:
        polys = [*map(operator.add, polys[::2], polys[1::2]), *polys[len(polys) & ~1 :]]
    return polys[0]


def gcd_of(polys: Iterable[Poly]) -> Poly:
    """The greatest common divisor of one or more polynomials."""
    divisor, *others = sorted(polys, key=len)
    check_budget(len(divisor))
    for poly in others:
        if divisor.is_one():
            break
        divisor = divisor.gcd(poly)
    return divisor if others else positive(divisor)


def lcm(left: Poly, right: Poly) -> Poly:
    check_budget()
    if left.is_one() or right.is_one() or left == right:
        return right if left.is_one() else left
    return product(left, cancelled(right, left)[0])


def cancelled(top: Poly, bottom: Poly) -> tuple[Poly, Poly]:
    """Both without their greatest common divisor."""
    is_unit = bottom.is_one() or top.is_one() or top == MINUS_ONE
    if is_unit or (shared := top.gcd(bottom)).is_one():
        return top, bottom
    return top // shared, bottom // shared


def positive(poly: Poly) -> Poly:
    """`poly` or its negative, whichever has a positive leading coefficient."""
    return -poly if poly.leading_coefficient() < 0 else poly


def divide_out(poly: Poly, factor: Poly) -> tuple[Poly, int]:
    """The cofactor of the highest power of `factor` that divides `poly`, and that power."""
    power = 0
    while True:
        cofactor, remainder = divmod(poly, factor)
        if remainder:
            return poly, power
        poly, power = cofactor, power + 1


def irreducible_factors(poly: Poly) -> list[tuple[Poly, int]]:
    """The primitive irreducible factors with their multiplicities, numbers left out."""
    if len(poly) < 2:
        powers = enumerate(poly.degrees() if poly.total_degree() > 0 else ())
        return [(poly.context().gen(slot), int(power)) for slot, power in powers if power]
    if poly.total_degree() == 1:
        return [(positive(poly.primitive()[1]), 1)]
    # Factoring over the integers overflows on large coefficients in python-flint 0.9.
    check_budget(len(poly))
    try:
        _, factors = _over_rationals(poly).factor()
    except RuntimeError:
        raise LimitError(f"cannot factor a polynomial of degree {poly.total_degree()}") from None
    return [(positive(_over_integers(factor, poly)[0]), int(power)) for factor, power in factors]


def resultant(left: Poly, right: Poly, slot: int) -> Poly:
    """It cannot be interrupted, so the budget is held against an estimate of its size."""
    check_budget(len(left) * len(right) * max(degree_in(left, slot), degree_in(right, slot)) // 4)
    return left.resultant(right, slot)


def rational_division(dividend: Poly, divisor: Poly) -> tuple[Poly, int]:
    """The quotient of division with remainder over the rationals, as numerator and denominator."""
    return _over_integers(_over_rationals(dividend) // _over_rationals(divisor), dividend)


def coefficients_in(poly: Poly, slot: int) -> list[Poly]:
    """The coefficients of `poly` as a polynomial in one generator, lowest power first."""
    generator = poly.context().gen(slot)
    coefficients = []
    while poly:
        poly, coefficient = divmod(poly, generator)
        coefficients.append(coefficient)
    return coefficients


def split(poly: Poly, slots: Sequence[int]) -> dict[Exponents, Poly]:
    """The non-zero coefficients of `poly` as a polynomial in some generators, by exponents."""
    degrees = poly.degrees()
    present = [(place, slot) for place, slot in enumerate(slots) if degrees[slot] > 0]
    parts = {(0,) * len(slots): poly} if poly else {}
    for place, slot in present:
        generator = poly.context().gen(slot)
        for exponents, part in list(parts.items()):
            higher, coefficient = divmod(part, generator)
            if not higher:
                continue
            if coefficient:
                parts[exponents] = coefficient
            else:
                del parts[exponents]
            power = 0
            while higher:
                higher, coefficient = divmod(higher, generator)
                power += 1
                if coefficient:
                    parts[(*exponents[:place], power, *exponents[place + 1 :])] = coefficient
    return parts


def single_terms(poly: Poly) -> list[Poly]:
    context = poly.context()
    return [context.term(coefficient, exponents) for exponents, coefficient in poly.terms()]


def _over_rationals(poly: Poly) -> fmpq_mpoly:
    context = fmpq_mpoly_ctx.get(poly.context().names(), "lex")
    return fmpq_mpoly(poly, context)


def _over_integers(poly: fmpq_mpoly, like: Poly) -> tuple[Poly, int]:
    denominator = 1
    for coefficient in poly.coeffs():
        denominator = int(coefficient.q.lcm(denominator))
    terms = {exponents: (value * denominator).p for exponents, value in poly.terms()}
    return like.context().from_dict(terms), denominator
