"""An equation cleared of its denominators, without gaining solutions.

The field keeps roots and cosines out of its denominators by multiplying with their conjugates. For
`1/(y'' + cos(x)) = 1` that would bring in the solutions of `y'' = cos(x)`.
"""

from typing import NamedTuple

import sympy as sp

from janetlie.field import Field, Poly
from janetlie.field.polynomials import cancelled, lcm
from janetlie.lie.jets import Jets


class Cleared(NamedTuple):
    """The equation `numerator = 0`, which holds only where the `denominator` does not vanish."""

    numerator: Poly
    denominator: Poly


def cleared(field: Field, jets: Jets, expr: sp.Expr) -> Cleared:
    value, ring = field(expr), field.ring
    if not ring.radicals or not jets.occurring(field, value.denominator):
        return Cleared(value.numerator, value.denominator)
    top, bottom = map(ring.reduce, _as_written(field, expr))
    slots = ring.slots_depending_on(jets.proper)

    def degree(poly: Poly) -> int:
        degrees = poly.degrees()
        return sum(int(degrees[slot]) for slot in slots)

    # Only the field sees that (y''^2 - 2)/(y'' + sqrt(2)) cancels.
    return Cleared(min(top, value.numerator, key=degree), bottom)


def _as_written(field: Field, expr: sp.Expr) -> tuple[Poly, Poly]:
    """A numerator and a denominator, in which the relations of the radicals are not used."""
    ring = field.ring
    if expr.is_Add or expr.is_Mul:
        top, bottom = ring.zero if expr.is_Add else ring.one, ring.one
        for above, below in (_as_written(field, argument) for argument in expr.args):
            if expr.is_Add:
                common = lcm(bottom, below)
                top, bottom = top * (common // bottom) + above * (common // below), common
            else:
                top, bottom = top * above, bottom * below
        return cancelled(top, bottom)
    if expr.is_Pow and expr.exp.is_Integer:
        power = int(expr.exp)
        top, bottom = _as_written(field, expr.base)[:: 1 if power > 0 else -1]
        return top ** abs(power), bottom ** abs(power)
    value = field(expr)
    if value.denominator.is_constant():
        return value.numerator, value.denominator
    # A tangent is a sine over a cosine, as its reciprocal shows.
    inverse = value.inverse()
    options = (value.numerator, value.denominator), (inverse.denominator, inverse.numerator)
    return min(options, key=lambda pair: pair[0].total_degree())
