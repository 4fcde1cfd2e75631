"""How the error of a scheme depends on each step: its accuracy, and the default scaling."""

import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Element, Field
from janetlie.field.polynomials import split
from janetlie.lie.jets import Jets
from janetlie.problem.grid_values import offsets_of
from janetlie.problem.model import Scheme
from janetlie.problem.printing import plain
from janetlie.schemes.elimination import pi_forms, time_derivatives
from janetlie.schemes.series import Series
from janetlie.schemes.stages import expansions, first_power

HIGHEST_ACCURACY = 10  # a step that is not in the error up to this power is reported as absent

_Monomial = tuple[int, ...]


@dataclass(frozen=True)
class Consistency:
    """`accuracy` is None if the limit depends on the scaling; `conditions` must then go to zero.

    All this holds as long as no expression in the constants among `nonzero` vanishes.
    """

    accuracy: dict[sp.Symbol, int] | None
    conditions: tuple[sp.Expr, ...]
    weights: tuple[sp.Rational, ...]
    nonzero: tuple[sp.Expr, ...] = ()


class _NotMonomialError(Exception):
    """The expansion is no sum of monomials in the steps."""


def leading_power(forms: Sequence[Series], highest: int = HIGHEST_ACCURACY) -> int | None:
    """The lowest power at which one of the forms has an error, if it is not above `highest`."""
    return next((k for k in range(1, highest + 1) if any(form[k] for form in forms)), None)


def kept_from_vanishing(scheme: Scheme, field: Field, values: Iterable[Element]) -> list[sp.Expr]:
    """Expressions in the constants; if none vanishes, then neither do all of the `values`."""
    constants = set(scheme.constants)
    slots = [slot for slot, g in field.ring.generators.items() if not g.support <= constants]
    parts = (part for value in values for part in split(value.numerator, slots).values())
    simplest = min(parts, key=lambda part: (part.total_degree(), len(part)), default=field.ring.one)
    return field.irreducible_factors([simplest])


def consistency(
    scheme: Scheme, equations: Sequence[sp.Expr], field: Field, jets: Jets
) -> Consistency:
    try:
        return _Analysis(scheme, equations, field, jets).run()
    except _NotMonomialError:
        return Consistency(None, (), (sp.S.One,) * len(scheme.steps))


class _Analysis:
    """Expands by total degree in the steps, and sorts the terms by monomial."""

    def __init__(
        self, scheme: Scheme, equations: Sequence[sp.Expr], field: Field, jets: Jets
    ) -> None:
        self._scheme, self._field, self._jets = scheme, field, jets
        self._steps = scheme.steps
        self._nonzero: list[sp.Expr] = []
        self._slots = [field.slot(step) for step in self._steps]
        self._series = expansions(scheme, equations, field, jets, dict.fromkeys(self._steps, 1))
        # A difference over m steps has a derivative of order at most m as its first term.
        offsets = [
            offsets_of(value) for equation in equations for value in equation.atoms(sp.Indexed)
        ]
        self._depth = 1 + int(
            max(max(column) - min(column) for column in zip(*offsets, strict=True))
        )

    def run(self) -> Consistency:
        tables = [
            self._terms(
                series, range(start := first_power(series, number), start + self._depth + 1)
            )
            for number, series in self._series.items()
        ]
        pivots = [self._pivot(table) for table in tables]
        errors = {
            tuple(map(int.__sub__, monomial, pivot))
            for table, pivot in zip(tables, pivots, strict=True)
            for monomial in table
            if monomial != pivot
        }
        if all(min(monomial) >= 0 for monomial in errors):
            found = ((step, self._accuracy(k, pivots)) for k, step in enumerate(self._steps))
            accuracy = {step: power for step, power in found if power}
            reference = next(iter(accuracy.values()), 1)
            powers = (sp.Rational(reference, accuracy.get(step, reference)) for step in self._steps)
            return Consistency(accuracy, (), tuple(powers), tuple(self._nonzero))
        is_trivial = all(
            len(table[pivot].numerator) == 1 for table, pivot in zip(tables, pivots, strict=True)
        )
        ratios = [m for m in sorted(errors) if min(m) < 0]
        worst = [
            m for m in ratios if not any(o != m and all(map(int.__le__, o, m)) for o in ratios)
        ]
        conditions = (sp.Mul(*map(sp.Pow, self._steps, monomial)) for monomial in worst)
        for ratio in worst:
            places = (tuple(map(int.__add__, ratio, pivot)) for pivot in pivots)
            self._rests_on(t[place] for t, place in zip(tables, places, strict=True) if place in t)
        weights = self._balanced(errors, is_trivial)
        return Consistency(None, tuple(conditions), weights, tuple(self._nonzero))

    def _rests_on(self, terms: Iterable[Element]) -> None:
        self._nonzero += kept_from_vanishing(self._scheme, self._field, terms)

    def _leading_power(self, time: sp.Symbol | None, gammas: Sequence[Series]) -> int | None:
        pis = pi_forms(self._field, self._jets, time, gammas)
        if power := leading_power(pis):
            self._rests_on(pi[power] for pi in pis)
        return power

    def _terms(self, series: Series, degrees: range) -> dict[_Monomial, Element]:
        field = self._field
        terms = {}
        for degree in degrees:
            value = series[degree]
            below = split(value.denominator, self._slots)
            present = field.ring.generators_of(value.numerator * value.denominator)
            if len(below) > 1 or any(
                g.expr not in self._steps and g.support & {*self._steps} for g in present
            ):
                raise _NotMonomialError
            ((lowered, denominator),) = below.items()
            for monomial, numerator in split(value.numerator, self._slots).items():
                terms[tuple(map(int.__sub__, monomial, lowered))] = Element(
                    field.ring, numerator, denominator
                )
        return terms

    def _pivot(self, table: dict[_Monomial, Element]) -> _Monomial:
        """The monomial that multiplies the limit equation."""
        lowest = tuple(map(min, zip(*table, strict=True)))
        if lowest in table:
            return lowest
        time = self._scheme.time
        marching = [
            m for m, c in table.items() if time_derivatives(self._field, self._jets, time, c)
        ]
        return (
            min(marching, key=lambda m: (m[-1], sum(m)))
            if marching
            else min(table, key=lambda m: (sum(m), m[::-1]))
        )

    def _accuracy(self, place: int, pivots: list[_Monomial]) -> int | None:
        """The lowest power of one step in the Pi form when the others are zero."""

        def along(series: Series, pivot: _Monomial) -> Series:
            def rule(power: int) -> Element:
                wanted = tuple(n + power * (k == place) for k, n in enumerate(pivot))
                terms = self._terms(series, range(sum(wanted), sum(wanted) + 1))
                return terms.get(wanted, self._field.zero)

            return Series(self._field.zero, 0, rule)

        gammas = list(map(along, self._series.values(), pivots))
        for gamma in gammas:
            check_differential(self._field, self._jets, gamma[0])
        if self._scheme.time is None:
            # An error that vanishes on the solutions does not count: eliminate along any axis.
            for variable in self._scheme.independent:
                with suppress(UnsupportedError, RecursionError):
                    return self._leading_power(variable, gammas)
        return self._leading_power(self._scheme.time, gammas)

    def _balanced(self, errors: set[_Monomial], is_trivial: bool) -> tuple[sp.Rational, ...]:
        """The largest last step that makes the error smallest, with the other steps all alike."""
        lines = {(sum(monomial[:-1]), monomial[-1]) for monomial in errors}
        if is_trivial:  # the limit would be u_t = 0, so the first ratio is meant to stay in it
            lines.add((0, 0))
        crossings = {
            Fraction(a - b, n - m) for (a, m), (b, n) in itertools.combinations(lines, 2) if m != n
        }
        candidates = sorted((weight for weight in crossings if weight > 0), reverse=is_trivial)

        def order(weight: Fraction) -> Fraction:
            return min(a + m * weight for a, m in lines)

        best = max(candidates, key=order, default=Fraction(1))
        if order(best) < 0 or len(self._steps) == 1:
            raise InvalidInputError(
                "the scheme approximates no differential equation: however the steps shrink, "
                "some of its terms grow beside the others"
            )
        return (
            *(sp.S.One,) * (len(self._steps) - 1),
            sp.Rational(best.numerator, best.denominator),
        )


def check_differential(field: Field, jets: Jets, limit: Element) -> None:
    if not jets.occurring(field, limit.numerator):
        is_relation = len(field.support(limit).intersection(jets.dependent)) > 1
        advice = "; if one of these is a stage, list only the others in `dependent`" * is_relation
        raise InvalidInputError(
            "the scheme approximates no differential equation: as the steps shrink it becomes "
            f"{plain(field.expanded(limit.numerator))} = 0{advice}"
        )
