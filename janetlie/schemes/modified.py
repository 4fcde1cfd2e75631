"""The modified equation of a scheme: its limit, Gamma form and Pi form."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias, TypeVar

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Element, Field
from janetlie.lie.cleared import cleared
from janetlie.lie.jets import Jets
from janetlie.lie.leaders import solution_manifolds
from janetlie.lie.manifold import HeldLeaderError
from janetlie.lie.signs import within_region
from janetlie.linear.given import region_of
from janetlie.linear.system import Premises
from janetlie.problem.model import Scheme
from janetlie.schemes.consistency import (
    HIGHEST_ACCURACY,
    Consistency,
    check_differential,
    consistency,
    kept_from_vanishing,
    leading_power,
)
from janetlie.schemes.elimination import pi_forms, time_derivatives, time_leaders
from janetlie.schemes.expansion import without_mixed_denominators
from janetlie.schemes.series import Series
from janetlie.schemes.stages import expansions, first_power
from janetlie.schemes.terms import by_steps

_Result = TypeVar("_Result")

Forms: TypeAlias = tuple[sp.Expr, ...]  # one for each equation, equal to zero


@dataclass(frozen=True)
class Error:
    """The terms of the Pi form that are of this order in the first step."""

    order: sp.Rational
    terms: Forms


@dataclass(frozen=True)
class Modified:
    """The forms belong to the equations of the scheme with these `numbers`; stages use up others.

    Each of those equations is its Gamma form times its entry in `scales`.
    """

    limit: Forms
    gamma_form: Forms
    errors: tuple[Error, ...]
    numbers: tuple[int, ...]
    scales: tuple[sp.Expr, ...]
    consistency: Consistency
    weights: tuple[sp.Rational, ...]
    order: sp.Rational
    matches_equations: bool | None
    premises: Premises

    @property
    def pi_form(self) -> Forms:
        return tuple(map(sp.Add, self.limit, *(error.terms for error in self.errors)))


def in_jet_field(scheme: Scheme, work: Callable[[Field, Jets], _Result]) -> _Result:
    """The result of `work` in a field that can hold any expression in the scheme's jets."""
    jets = Jets(scheme.independent, scheme.dependent)
    region = [*scheme.steps, *map(jets.from_functions, region_of(scheme))]
    size = 32 * len(scheme.dependent) * len(scheme.independent)
    return Field.run(lambda field: work(field, jets), size, region)


def modified_equation(scheme: Scheme) -> Modified:
    if not all(equation.has(sp.Indexed) for equation in scheme.scheme):
        raise InvalidInputError("a line of the scheme has no grid value, or reduces to 0 = 0")
    try:
        return in_jet_field(scheme, partial(_expand, scheme))
    except RecursionError:
        raise UnsupportedError(
            "the time derivatives of the scheme's limit depend on each other in a circle"
        ) from None


def _expand(scheme: Scheme, field: Field, jets: Jets) -> Modified:
    multiplied = [without_mixed_denominators(equation, scheme.steps) for equation in scheme.scheme]
    equations = [equation for equation, _ in multiplied]
    found = consistency(scheme, equations, field, jets)
    weights = scheme.scaling or found.weights
    unit = int(sp.ilcm(1, *(weight.q for weight in weights)))  # the power of eps in the first step
    powers = {step: int(weight * unit) for step, weight in zip(scheme.steps, weights, strict=True)}
    expanded = expansions(scheme, equations, field, jets, powers)
    gammas, divisors = _normalised(scheme, expanded, field, jets)
    pis = pi_forms(field, jets, scheme.time, gammas)
    notes = []
    if scheme.order is not None:
        highest = int(scheme.order * unit)
    else:
        highest = leading_power(pis, HIGHEST_ACCURACY * unit) or 0
        if not highest:
            notes.append(f"The error has no term through order {HIGHEST_ACCURACY}.")
    notes += _remarks(scheme, field, jets, pis, highest)

    def converted(value: Element) -> sp.Expr:
        parts = by_steps(field, value, scheme.steps).values()
        return jets.to_functions(sp.Add(*map(field.expanded, parts)))

    def terms(forms: Sequence[Series], power: int) -> Forms:
        return tuple(converted(form[power]) for form in forms)

    limit = terms(gammas, 0)
    region = region_of_agreement(scheme, limit, scheme.equations or limit)
    matches = region is not None if scheme.equations else None
    positive = dict.fromkeys([*field.positive, *(region or ())])
    if matches is False:
        notes.append(
            "The scheme does not approximate the equation that was meant. "
            "What is said here is about its own limit."
        )
    nonzero = [*field.irreducible_factors(d.numerator for d in divisors), *found.nonzero]
    if scheme.order is None:
        nonzero += kept_from_vanishing(scheme, field, (pi[highest] for pi in pis))
    return Modified(
        limit,
        tuple(map(sp.Add, *(terms(gammas, k) for k in range(highest + 1)))),
        tuple(
            Error(sp.Rational(k, unit), terms(pis, k))
            for k in range(1, highest + 1)
            if any(pi[k] for pi in pis)
        ),
        tuple(expanded),
        tuple(converted(d) / multiplied[k][1] for k, d in zip(expanded, divisors, strict=True)),
        found,
        tuple(weights),
        sp.Rational(highest, unit) if scheme.order is None else scheme.order,
        matches,
        Premises(
            tuple(expr for expr in dict.fromkeys(nonzero) if expr not in scheme.steps),
            tuple(expr for expr in positive if expr not in scheme.steps),
            tuple(notes),
        ),
    )


def _remarks(
    scheme: Scheme, field: Field, jets: Jets, pis: Sequence[Series], highest: int
) -> Iterator[str]:
    """On what the Pi forms, through this power, have that a user would not expect."""
    limits = [pi[0] for pi in pis]
    if any(field.support(limit).intersection(scheme.steps) for limit in limits):
        yield (
            "The limit depends on a ratio of the steps. If a constant stands for such a ratio, "
            'define it in the scheme with a line like "r = a*tau/h^2".'
        )
    leaders = time_leaders(field, jets, scheme.time, limits).values()
    errors = (pi[power] for pi in pis for power in range(1, highest + 1))
    left = {
        jets.places[j][0] for e in errors for j in time_derivatives(field, jets, scheme.time, e)
    }
    if left := left.difference(jets.places[leader][0] for leader in leaders):
        names = ", ".join(scheme.dependent[number].name for number in sorted(left))
        yield f"The limit has no time derivative of {names}, so those in the error stay."


def _normalised(
    scheme: Scheme, expanded: Mapping[int, Series], field: Field, jets: Jets
) -> tuple[list[Series], list[Element]]:
    """The expansions divided so that the leading derivative has coefficient 1, and the divisors."""
    starts = [first_power(series, number) for number, series in expanded.items()]
    limits = [series[start] for series, start in zip(expanded.values(), starts, strict=True)]
    for limit in limits:
        check_differential(field, jets, limit)
    leaders = time_leaders(field, jets, scheme.time, limits)
    if scheme.time is not None and scheme.scaling and not leaders:
        raise InvalidInputError(
            "under this scaling the time derivative drops out of the scheme's limit, so that it "
            "approximates no evolution equation"
        )
    divisors = []
    for number, limit in enumerate(limits):
        jet = max(
            reversed(jets.occurring(field, limit.numerator)),
            key=lambda j: (jets.order(j), jets.places[j][1]),
        )
        if number in leaders:
            # In u_t - u_xxt, people take u_t for the leading time derivative.
            same = time_derivatives(field, jets, scheme.time, limit)
            time_order = max(
                jets.places[leaders[number]][1][jets.independent.index(scheme.time)], 1
            )
            pure = (
                j
                for j in same
                if jets.is_derivative_of(leaders[number], j)
                and jets.order(j) == time_order == max(jets.places[j][1])
            )
            jet = next(pure, leaders[number])
        slope = field.partial(jet)(limit)
        divisors.append(
            slope if jet not in field.support(slope) else _step_factor(scheme, field, limit)
        )
    scaled = [
        s.scaled(d.inverse(), -start)
        for s, d, start in zip(expanded.values(), divisors, starts, strict=True)
    ]
    return scaled, divisors


def _step_factor(scheme: Scheme, field: Field, limit: Element) -> Element:
    """The factor of `limit` that is a monomial in the steps."""
    factor = field.factored(Element(field.ring, limit.numerator.term_content(), limit.denominator))
    return field(factor.as_independent(*scheme.steps, as_Add=False)[1])


def region_of_agreement(scheme: Scheme, first: Forms, second: Forms) -> list[sp.Expr] | None:
    """Two systems imply each other where these expressions are positive; None if they do not."""

    def decide(field: Field, jets: Jets) -> list[sp.Expr] | None:
        exprs = (map(jets.from_functions, forms) for forms in (first, second))
        systems = [[cleared(field, jets, expr) for expr in system] for system in exprs]
        for one, other in (systems, systems[::-1]):
            components = solution_manifolds(field, jets, *zip(*one, strict=True))
            for component in within_region(field, components, ()):
                if any(component.reduce([equation.numerator for equation in other])):
                    return None
        return field.positive

    try:
        return [] if first == second else in_jet_field(scheme, decide)
    except HeldLeaderError as obstacle:
        raise UnsupportedError(
            f"cannot compare the equations: {obstacle.jet} occurs inside a function"
        ) from None
