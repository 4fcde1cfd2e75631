"""Explicit values put into linear equations, and the constant relations among the results."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import sympy as sp

from janetlie.errors import UnsupportedError
from janetlie.field import Element, dependencies
from janetlie.field.enclosure import independent_rows
from janetlie.field.special import frozen_symbols
from janetlie.field.wronskian import wronskian
from janetlie.integrate import Values
from janetlie.janet import Form, Orders
from janetlie.janet.ranking import lowered
from janetlie.linear.space import UNIT, Space
from janetlie.linear.system import has_parameters
from janetlie.problem.printing import plain

# Functions of the variables, by number; zeros are left out.
Vector: TypeAlias = Mapping[int, Element]


class Evaluation:
    """Holds some values for the first unknowns of a space, in a field that is exact if it can be.

    With special functions it is not. What vanishes there is zero all the same, but that something
    does not vanish must then be confirmed by its value at a point.
    """

    def __init__(self, space: Space, candidates: Sequence[Values]) -> None:
        exprs = list(dict.fromkeys(value for values in candidates for value in values))
        try:
            self._embedding = space.field.extended(exprs)
        except UnsupportedError:
            self._embedding = space.field.extended(exprs, strict=False)
        self._space, self.field = space, self._embedding.target
        for generator in self.field.generators:
            if frozen_symbols(generator).intersection(space.variables):
                raise UnsupportedError(f"cannot differentiate {plain(generator)} by its parameters")
        self._values = [list(map(self.field, values)) for values in candidates]
        self._derivatives: dict[tuple[int, int, Orders], Element] = {}

    def residuals(self, equations: Sequence[Form], right_sides: bool = False) -> list[Vector]:
        """For each candidate, what it leaves of the equations, by their index."""
        vectors: list[dict[int, Element]] = [{} for _ in self._values]
        for index, form in enumerate(equations):
            terms = [(self._embedding(c), *self._space.ranking.unpack(t)) for t, c in form.items()]
            for candidate, values in enumerate(self._values):
                total = self.field.zero
                for coefficient, unknown, orders in terms:
                    if unknown < len(values):
                        total += coefficient * self._derivative(candidate, unknown, orders)
                    elif right_sides and self._space.unknowns[unknown] == UNIT:
                        total += coefficient
                if total:
                    vectors[candidate][index] = total
        return list(vectors)

    def _derivative(self, candidate: int, unknown: int, orders: Orders) -> Element:
        value = self._values[candidate][unknown]
        if not (value and any(orders)):
            return value
        key = candidate, unknown, orders
        if key not in self._derivatives:
            variable, lower = lowered(orders)
            partial = self.field.partial(self._space.variables[variable])
            self._derivatives[key] = partial(self._derivative(candidate, unknown, lower))
        return self._derivatives[key]

    def relations(self, vectors: Iterable[Vector]) -> list[dict[int, Element]]:
        """All relations with constant coefficients; each has 1 at its highest index."""
        vectors = list(vectors)
        found = dependencies(self.field.ring, self.field.separate(vectors, self._space.variables))
        dependent = {max(relation) for relation in found}
        others = [vector for index, vector in enumerate(vectors) if index not in dependent]
        if not (self.field.strict or self._are_independent(others)):
            raise UnsupportedError(
                "cannot tell whether a combination of the special functions in the generators "
                "vanishes; write them with fewer of these functions"
            )
        return found

    def independence_conditions(self, vectors: Sequence[Vector]) -> tuple[sp.Expr, ...]:
        """What must not vanish if independent vectors are to stay so for special parameters."""
        field, variables = self.field, self._space.variables
        if not (field.strict and any(has_parameters(g, variables) for g in field.generators)):
            return ()
        minor = wronskian(field, vectors, variables)
        factors = field.irreducible_factors([minor.numerator, minor.denominator] if minor else [])
        return tuple(factor for factor in factors if has_parameters(factor, variables))

    def is_zero(self, vector: Vector) -> bool:
        return not vector or bool(self.relations([vector]))

    def _are_independent(self, vectors: Sequence[Vector]) -> bool:
        """Whether their Wronskian has full rank at a point."""
        keys = dict.fromkeys(key for vector in vectors for key in vector)
        fresh = [
            {k: vector[key] for k, vector in enumerate(vectors) if key in vector} for key in keys
        ]
        rows: list[dict[int, Element]] = []
        while fresh:
            verdicts = independent_rows(self.field, [*rows, *fresh], {})[len(rows) :]
            fresh = [row for row, is_new in zip(fresh, verdicts, strict=True) if is_new]
            rows += fresh
            partials = map(self.field.partial, self._space.variables * (len(rows) < len(vectors)))
            fresh = [{k: d(value) for k, value in row.items()} for d in partials for row in fresh]
        return len(rows) == len(vectors)

    def combination(self, weights: Mapping[int, Element], candidates: Sequence[Values]) -> Values:
        multiples = (
            [self.field.factored(weight) * value for value in candidates[index]]
            for index, weight in weights.items()
        )
        return tuple(sp.expand_mul(sp.Add(*terms)) for terms in zip(*multiples, strict=True))
