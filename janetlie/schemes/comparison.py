"""Generators for what a differential approximation keeps, loses and gains against its limit."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import sympy as sp

from janetlie import integrate as integration
from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.lie.basis import tidied
from janetlie.lie.coordinates import Coordinates
from janetlie.lie.families import renamed
from janetlie.lie.generators import Family, Generators, generators_of
from janetlie.lie.vector_field import VectorField
from janetlie.linear.space import linear_parts
from janetlie.linear.system import Premises, Reduced
from janetlie.problem.model import Scheme
from janetlie.schemes.invariance import breaking_terms, natural_action
from janetlie.schemes.kept import Intersection, affine_part, outside
from janetlie.schemes.modified import Modified


class Comparer:
    """A single generator is a `Family` without functions here.

    `found` are the generators of the approximation, if they are known already. `is_complete` and
    `premises` cover the lists that have been asked for so far.
    """

    def __init__(
        self,
        scheme: Scheme,
        modified: Modified,
        systems: Intersection,
        found: Generators | None = None,
    ) -> None:
        self.scheme, self.modified, self.systems = scheme, modified, systems
        self.is_complete = True
        premises = systems.limit.premises() + systems.joined.premises()
        nonzero = tuple(expr for expr in premises.nonzero if expr not in scheme.steps)
        self.premises = replace(premises, nonzero=nonzero)
        self._coordinates = Coordinates.of(scheme, systems.whole.space.variables)
        self._found = found
        self._taken = {*scheme._scope().names()}

    @cached_property
    def of_limit(self) -> list[Family]:
        return self._renamed(self._members(self.systems.limit))

    @cached_property
    def named_in_families(self) -> list[Family]:
        """The generators with usual names, such as a boost, that may hide in the infinite part."""
        families = (member for member in self.of_limit if member.functions)
        if all(map(self.is_superposition, families)) and self.is_complete:
            return []
        affine = generators_of(affine_part(self.systems.limit), self.scheme, "series", 1)
        return [member for member in members_of(affine) if member.name]

    @cached_property
    def steps_only(self) -> list[Family]:
        return self._members(self.systems.steps_only) if self.systems.moves_steps_alone else []

    @cached_property
    def kept(self) -> list[Family]:
        """With their action on the steps."""
        if not (self.systems.gains or self.systems.moves_steps_alone):
            return self._of_approximation
        return list(map(self._with_action, self._renamed(self._members(self.systems.kept))))

    @cached_property
    def lost(self) -> list[Family]:
        if not self.systems.loses:
            return []
        return self._complement(self.systems.kept, [*self.of_limit, *self.named_in_families])

    @cached_property
    def gained(self) -> list[Family]:
        if not self.systems.gains:
            return []
        return self._complement(self.systems.joined, self._of_approximation)

    @cached_property
    def is_linear(self) -> bool:
        try:
            for form in self.modified.pi_form:
                linear_parts(form, self.scheme.dependent, "")
        except InvalidInputError:
            return False
        return True

    def is_superposition(self, member: Family) -> bool:
        """Whether it adds a solution of the limit to those of a linear scheme."""
        dependent = self._coordinates.dependent
        shifts = (v in dependent and not e.has(*dependent) for v, e in member.generator.items())
        return all(shifts) and self.is_linear

    def keeps(self, member: Family) -> bool:
        """Whether a symmetry of the limit is kept, with some action on the steps."""
        return solves(self.systems.kept, member)

    def breaking_terms(self) -> dict[VectorField, tuple[sp.Expr, ...]]:
        """For the lost generators, but those with functions that cannot be split by."""
        singles = [member.generator for member in self.lost if not member.functions]
        try:
            terms = breaking_terms(self.scheme, self.modified, singles)
        except UnsupportedError:
            return {}
        return dict(zip(singles, terms, strict=True))

    @cached_property
    def _of_approximation(self) -> list[Family]:
        return self._members(self.systems.whole, self._found)

    def _members(self, reduced: Reduced, found: Generators | None = None) -> list[Family]:
        found = found or generators_of(reduced, self.scheme)
        self.is_complete &= found.complete
        self.premises += found.premises
        return members_of(found)

    def _renamed(self, members: list[Family]) -> list[Family]:
        """With names for their functions that no other list has. The approximation's are F1, ..."""
        heads = dict.fromkeys(f.func for member in members for f in member.functions)
        stems = (letter * count for count in itertools.count(1) for letter in "GHK")
        stem = next(s for s in stems if not any(name.startswith(s) for name in self._taken))
        if heads:
            self._taken.add(stem)
        new = {head: sp.Function(f"{stem}{k}") for k, head in enumerate(heads, 1)}

        def each(exprs: Iterable[sp.Expr]) -> tuple[sp.Expr, ...]:
            return tuple(renamed(expr, new) for expr in exprs)

        coordinates = self._coordinates
        return [
            Family(
                coordinates.vector_field(each(coordinates.values(member.generator))),
                each(member.functions),
                each(member.constraints),
                member.name,
            )
            for member in members
        ]

    def _with_action(self, member: Family) -> Family:
        action = natural_action(self.scheme, member.generator)
        is_uniform = all(value.free_symbols <= {*action} for value in action.values())
        if not is_uniform and solves(self.systems.joined, member):
            return member  # the steps may rest
        moved = replace(member, generator=VectorField({**member.generator, **action}))
        if solution := self.systems.with_action(_solution(self.systems.whole, moved)):
            generator = self._coordinates.vector_field(solution.values)
            return replace(member, generator=tidied(generator, self._coordinates))
        note = "A kept generator is given without its action on the steps, which was not found."
        self.is_complete, self.premises = False, self.premises + Premises(notes=(note,))
        return member

    def _complement(self, subspace: Reduced, members: Sequence[Family]) -> list[Family]:
        """Single generators that are independent modulo `subspace`, then the families not in it."""
        singles = [member for member in members if not member.functions]
        numbers = outside(subspace, [_solution(subspace, member).values for member in singles])
        families = (member for member in members if member.functions)
        return [*(singles[k] for k in numbers), *(f for f in families if not solves(subspace, f))]


def members_of(found: Generators) -> list[Family]:
    singles: Iterable[Family] = (
        Family(generator, (), (), name)
        for generator, name in zip(found.finite, found.names, strict=True)
    )
    return [*singles, *found.families]


def solves(determining: Reduced, member: Family) -> bool:
    """Whether it solves a determining system; what it does to other variables is left aside."""
    return integration.satisfies(determining, _solution(determining, member))


def _solution(determining: Reduced, member: Family) -> integration.Family:
    values = (member.generator.get(v, sp.S.Zero) for v in determining.space.variables)
    return integration.Family(tuple(values), member.functions, member.constraints)
