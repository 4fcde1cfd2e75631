"""A linear system ready for completion, and its Janet basis with the assumptions behind it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.field import Field, FieldMap
from janetlie.janet import Form, FreeData, JanetBasis, complete
from janetlie.linear.space import UNIT, Linear, Space

_HIGHEST_DEGREE_LOOKED_FOR = 2
_UNLISTED = (
    "The last steps rest on a determinant that is not zero, but too large to list. It can vanish "
    "for special constants or functions; --split looks for these."
)


@dataclass(frozen=True)
class Premises:
    """What a result rests on: expressions taken to be non-zero or positive, and remarks."""

    nonzero: tuple[sp.Expr, ...] = ()
    positive: tuple[sp.Expr, ...] = ()
    notes: tuple[str, ...] = ()

    def __add__(self, other: Premises) -> Premises:
        nonzero = [e for e in other.nonzero if -e not in self.nonzero]
        return Premises(
            tuple(dict.fromkeys((*self.nonzero, *nonzero))),
            tuple(dict.fromkeys((*self.positive, *other.positive))),
            tuple(dict.fromkeys((*self.notes, *other.notes))),
        )


@dataclass(frozen=True)
class System:
    """Equations in a space. `sought` counts the unknowns proper; given quantities follow them."""

    space: Space
    equations: tuple[Form, ...]
    sought: int
    premises: Premises = Premises()

    @staticmethod
    def of(space: Space, expressions: Iterable[Linear], sought: int | None = None) -> System:
        forms = map(space.module.equation, expressions)
        count = len(space.unknowns) - (UNIT in space.unknowns) if sought is None else sought
        return System(space, tuple(forms), count, Premises(positive=tuple(space.field.positive)))

    @property
    def unknowns(self) -> tuple[sp.Expr, ...]:
        return self.space.unknowns[: self.sought]

    @property
    def given(self) -> tuple[sp.Expr, ...]:
        return self.space.unknowns[self.sought :]

    def completed(self, charge: Callable[[int], None] | None = None) -> Reduced:
        """`charge` is told the size of each reduction, and may raise to stop the work."""
        basis = complete(self.space.module, self.equations, charge=charge)
        basis.watch = None
        return Reduced(self, basis)


@dataclass(frozen=True)
class Reduced:
    """A system with its Janet basis."""

    system: System
    basis: JanetBasis

    @property
    def space(self) -> Space:
        return self.system.space

    @property
    def field(self) -> Field:
        return self.system.space.field

    @property
    def unknowns(self) -> tuple[sp.Expr, ...]:
        return self.system.unknowns

    @property
    def free_data(self) -> FreeData:
        return self.basis.free_data(range(self.system.sought))

    def premises(self) -> Premises:
        leading = [form[max(form)] for form in self.basis.essential_equations()]
        nonzero = self.field.irreducible_factors([*self.basis.divisors, *leading])
        may_vanish = any(has_parameters(g, self.space.variables) for g in self.field.generators)
        notes = (_UNLISTED,) if self.basis.has_unlisted_divisor and may_vanish else ()
        return self.system.premises + Premises(tuple(nonzero), notes=notes)

    def degrees(self, unknown: int) -> dict[sp.Symbol, int | None]:
        """The variables on which an unknown can depend, with its degree in each if that is low."""
        found: dict[sp.Symbol, int | None] = {}
        ranking, one = self.space.ranking, self.field.ring.one
        for variable in sorted(self.space.module.arguments[unknown]):
            terms = (
                (degree, ranking.term(unknown) + (degree + 1) * ranking.steps[variable])
                for degree in range(_HIGHEST_DEGREE_LOOKED_FOR + 1)
            )
            degree = next((d for d, term in terms if not self.basis.reduce({term: one})), None)
            if degree != 0:
                found[self.space.variables[variable]] = degree
        return found

    def extended(self, exprs: Sequence[sp.Expr], strict: bool | None = None) -> Reduced:
        """The same basis over a field that also holds `exprs`."""
        return self.mapped(self.field.extended(exprs, strict))

    def mapped(self, embedding: FieldMap) -> Reduced:
        space = self.space.over(embedding.target)
        basis = JanetBasis(space.module)
        for form in self.basis.essential_equations():
            basis.insert(space.adopt_equation(form, self.space, embedding))
        equations = tuple(basis.essential_equations())
        return Reduced(replace(self.system, space=space, equations=equations), basis)


def has_parameters(expr: sp.Expr, variables: Sequence[sp.Symbol]) -> bool:
    """Whether it holds a constant or an arbitrary function."""
    return bool(expr.has(AppliedUndef) or expr.free_symbols.difference(variables))
