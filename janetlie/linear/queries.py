"""Questions to a Janet basis about expressions that users give: normal forms and consequences."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

import sympy as sp

from janetlie.errors import InvalidInputError
from janetlie.linear.given import GivenSystem
from janetlie.linear.space import UNIT, linear_parts
from janetlie.linear.system import Reduced
from janetlie.problem.declarations import Item
from janetlie.problem.expressions import adopt_names, exact_difference
from janetlie.problem.reader import read_expression
from janetlie.problem.scope import Scope

Value: TypeAlias = Item | int | float | Fraction


@dataclass(frozen=True)
class Queries:
    """`given` is there if the system is not a determining system."""

    reduced: Reduced
    scope: Scope
    given: GivenSystem | None = None

    def read(self, item: Value, label: str = "expression", closed: bool = True) -> sp.Expr:
        """Unless it is `closed`, a new name is a new constant."""
        scope = replace(self.scope, closed=closed, constants=dict(self.scope.constants))
        scope.functions = dict(scope.functions)
        if isinstance(item, str | int | float | Fraction):
            return read_expression(str(item), scope, label)
        expr = exact_difference(item, label)
        adopt_names(scope, [expr])
        return expr

    def read_values(self, values: Mapping[Item, Value], label: str) -> dict[sp.Expr, sp.Expr]:
        read = {self.read(k, label): self.read(v, label, closed=False) for k, v in values.items()}
        if any(value.has(*self.reduced.unknowns) for value in read.values()):
            raise InvalidInputError(f"{label}: a value cannot contain an unknown")
        return read

    def normal_form(self, item: Item) -> sp.Expr:
        sought = linear_parts(self.read(item), self.reduced.unknowns, "expression")
        rest = sp.expand_mul(sought.pop(UNIT, sp.S.Zero), deep=False)
        sources = self.reduced.system.given
        # Terms that are linear in the given functions obey their compatibility conditions.
        for term in sp.Add.make_args(rest):
            coefficient, atom = term.as_independent(*sources, as_Add=False)
            if atom != UNIT and (atom.expr if atom.is_Derivative else atom) in sources:
                sought[atom], rest = sought.get(atom, 0) + coefficient, rest - term
        reduced = self.reduced.extended(list(sought.values()))
        expr = reduced.space.expression(reduced.basis.normal_form(reduced.space.linear(sought)))
        expr = (self.given.restored(expr) if self.given else expr) + rest
        parts = linear_parts(expr, reduced.unknowns, "expression")
        field = reduced.field.related(parts.values())
        return sp.Add(*(field.factored(field(c)) * atom for atom, c in parts.items()))
