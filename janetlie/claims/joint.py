"""The unknowns of a system together with the new functions of a claim, under two rankings."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import sympy as sp

from janetlie.claims.consequences import Consequences
from janetlie.janet import Form, JanetBasis, Ranking
from janetlie.linear.space import UNIT, Linear, Space
from janetlie.linear.system import Reduced, System

# The coefficient of each derivative, as `linear_parts` gives them.
Parts = Mapping[sp.Expr, sp.Expr]


class Joint:
    """In `eliminating` the new functions rank highest, so that a Janet basis shows what a claim
    says about the unknowns alone. In `substituting` they rank below the unknowns, so that
    remainders are in the user's own functions. The unknowns keep their numbers and their order.
    """

    def __init__(self, truth: Reduced, functions: Sequence[sp.Expr], rows: Iterable[Parts]) -> None:
        self.truth = truth
        source = truth.space
        coefficients = [c for row in rows for c in row.values() if not c.is_Rational]
        self._embedding = truth.field.extended(coefficients)
        self.field = self._embedding.target
        self._own_count = len({*source.unknowns, UNIT})
        unknowns = list(dict.fromkeys((*source.unknowns, UNIT, *functions)))
        blocks = [
            *source.ranking.blocks,
            *([[len(source.unknowns)]] * (UNIT not in source.unknowns)),
        ]
        sought = [block for block in blocks if block[0] < truth.system.sought]
        new = [[k for k in range(len(unknowns) - 1, self._own_count - 1, -1) if unknowns[k].args]]
        new += [[k for k in range(self._own_count, len(unknowns)) if not unknowns[k].args]]

        def ranked(blocks: Sequence[Sequence[int]]) -> Space:
            ranking = Ranking(blocks, source.ranking.variables, source.ranking.lexicographic)
            return Space(self.field, source.variables, unknowns, ranking)

        self.eliminating = ranked([*new, *blocks])
        below = [*sought, *new, *blocks[len(sought) :]]
        self.substituting = ranked(below) if functions else self.eliminating
        self._own_ranking = Ranking(blocks, source.ranking.variables, source.ranking.lexicographic)

    def lifted(self, form: Form, space: Space) -> Linear:
        """An equation of the system itself."""
        return space.adopt(form, self.truth.space, self._embedding)

    def true_equations(self, space: Space, numbered: bool = False) -> list[Form]:
        """Those of the Janet basis, or the `numbered` ones that it came from."""
        truth = self.truth
        forms = truth.system.equations if numbered else truth.basis.essential_equations()
        return [space.module.equation(self.lifted(form, space)) for form in forms]

    @cached_property
    def true(self) -> Consequences:
        """The system itself, which leaves the new functions free."""
        basis = JanetBasis(self.eliminating.module)
        for form in self.true_equations(self.eliminating):
            basis.insert(form)
        return Consequences(self.eliminating, basis)

    def is_own(self, terms: Iterable[int]) -> bool:
        """Whether these terms of `eliminating` are free of the new functions."""
        return all(self.eliminating.ranking.unknown(term) < self._own_count for term in terms)

    def eliminated(self, known: Consequences) -> list[Form]:
        """The conditions on the unknowns under which the new functions exist."""
        return [form for form in known.equations if self.is_own(form)]

    def projection(self, known: Consequences) -> Reduced:
        """`eliminated`, as a system of its own."""
        source, forms = self.truth.space, self.eliminated(known)
        unit = self.eliminating.term(UNIT)
        if any(unit in form for form in forms):
            unknowns = self.eliminating.unknowns[: self._own_count]
            space = Space(self.field, source.variables, unknowns, self._own_ranking)
        else:
            space = source.over(self.field)
        equations = (space.adopt(form, self.eliminating) for form in forms)
        return System.of(space, equations, self.truth.system.sought).completed()
