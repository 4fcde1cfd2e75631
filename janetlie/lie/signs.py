"""The components of the solutions that lie in the region where signs were fixed.

Roots, logarithms and absolute values of derivatives are taken in a region before the equations are
solved. With `y'' = -1`, the choice `abs(y'') = y''` would hold for no solution.
"""

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from janetlie.errors import UnsupportedError
from janetlie.field import Field, Poly
from janetlie.lie.factors import has_positive_terms, is_definite
from janetlie.lie.jets import JetSymbol
from janetlie.lie.manifold import HeldLeaderError, Manifold
from janetlie.problem.printing import plain


def within_region(
    field: Field,
    components: list[Manifold],
    region: Sequence[sp.Expr],
    may_be_zero: Sequence[sp.Expr] = (),
) -> list[Manifold]:
    """A component is left out only if it is shown to lie outside. Unless a point of each of the
    others is found inside, the problem is refused. The `region` adds to what the field takes."""
    roots = (g.expr for g in field.ring.generators.values() if g.symbol and g.expr.is_Pow)
    positive = list(dict.fromkeys([*region, *field.taken_positive, *roots]))
    signed = [expr for expr in positive if expr.has(JetSymbol)]
    if not signed:
        return components
    kept = []
    for component in components:
        values = {expr: _with_its_sign(field, component, expr) for expr in signed}
        is_outside = any(is_definite(field, poly) for poly in component.equations) or any(
            has_positive_terms(field, -value) if value else expr not in may_be_zero
            for expr, value in values.items()
        )
        if not is_outside:
            changed = (value for expr, value in values.items() if value != field(expr).numerator)
            if exprs := [field.expanded(value) for value in changed if value]:
                _find_a_point([*positive, *exprs], signed)
            kept.append(component)
    if not kept:
        raise _no_solution(signed)
    return kept


def _with_its_sign(field: Field, component: Manifold, expr: sp.Expr) -> Poly:
    """A polynomial in the free jets that has the sign of `expr` on the component."""
    value = field(expr)
    with suppress(HeldLeaderError):
        top, bottom = component.reduce([value.numerator, value.denominator])
        return field.ring.reduce(top * bottom)
    return value.numerator


def _find_a_point(positive: Sequence[sp.Expr], signed: Sequence[sp.Expr]) -> None:
    try:
        Field.of([], positive=positive)
    except UnsupportedError:
        raise _no_solution(signed) from None


def _no_solution(signed: Sequence[sp.Expr]) -> UnsupportedError:
    conditions = " and ".join(f"{plain(expr)} > 0" for expr in signed)
    return UnsupportedError(
        f"found no real solution where {conditions}; roots and logarithms must be real, and "
        "`assume` can give the argument of an absolute value the other sign"
    )
