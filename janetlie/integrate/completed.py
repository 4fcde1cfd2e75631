"""A Janet basis that speaks of combinations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import sympy as sp

from janetlie.field import Field
from janetlie.integrate.combinations import Combination, Jet, Translator
from janetlie.janet import JanetBasis, Ranking, complete
from janetlie.linear.space import Space


class Completed:
    def __init__(self, space: Space, basis: JanetBasis) -> None:
        self.space, self.basis = space, basis
        self.translator = Translator(space)

    @staticmethod
    def of(
        field: Field,
        variables: Sequence[sp.Symbol],
        blocks: Sequence[Sequence[sp.Expr]],
        equations: Iterable[Combination],
        charge: Callable[[int], None] | None = None,
        lexicographic: bool = False,
    ) -> Completed:
        """The variables and the blocks of unknowns are ranked from the highest down."""
        unknowns = [unknown for block in blocks for unknown in block]
        numbers = iter(range(len(unknowns)))
        ranking = Ranking(
            [[next(numbers) for _ in b] for b in blocks], range(len(variables)), lexicographic
        )
        space = Space(field, variables, unknowns, ranking)
        translator = Translator(space)
        forms = [space.module.equation(translator.linear(equation)) for equation in equations]
        return Completed(space, complete(space.module, forms, check=False, charge=charge))

    @cached_property
    def equations(self) -> list[Combination]:
        """Those from which the others arise by differentiation, each with its leader first."""
        return [self.translator.combination(form) for form in self.basis.essential_equations()]

    @cached_property
    def cones(self) -> list[tuple[Jet, int]]:
        """The vertex of each cone of parametric derivatives, with its number of variables."""
        return [
            (self.translator.jet(cone.unknown, cone.vertex), len(cone.variables))
            for cone in self.basis.free_data().cones
        ]

    def normal_form(self, combination: Combination) -> Combination:
        linear = self.translator.linear(combination)
        if not any(map(self.basis.owner, linear)):
            return combination
        return self.translator.combination(self.basis.normal_form(linear))
