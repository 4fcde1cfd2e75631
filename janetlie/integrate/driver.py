"""Integration from end to end: find solutions, check them, and expand what is missing."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.errors import InvalidInputError, LimitError
from janetlie.field import with_room
from janetlie.field.budget import budget
from janetlie.integrate.checks import Candidates
from janetlie.integrate.combinations import functions_in
from janetlie.integrate.exact import general_pieces, partial_pieces, particular_of
from janetlie.integrate.points import Point, Singularities, regular_point
from janetlie.integrate.presentation import Presenter, driven_family, with_quadratures
from janetlie.integrate.series import Expansion, given_data
from janetlie.integrate.solutions import Family, Series, Solutions, Values
from janetlie.integrate.state import State
from janetlie.integrate.workshop import FAILURES, StuckError
from janetlie.linear.space import UNIT
from janetlie.linear.system import Premises, Reduced
from janetlie.problem.functions import with_real_symbols

_METHODS = ("exact", "series")

_MOST_SWELL = 2  # if the unsolved part has grown more, the whole system is the better account
_SERIES_ORDER = 4
_LARGEST_SERIES_COEFFICIENT = 2000  # terms
_QUADRATURE_NOTE = "Each integral is taken from a fixed lower limit."


@with_room
def integrate(
    reduced: Reduced,
    method: str = "exact",
    degree: int | None = None,
    taken: Collection[str] = (),
    meanings: Mapping[sp.Expr, sp.Expr] | None = None,
) -> Solutions:
    """The solutions of a completed system, each part of them substituted back.

    `degree` bounds polynomial solutions and series. New functions avoid the names `taken`.
    `meanings` gives the right side for which a placeholder among the given functions stands.
    """
    if method not in _METHODS:
        raise InvalidInputError(f"method: expected {' or '.join(_METHODS)}, found {method!r}")
    if degree is not None and (not isinstance(degree, int) or degree < 0):
        raise InvalidInputError(f"degree: expected a whole number from 0 up, found {degree!r}")
    named = sp.Tuple(*reduced.field.generators, *reduced.space.unknowns)
    presenter = Presenter({*taken, *(a.name for a in named.atoms(sp.Symbol, AppliedUndef))})
    reduced = reduced.extended([], strict=False)
    start = State.of(reduced)
    start = replace(start, given={**start.given, **(meanings or {})})
    return _Integration(reduced, start, method == "exact", degree, presenter).run()


class _Integration:
    def __init__(
        self,
        reduced: Reduced,
        start: State,
        is_exact: bool,
        degree: int | None,
        presenter: Presenter,
    ) -> None:
        self._reduced, self._is_exact, self._degree = reduced, is_exact, degree
        self._presenter = presenter
        self._start, self._shop = start, start.shop
        self._is_finite = reduced.free_data.dimension is not None
        # Beyond all vertices of the free data, so that each cone shows in which variables it lies.
        self._tested_order = reduced.free_data.highest_order + (not self._is_finite)
        self._premises = Premises()

    def run(self) -> Solutions:
        if any(functions_in([equation]) == [UNIT] for equation in self._start.equations):
            return Solutions((), (), None, complete=True, premises=Premises())
        proposed, rest = self._exactly() if self._is_exact else ([], [])
        found = self._verified(proposed)
        is_confirmed = len(found.families) == len(proposed)
        is_lossless = self._is_exact and is_confirmed and not rest
        is_whole = (is_lossless or self._is_finite) and self._fills(found)
        if not is_whole and not any(family.functions for family in found.families):
            found = self._with_polynomials(found)
            is_whole = self._is_finite and self._fills(found)
        if self._is_exact and not is_whole and (not rest or not is_confirmed):
            rest = [self._presenter.bound(self._start.homogeneous())]
        particular = self._particular() if self._start.is_driven else None
        lacks_particular = self._start.is_driven and particular is None
        is_complete = is_whole and not lacks_particular
        return Solutions(
            basis=tuple(family.values for family in found.families if not family.functions),
            families=tuple(family for family in found.families if family.functions),
            particular=particular,
            complete=is_complete,
            premises=self._added(found.premises()),
            rest=() if is_whole else tuple(rest),
            series=None if is_complete else self._series(found, is_whole, lacks_particular),
        )

    def _fills(self, found: Candidates) -> bool:
        """Whether the Taylor data reach all parametric derivatives, with no solution to spare."""
        if self._is_finite and len(found.families) != self._reduced.free_data.dimension:
            return False
        return not found.unreached(self._tested_order, {})

    def _exactly(self) -> tuple[list[Family], list[Family]]:
        """What exact integration gives, and the systems that it leaves unsolved."""
        pieces, found = [], []
        with self._shop.attempt():
            pieces = general_pieces(self._start.homogeneous())
        unsolved = [piece.state for piece in pieces if not piece.is_final]
        for state in unsolved:
            with self._shop.attempt():
                pieces += partial_pieces(state)
        final = [piece.state for piece in pieces if piece.is_final]
        presented = 0
        for state in sorted(final, key=lambda state: bool(state.equations)):
            with self._shop.attempt():
                found += (
                    [self._presenter.bound(state)]
                    if state.equations
                    else self._presenter.free(state)
                )
                presented += 1
        whole = self._start.homogeneous()
        is_swollen = sum(state.size for state in unsolved) > _MOST_SWELL * whole.size
        if is_swollen or presented < len(final):
            unsolved = [whole]
        return found, [self._presenter.bound(state) for state in unsolved]

    def _verified(self, families: Sequence[Family]) -> Candidates:
        """Those that substitution confirms, and that are real in one region.

        The field of special functions may miss a zero, so a failure is a gap and not a fault.
        """
        with suppress(*FAILURES):
            candidates = Candidates(self._reduced, families)
            if not any(map(candidates.residual, range(len(families)))):
                return candidates
        kept = Candidates(self._reduced, [])
        for family in families:
            with suppress(*FAILURES):
                larger = Candidates(self._reduced, [*kept.families, family])
                kept = kept if larger.residual(len(kept.families)) else larger
        return kept

    @property
    def _polynomial_degree(self) -> int:
        if self._degree is not None:
            return self._degree
        if self._is_finite:
            return max(5, self._tested_order + 2)
        return 2 if self._is_exact else 3

    def _expansion(self) -> Expansion:
        return Expansion(self._reduced, regular_point(self._reduced), self._polynomial_degree)

    def _with_polynomials(self, found: Candidates) -> Candidates:
        """A basis of the span of these solutions and the polynomial ones."""
        families = list(found.families)
        with self._shop.attempt():
            families += map(Family, self._expansion().polynomial_solutions())
        found = self._verified(families)
        order = max(self._tested_order, 0 if self._is_finite else self._polynomial_degree)
        return Candidates(self._reduced, list(compress(found.families, found.independent(order))))

    def _particular(self) -> Values | None:
        if self._is_exact:
            with self._shop.attempt():
                state = particular_of(self._start)
                return self._confirmed(driven_family(state), with_quadratures(state))
        with self._shop.attempt():
            if list(self._start.given) == [UNIT] and (
                values := self._expansion().polynomial_particular()
            ):
                return self._confirmed(Family(values), values)
        return None

    def _confirmed(self, family: Family, particular: Values) -> Values:
        candidates = Candidates(self._reduced, [family], particular=True)
        if candidates.residual(0):
            raise StuckError
        notes = (_QUADRATURE_NOTE,) if sp.Tuple(*particular).has(sp.Integral) else ()
        self._premises = candidates.premises() + Premises(notes=notes)
        return particular

    def _added(self, premises: Premises) -> Premises:
        """With those of the steps, and without those that the Janet basis rests on already."""
        known = self._reduced.premises()
        total = premises + self._premises + Premises(tuple(self._shop.nonzero))
        implied = {*known.nonzero, *self._factors(total.positive)}
        return Premises(
            tuple(e for e in total.nonzero if implied.isdisjoint((e, -e)) and not _is_definite(e)),
            tuple(e for e in total.positive if e not in known.positive),
            total.notes,
        )

    def _factors(self, exprs: Sequence[sp.Expr]) -> list[sp.Expr]:
        polynomials = [expr for expr in exprs if expr.is_Add and expr.is_polynomial()]
        field = self._shop.field(polynomials)
        return field.irreducible_factors(field(expr).numerator for expr in polynomials)

    def _series(self, found: Candidates, is_whole: bool, lacks_particular: bool) -> Series | None:
        order = max(self._tested_order, self._degree or 0)
        with self._shop.attempt():
            point = Singularities(
                self._reduced, found.premises() + self._reduced.premises()
            ).regular_point()
            expansion = self._longer(point, order) or Expansion(self._reduced, point, order)
            unreached = [] if is_whole else found.unreached(self._tested_order, point)
            given = given_data(expansion, self._start.given, point)
            return Series(
                tuple(point.items()),
                expansion.order,
                tuple(expansion.series({jet: sp.S.One}) for jet in unreached),
                expansion.series(given) if lacks_particular else None,
            )
        return None

    def _longer(self, point: Point, order: int) -> Expansion | None:
        """The expansion of the default order, unless its coefficients swell."""
        if self._degree is None and order < _SERIES_ORDER:
            with suppress(LimitError), budget(math.inf, _LARGEST_SERIES_COEFFICIENT):
                return Expansion(self._reduced, point, _SERIES_ORDER)
        return None


def _is_definite(expr: sp.Expr) -> bool:
    """Whether it plainly has no real zero."""
    return not expr.has(AppliedUndef, sp.Integral) and bool(with_real_symbols(expr).is_positive)
