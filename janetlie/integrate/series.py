"""Taylor series read off a Janet basis, and the polynomial solutions among them.

At a regular point every derivative has a normal form in the parametric ones. Giving these values
fixes all Taylor coefficients of one solution.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import factorial, prod

import sympy as sp

from janetlie.errors import InvalidInputError
from janetlie.field import Element, FieldMap, dependencies, with_room
from janetlie.field.echelon import add_multiple
from janetlie.integrate.combinations import (
    Combination,
    Jet,
    Substitution,
    Translator,
    generators_in,
    mapped,
    meaning_of,
    part_in,
)
from janetlie.integrate.points import Point, Singularities
from janetlie.integrate.solutions import Values
from janetlie.integrate.tidying import echelon_basis, primitive
from janetlie.linear.space import UNIT
from janetlie.linear.system import Reduced
from janetlie.problem.functions import substitute
from janetlie.problem.printing import Conventions, PlainPrinter, plain


class Expansion:
    """The derivatives up to `order` at a regular point, in terms of the parametric ones there."""

    def __init__(self, reduced: Reduced, point: Point, order: int) -> None:
        self._reduced = reduced = reduced.extended([], strict=False)
        self._point, self.order = point, order
        self._translator = Translator(reduced.space)
        forms = dict(self._normal_forms(order))
        used = generators_in(reduced.field, (c for form in forms.values() for c in form.values()))
        there = [*point.values(), *(substitute(generator, point) for generator in used)]
        self._embedding = reduced.field.extended(there)
        self.field = self._embedding.target
        evaluation = FieldMap(reduced.field, self.field, point)
        # For each parametric derivative, the Taylor coefficients of the solution in which it is 1.
        self.columns: dict[Jet, Combination] = {}
        for jet, form in forms.items():
            for parametric, value in mapped(form, evaluation).items():
                scale = prod(map(factorial, jet.orders))
                self.columns.setdefault(parametric, {})[jet] = value / scale

    def _normal_forms(self, order: int) -> Iterator[tuple[Jet, Combination]]:
        """Those that are not zero; the derivatives of the others are never looked at."""
        translator, one = self._translator, self._reduced.field.one
        level = [Jet.of(unknown) for unknown in self._reduced.unknowns]
        for _ in range(order + 1):
            higher: list[Jet] = []
            for jet in level:
                if form := self._reduced.basis.normal_form({translator.term(jet): one}):
                    yield jet, translator.combination(form)
                    last = max((k for k, n in enumerate(jet.orders) if n), default=0)
                    higher += [jet.moved(variable) for variable in jet.function.args[last:]]
            level = higher

    def series(self, data: Mapping[Jet, sp.Expr]) -> Values:
        """The Taylor polynomials of the solution whose parametric derivatives are `data`."""
        summands: dict[Jet, list[sp.Expr]] = {}
        for parametric, value in data.items():
            for jet, coefficient in self.columns.get(parametric, {}).items():
                summands.setdefault(jet, []).append(value * self.field.expanded(coefficient))
        terms: dict[sp.Expr, list[sp.Expr]] = {unknown: [] for unknown in self._reduced.unknowns}
        for jet, parts in summands.items():
            powers = zip(jet.function.args, jet.orders, strict=True)
            shifts = ((variable - self._point[variable]) ** n for variable, n in powers)
            terms[jet.function].append(_product(sp.Add(*parts), sp.Mul(*shifts)))
        return tuple(sp.Add(*found) for found in terms.values())

    def polynomial_solutions(self) -> list[Values]:
        """A basis of those combinations of the Taylor polynomials that solve the system exactly."""
        field, variables = self.field, self._reduced.space.variables
        solutions = [values for _, values in self._exact_combinations([])]
        return [
            tuple(map(field.expanded, primitive(field, values, variables)))
            for values in echelon_basis(field, solutions, variables)
        ]

    def polynomial_particular(self) -> Values | None:
        """A polynomial that solves the system with its explicit right side, if there is one."""
        for leader, values in self._exact_combinations([Jet.of(UNIT)]):
            if leader.function == UNIT:
                return tuple(map(self.field.expanded, values))
        return None

    def _exact_combinations(self, sources: list[Jet]) -> Iterator[tuple[Jet, list[Element]]]:
        """The solutions, each with the last of its data, which is 1."""
        field, unknowns, unit = self.field, self._reduced.unknowns, Jet.of(UNIT)
        data = [*(jet for jet in self.columns if jet.function in unknowns), *sources]
        polynomials = [self._polynomials(self.columns.get(jet, {})) for jet in data]
        equations = [
            mapped(self._translator.combination(form), self._embedding)
            for form in self._reduced.basis.essential_equations()
        ]
        residuals = []
        for jet, values in zip(data, polynomials, strict=True):
            images = {f: {unit: values[f]} if f in values else {} for f in unknowns}
            substitution = Substitution(field, images)
            left = (substitution(part_in(e, [*unknowns, jet.function])) for e in equations)
            residuals.append({k: c for k, found in enumerate(left) for c in found.values()})
        vectors = field.separate(residuals, self._reduced.space.variables)
        for relation in dependencies(field.ring, vectors):
            total: dict[sp.Expr, Element] = {}
            for number, factor in relation.items():
                add_multiple(total, factor, polynomials[number])
            yield data[max(relation)], [total.get(unknown, field.zero) for unknown in unknowns]

    def _polynomials(self, coefficients: Combination) -> dict[sp.Expr, Element]:
        values: dict[sp.Expr, Element] = {}
        for jet, coefficient in coefficients.items():
            powers = zip(jet.function.args, jet.orders, strict=True)
            shifts = (self.field(v - self._point[v]) ** n for v, n in powers if n)
            add_multiple(values, coefficient, {jet.function: prod(shifts, start=self.field.one)})
        return values


def _product(coefficient: sp.Expr, shift: sp.Expr) -> sp.Expr:
    """SymPy would multiply a number into `x - 1`, and so hide the point of expansion."""
    if shift.is_Add and coefficient.is_Number and coefficient not in (0, 1):
        return sp.Mul(coefficient, shift, evaluate=False)
    return coefficient * shift


def given_data(
    expansion: Expansion, given: Mapping[sp.Expr, sp.Expr], point: Point
) -> dict[Jet, sp.Expr]:
    """The values at the point of the right sides and their derivatives."""
    meanings = {jet: meaning_of(jet, given) for jet in expansion.columns if jet.function in given}
    return {jet: substitute(meaning, point) for jet, meaning in meanings.items()}


@with_room
def power_series(
    reduced: Reduced,
    data: Mapping[sp.Expr, sp.Expr],
    point: Point | None = None,
    order: int = 6,
    placeholders: Mapping[sp.Expr, sp.Expr] | None = None,
) -> Values:
    """The Taylor polynomials through total degree `order` of the solution with these initial data.

    `data` gives the vertex of a cone of `reduced.free_data` its value where the variables outside
    the cone are at `point`. What is left out, of the data or of the point, is zero.
    """
    if order < 0:
        raise InvalidInputError(f"order: expected a number that is not negative, found {order}")
    singularities = Singularities(reduced)
    point = singularities.regular_point() if point is None else _whole(reduced, point)
    singularities.check(point)
    expansion = Expansion(reduced, point, order)
    given = {function: function for function in reduced.system.given}
    given |= {name: meaning for meaning, name in (placeholders or {}).items()}
    values = given_data(expansion, given, point)
    for vertex, free, expr in _initial_data(reduced, data):
        for jet in expansion.columns:
            if jet.function != vertex.function:
                continue
            extra = {v: jet.order_in(v) - vertex.order_in(v) for v in jet.function.args}
            if all(n == 0 or (n > 0 and v in free) for v, n in extra.items()):
                counts = [(variable, n) for variable, n in extra.items() if n]
                values[jet] = _value_at(expr.diff(*counts) if counts else expr, point, expr)
    return expansion.series(values)


def _whole(reduced: Reduced, point: Point) -> dict[sp.Symbol, sp.Expr]:
    variables = reduced.space.variables
    for variable, value in point.items():
        if variable not in variables:
            raise InvalidInputError(f"point: {variable} is not a variable of the system")
        if value.has(*variables):
            raise InvalidInputError(f"point: the value of {variable} depends on a variable")
    return {variable: point.get(variable, sp.S.Zero) for variable in variables}


def _initial_data(
    reduced: Reduced, data: Mapping[sp.Expr, sp.Expr]
) -> Iterator[tuple[Jet, Sequence[sp.Symbol], sp.Expr]]:
    """For each datum the vertex of its cone, the variables of the cone, and the value."""
    space, translator = reduced.space, Translator(reduced.space)
    cones = {
        space.derivative(space.ranking.term(cone.unknown, cone.vertex)): cone
        for cone in reduced.free_data.cones
    }
    shown = PlainPrinter(Conventions(reduced.unknowns))
    for derivative, expr in data.items():
        if derivative not in cones:
            free = ", ".join(map(shown, cones)) or "none"
            raise InvalidInputError(
                f"initial data: {shown(derivative)} is not free; the free data are: {free}"
            )
        cone = cones[derivative]
        variables = [space.variables[v] for v in cone.variables]
        if foreign := [v for v in space.variables if expr.has(v) and v not in variables]:
            raise InvalidInputError(
                f"initial data: {shown(derivative)} cannot depend on {foreign[0]}, which the "
                "point fixes"
            )
        yield translator.jet(cone.unknown, cone.vertex), variables, expr


def _value_at(derivative: sp.Expr, point: Point, datum: sp.Expr) -> sp.Expr:
    value = substitute(derivative, point)
    if value.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I):
        raise InvalidInputError(f"initial data: {plain(datum)} is not analytic at the point")
    return value
