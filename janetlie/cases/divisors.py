"""Completion with an eye on what it divides by.

Every divisor opens a branch, and most only reflect the order of the steps. Another order of the
variables or unknowns often needs far simpler ones, and the divisors of any one order will do.
"""

import math
from collections.abc import Iterator

import sympy as sp

from janetlie.cases.quantities import Quantities
from janetlie.errors import LimitError
from janetlie.field import Poly
from janetlie.field.budget import OutOfTimeError, budget
from janetlie.janet import JanetBasis, Ranking, complete
from janetlie.linear.system import Reduced, System

_SIMPLE = 3  # terms in a divisor
_TRIAL_SIZES = (400, 4000)  # terms in a coefficient


def completions(system: System, quantities: Quantities) -> list[Reduced]:
    """Janet bases under some rankings; the system's own comes first if it is among them."""
    if not any(map(quantities.within, system.space.field.generators)):
        return [system.completed()]  # nothing can be special, so short cuts may hide divisors
    for size in _TRIAL_SIZES:
        found: list[Reduced] = []
        for variant in _variants(system):
            try:
                with budget(math.inf, size):
                    found.append(_completed(variant))
            except OutOfTimeError:
                raise
            except LimitError:
                continue
            if awkwardness(found[-1], quantities) <= _SIMPLE:
                break
        if found:
            return found
    return [_completed(system)]


def awkwardness(reduced: Reduced, quantities: Quantities) -> int:
    """The length of the longest divisor that may vanish."""
    factors = filter(quantities.within, divisors_of(reduced))
    return max((len(sp.Add.make_args(factor)) for factor in factors), default=0)


def divisors_of(reduced: Reduced, dimension: int = 0) -> list[sp.Expr]:
    """The factors of what was divided by, and of their conjugates, which equations are scaled by.

    With a `dimension`, only until the leaders show that there are fewer solutions.
    """
    ring = reduced.field.ring
    polys = _until_below(reduced, dimension) if dimension else reduced.basis.divisors
    conjugates = (factor for poly in polys for factor in (poly, ring.rationaliser(poly)))
    return reduced.field.irreducible_factors(conjugates)


def _until_below(reduced: Reduced, dimension: int) -> Iterator[Poly]:
    leaders = JanetBasis(reduced.space.module)
    for leader, coefficient in reduced.basis.pivots:
        yield coefficient
        leaders.insert({leader: reduced.field.ring.one})
        bound = leaders.free_data(range(reduced.system.sought)).dimension
        if bound is not None and bound < dimension:
            return


def _completed(system: System) -> Reduced:
    return Reduced(system, complete(system.space.module, system.equations, shortcuts=False))


def _variants(system: System) -> Iterator[System]:
    """With the variables reversed, and the unknowns within each block."""
    yield system
    space, own = system.space, system.space.ranking
    for by_unknown, by_variable in ((1, -1), (-1, -1), (-1, 1)):
        blocks = [block[::by_unknown] for block in own.blocks]
        ranking = Ranking(blocks, own.variables[::by_variable], own.lexicographic)
        other = space.ranked(ranking)
        forms = (other.adopt_equation(form, space) for form in system.equations)
        yield System(other, tuple(forms), system.sought, system.premises)
