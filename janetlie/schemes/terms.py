"""An element of a field as a sum of terms."""

from collections.abc import Iterable, Sequence

import sympy as sp

from janetlie.field import Element, Field
from janetlie.field.polynomials import gcd_of, split


def terms_in(field: Field, value: Element, slots: Sequence[int]) -> dict[Element, Element]:
    """`value` as a sum: each monomial in the generators of these slots, with its coefficient."""
    ring = field.ring
    constant = gcd_of(split(value.denominator, slots).values())
    terms = {}
    for exponents, coefficient in split(value.numerator, slots).items():
        key = Element(ring, ring.monomial(slots, exponents), value.denominator / constant)
        terms[key] = Element(ring, coefficient, constant)
    return terms


def by_steps(field: Field, value: Element, steps: Iterable[sp.Symbol]) -> dict[Element, Element]:
    """For each monomial in the steps, the part of `value` that has it."""
    terms = terms_in(field, value, [field.slot(step) for step in steps])
    return {monomial: monomial * coefficient for monomial, coefficient in terms.items()}
