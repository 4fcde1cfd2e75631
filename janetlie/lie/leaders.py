"""The choice of the derivatives to solve for, and the components that this gives."""

import functools
import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Field, Poly
from janetlie.field.polynomials import irreducible_factors
from janetlie.lie.factors import abridged, may_vanish
from janetlie.lie.jets import Jets
from janetlie.lie.manifold import (
    HeldLeaderError,
    JetRanking,
    Manifold,
    SearchTooLargeError,
    solving_efforts,
)

_RANKINGS_TRIED = 4
_MOST_SINGULAR_STEPS = 3


def solution_manifolds(
    field: Field, jets: Jets, equations: Sequence[Poly], denominators: Iterable[Poly]
) -> list[Manifold]:
    """The components of the solutions, under the ranking that makes them simplest.

    Those on which one of the `denominators` vanishes are left out.
    """
    components = _components(field, jets, equations, _MOST_SINGULAR_STEPS)
    if not components:
        raise InvalidInputError(
            "the equations contradict each other, at least for generic constants and functions"
        )
    divisors = [poly for poly in denominators if jets.occurring(field, poly)]
    distinct: list[Manifold] = []
    for component in components:
        if component.misses_a_factor(divisors):
            raise UnsupportedError(
                "the equation is a product whose factors hold roots or cosines; give each factor "
                "as a problem of its own"
            )
        if component.avoids(divisors) and not any(known.contains(component) for known in distinct):
            distinct = [*(known for known in distinct if not component.contains(known)), component]
    if not distinct:
        raise InvalidInputError(
            "wherever the equations would hold, a denominator vanishes or an assumption fails"
        )
    for component in distinct:
        component.nonzero += divisors
    return distinct


def _components(field: Field, jets: Jets, equations: Sequence[Poly], steps: int) -> list[Manifold]:
    """The generic components or, if there is none, those on which a divisor vanishes."""
    try:
        branches = _branches(field, jets, equations, searches=True)
    except SearchTooLargeError:
        branches = _branches(field, jets, equations, searches=False)
    components = [branch for branch in branches if not branch.is_empty]
    divisors = [poly for branch in branches if branch.is_empty for poly in branch.nonzero]
    if components:
        components[0].nonzero += [poly for poly in divisors if not _vanishes_on(components, poly)]
        return components
    if constraint := next((branch.constraint for branch in branches if branch.constraint), None):
        raise UnsupportedError(
            f"the equations imply {abridged(field, constraint)} = 0, which has no derivative; "
            "use it to eliminate a variable"
        )
    singular = {
        str(factor): factor
        for poly in divisors
        for factor, _ in irreducible_factors(poly)
        if jets.occurring(field, factor) and may_vanish(field, factor)
    }
    if singular and not steps:
        raise UnsupportedError(
            "the system has no generic solutions, and janetlie could not sort out its singular ones"
        )
    for factor in singular.values():
        try:
            parts = _components(field, jets, [*equations, factor], steps - 1)
        except HeldLeaderError as obstacle:  # its value would hold for this factor only
            raise HeldLeaderError(obstacle.jet) from None
        for component in parts:
            component.hidden.append(factor)
            component.nonzero += [p for p in divisors if not jets.occurring(field, p)]
            components.append(component)
    return components


def _vanishes_on(components: Sequence[Manifold], poly: Poly) -> bool:
    return not all(component.reduce([poly])[0] for component in components)


def _branches(
    field: Field, jets: Jets, equations: Sequence[Poly], searches: bool
) -> list[Manifold]:
    rankings: list[JetRanking | None] = [None]
    if len(equations) > 1:
        efforts = [solving_efforts(field, jets, poly) for poly in equations]
        candidates = _rankings(jets, itertools.chain(*efforts))
        ordered = sorted(candidates, key=lambda rank: _effort(jets, efforts, rank))
        rankings = list(ordered[:_RANKINGS_TRIED])
    obstacles: list[Exception] = []
    for ranking in rankings:
        try:
            branches = list(Manifold(field, jets, ranking, searches).components(equations))
            for branch in branches:
                if ranking and not branch.is_empty:
                    branch.reduce(list(equations))  # finds a leader that is held elsewhere
        except (HeldLeaderError, UnsupportedError) as obstacle:
            obstacles.append(obstacle)
        else:
            return branches
    has_value = (o for o in obstacles if isinstance(o, HeldLeaderError) and o.value is not None)
    raise next(has_value, obstacles[0])


def _rankings(jets: Jets, occurring: Iterable[sp.Symbol]) -> Iterator[JetRanking]:
    """Orderly rankings with each variable and function on top, and one that solves for time."""
    variables = sorted(range(len(jets.independent)), key=lambda v: jets.independent[v].name != "t")
    count = len(jets.functions)
    highest = [0] * count
    for jet in occurring:
        function, orders = jets.places[jet]
        highest[function] = max(highest[function], sum(orders))

    def orderly(top: int, first: int, functions_first: bool, jet: sp.Symbol) -> tuple[int, ...]:
        function, orders = jets.places[jet]
        height, by_variable = -((function - first) % count), [orders[v] for v in (top, *variables)]
        return sum(orders), *([height] if functions_first else []), *by_variable, height

    def evolution(jet: sp.Symbol) -> tuple[int, ...]:
        # Orders count from the highest of each function, so that a pressure gets its own equation.
        function, orders = jets.places[jet]
        by_variable, offset = [orders[v] for v in variables], -highest[function]
        return by_variable[0], sum(orders) + offset, offset, *by_variable, -function

    for functions_first, top, first in itertools.product((False, True), variables, range(count)):
        yield functools.partial(orderly, top, first, functions_first)
    yield evolution


def _effort(
    jets: Jets, equations: Sequence[Mapping[sp.Symbol, tuple[int, ...]]], rank: JetRanking
) -> tuple[int, ...]:
    """How awkward a ranking is, given for each equation the effort to solve for each jet."""
    solved = [(efforts, max(efforts, key=rank)) for efforts in equations if efforts]
    columns = zip(*(efforts[jet] for efforts, jet in solved), (0,) * 5, strict=True)
    held, degree, jets_in_initials, *sizes = map(sum, columns)
    # Leaders of one function bring integrability conditions.
    clashes = len(solved) - len({jets.places[jet][0] for _, jet in solved})
    below_top = sum(jets.order(jet) < max(map(jets.order, efforts)) for efforts, jet in solved)
    return held, degree, jets_in_initials, clashes, sizes[0], below_top, sizes[1]
