"""Named variables and unknowns over a field, and the conversion of linear expressions."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy as sp

from janetlie.errors import InvalidInputError
from janetlie.field import Element, Field, FieldMap, Poly
from janetlie.janet import Form, Module, Ranking, Term
from janetlie.problem.printing import Conventions, PlainPrinter
from janetlie.problem.ranking import RankingChoice

# A linear expression. Unlike a `Form`, which stands for an equation, it may not be rescaled.
Linear: TypeAlias = dict[Term, Element]

# The unknown that carries the right side of an inhomogeneous equation.
UNIT = sp.S.One


@dataclass(frozen=True)
class Unknown:
    """A function by its name. SymPy makes a class for each, which can wait until it is shown."""

    name: str
    args: Sequence[sp.Symbol]


class Space:
    """An unknown is a function of some of the variables, a symbol for a constant, or `UNIT`."""

    def __init__(
        self,
        field: Field,
        variables: Sequence[sp.Symbol],
        unknowns: Sequence[sp.Expr | Unknown],
        ranking: Ranking,
    ) -> None:
        self.field = field
        self.variables = tuple(variables)
        self._unknowns = tuple(unknowns)
        self.ranking = ranking
        numbers = {variable: number for number, variable in enumerate(variables)}
        self.module = Module(
            field.ring,
            [field.partial(variable) for variable in variables],
            [frozenset(map(numbers.__getitem__, unknown.args)) for unknown in unknowns],
            ranking,
            {k: field.slot(v) for k, v in enumerate(variables) if not field.holders(v)},
        )

    @cached_property
    def unknowns(self) -> tuple[sp.Expr, ...]:
        return tuple(
            sp.Function(u.name)(*u.args) if isinstance(u, Unknown) else u for u in self._unknowns
        )

    def over(self, field: Field) -> Space:
        return Space(field, self.variables, self.unknowns, self.ranking)

    def ranked(self, ranking: Ranking) -> Space:
        return Space(self.field, self.variables, self.unknowns, ranking)

    def derivative(self, term: Term) -> sp.Expr:
        unknown, orders = self.ranking.unpack(term)
        return derivative(self.unknowns[unknown], self.variables, orders)

    def term(self, expr: sp.Expr) -> Term:
        counts = dict.fromkeys(self.variables, 0)
        for variable, count in expr.variable_count if expr.is_Derivative else ():
            counts[variable] += int(count)
        unknown = self.unknowns.index(expr.expr if expr.is_Derivative else expr)
        return self.ranking.term(unknown, list(counts.values()))

    def linear(self, parts: Mapping[sp.Expr, sp.Expr]) -> Linear:
        """From `linear_parts`, whose coefficients the field must hold."""
        return {self.term(atom): value for atom, c in parts.items() if (value := self.field(c))}

    def pairs(self, values: Mapping[Term, Element | Poly]) -> list[tuple[sp.Expr, sp.Expr]]:
        """The factored coefficients with their derivatives, from the leader down."""
        return [(self.field.factored(values[t]), self.derivative(t)) for t in sorted(values)[::-1]]

    def expression(self, values: Mapping[Term, Element | Poly]) -> sp.Expr:
        return sp.Add(*(coefficient * atom for coefficient, atom in self.pairs(values)))

    def adopt(
        self,
        values: Mapping[Term, Element | Poly],
        source: Space,
        embedding: FieldMap | None = None,
    ) -> Linear:
        """An expression of another space, whose variables and unknowns this one has too."""
        result = {}
        for term, value in values.items():
            unknown, orders = source.ranking.unpack(term)
            if source.variables != self.variables:
                counts = dict(zip(source.variables, orders, strict=True))
                orders = tuple(counts.get(variable, 0) for variable in self.variables)
            own = self.ranking.term(self.unknowns.index(source.unknowns[unknown]), orders)
            image = embedding(value) if embedding else value
            result[own] = image if isinstance(image, Element) else self.field.element(image)
        return result

    def adopt_equation(self, form: Form, source: Space, embedding: FieldMap | None = None) -> Form:
        return self.module.equation(self.adopt(form, source, embedding))


def derivative(function: sp.Expr, variables: Iterable[sp.Symbol], orders: Iterable[int]) -> sp.Expr:
    """The derivative as SymPy's `diff` would give it, but without the cost of differentiating."""
    counts = [(variable, order) for variable, order in zip(variables, orders, strict=True) if order]
    counts.sort(key=lambda pair: pair[0].name)
    return sp.Derivative(function, *counts) if counts else function


def ranking_of(
    choice: RankingChoice, variables: Sequence[sp.Symbol], unknowns: Sequence[sp.Expr | Unknown]
) -> Ranking:
    """The ranking by numbers. Unknowns that the choice does not name rank lowest, `UNIT` last."""
    numbers = {unknown.name: k for k, unknown in enumerate(unknowns) if unknown is not UNIT}
    blocks = [[numbers.pop(name) for name in block] for block in choice.blocks]
    blocks += [list(numbers.values()), [k for k, unknown in enumerate(unknowns) if unknown is UNIT]]
    names = [variable.name for variable in variables]
    return Ranking(blocks, [names.index(name) for name in choice.variables], choice.lexicographic)


def linear_parts(
    expr: sp.Expr, unknowns: Collection[sp.Expr], label: str
) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each derivative of an unknown; that of `UNIT` is the rest."""
    if not expr.has(*unknowns):
        return {UNIT: expr}
    if expr in unknowns or (expr.is_Derivative and expr.expr in unknowns):
        return {expr: sp.S.One}
    if expr.is_Add:
        summands: dict[sp.Expr, list[sp.Expr]] = {}
        for term in expr.args:
            for atom, coefficient in linear_parts(term, unknowns, label).items():
                summands.setdefault(atom, []).append(coefficient)
        return {atom: sp.Add(*coefficients) for atom, coefficients in summands.items()}
    sought = [factor for factor in expr.args if factor.has(*unknowns)]
    if expr.is_Mul and len(sought) == 1:
        scale = sp.Mul(*(factor for factor in expr.args if factor != sought[0]))
        return {atom: scale * c for atom, c in linear_parts(sought[0], unknowns, label).items()}
    shown = PlainPrinter(Conventions(unknowns))(expr)
    raise InvalidInputError(f"{label}: the term {shown} is not linear in the unknowns")
