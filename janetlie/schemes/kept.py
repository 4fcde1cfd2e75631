"""The symmetries that a differential approximation shares with its limit, as linear systems.

The two determining systems are joined, and the infinitesimals of the steps are eliminated by a
block ranking. What is left determines the kept subalgebra, whose dimension is so known without
integrating, also where the algebras are infinite.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import sympy as sp

from janetlie.field import Echelon, FieldMap
from janetlie.integrate import Family, Values, residuals, satisfies
from janetlie.janet import Form, Ranking
from janetlie.linear.space import Space
from janetlie.linear.system import Premises, Reduced, System


class Intersection:
    """`whole` belongs to the approximation and `limit` to its limit, in which no step moves.

    `joined` has the unknowns of the first, and `kept` those of the second.
    """

    def __init__(self, whole: Reduced, limit: Reduced) -> None:
        self.whole, self.limit = whole, limit
        space = whole.space
        self._steps = [k for k, v in enumerate(space.variables) if v not in limit.space.variables]
        self._others = [k for k in range(len(space.unknowns)) if k not in self._steps]
        order = [k for block in space.ranking.blocks for k in block if k in self._others]
        ranking = Ranking([self._steps[::-1], order], space.ranking.variables)
        field = whole.field.extended(limit.field.generators).target
        joined = Space(field, space.variables, space.unknowns, ranking)
        # In the limit a constant changes in a way that does not depend on the steps.
        step_free = [
            {ranking.term(unknown) + ranking.steps[step]: field.ring.one}
            for unknown in self._others
            for step in sorted(joined.module.arguments[unknown].intersection(self._steps))
        ]
        of_limit = _moved(limit.basis.essential_equations(), limit.space, joined)
        of_whole = _moved(whole.basis.essential_equations(), space, joined)
        self.joined = _completed(joined, [*step_free, *of_limit, *of_whole])

    @cached_property
    def kept(self) -> Reduced:
        """The symmetries of the limit that the approximation has with some action on the steps."""
        joined = self.joined.space

        def is_free_of_steps(form: Form) -> bool:
            unknown, orders = joined.ranking.unpack(max(form))
            return unknown in self._others and not any(orders[step] for step in self._steps)

        forms = filter(is_free_of_steps, self.joined.basis.essential_equations())
        space = self.limit.space.over(joined.field)
        return _completed(space, _moved(forms, joined, space))

    @cached_property
    def steps_only(self) -> Reduced:
        """The symmetries of the approximation that move nothing but the steps."""
        space = self.whole.space
        fixed = ({space.ranking.term(unknown): space.field.ring.one} for unknown in self._others)
        return _completed(space, [*fixed, *self.whole.basis.essential_equations()])

    @property
    def moves_steps_alone(self) -> bool:
        return self.joined.basis.free_data(self._steps).dimension != 0

    @cached_property
    def gains(self) -> bool:
        """Whether the approximation has a symmetry that its limit lacks."""
        return not _implies(self.whole, self.joined)

    @cached_property
    def loses(self) -> bool:
        """Whether the limit has a symmetry that the approximation lacks."""
        return not _implies(self.limit, self.kept)

    def with_action(self, guess: Family) -> Family | None:
        """A kept symmetry with an action on the steps, as near to the guessed one as it may be."""
        resting = tuple(sp.S.Zero if k in self._steps else v for k, v in enumerate(guess.values))
        options = itertools.chain([guess.values], map(self._solved, (guess.values, resting)))
        families = (Family(values, guess.functions, guess.constraints) for values in options)
        return next((family for family in families if satisfies(self.joined, family)), None)

    def _solved(self, values: Values) -> Values:
        """With the infinitesimals of those steps replaced that the basis gives by the others."""
        space, result = self.joined.space, list(values)
        for step in self._steps:
            form = self.joined.basis.normal_form({space.ranking.term(step): space.field.one})
            total = sp.S.Zero
            for term, coefficient in form.items():
                unknown, orders = space.ranking.unpack(term)
                slope = values[unknown].diff(*zip(space.variables, orders, strict=True))
                total += space.field.factored(coefficient) * slope
            result[step] = sp.factor(total)
        return tuple(result)


def affine_part(reduced: Reduced) -> Reduced:
    """The solutions that are of degree at most one in the variables."""
    space, ranking = reduced.space, reduced.space.ranking
    flat = (
        {ranking.term(unknown) + ranking.steps[a] + ranking.steps[b]: space.field.ring.one}
        for unknown, arguments in enumerate(space.module.arguments)
        for a, b in itertools.combinations_with_replacement(sorted(arguments), 2)
    )
    return _completed(space, [*flat, *reduced.basis.essential_equations()])


def outside(subspace: Reduced, candidates: Sequence[Values]) -> list[int]:
    """The numbers of the first candidates that are independent modulo the solutions of a system."""
    if not candidates:
        return []
    field, vectors = residuals(subspace, candidates)
    span: Echelon[object] = Echelon(field.ring)
    separated = field.separate(vectors, subspace.space.variables)
    return [k for k, vector in enumerate(separated) if span.add(dict(vector.items())) is None]


def _implies(system: Reduced, stronger: Reduced) -> bool:
    """Whether the solutions of `system` all solve `stronger`, whose field is the larger one."""
    system = system.mapped(FieldMap(system.field, stronger.field))
    forms = _moved(stronger.basis.essential_equations(), stronger.space, system.space)
    return not any(map(system.basis.reduce, forms))


def _completed(space: Space, forms: Iterable[Form]) -> Reduced:
    premises = Premises(positive=tuple(space.field.positive))
    return System(space, tuple(forms), len(space.unknowns), premises).completed()


def _moved(forms: Iterable[Form], source: Space, target: Space) -> Iterator[Form]:
    """Equations of another determining system: an infinitesimal goes with its variable."""
    embedding = FieldMap(source.field, target.field)
    for form in forms:
        values = {}
        for term, coefficient in form.items():
            unknown, orders = source.ranking.unpack(term)
            counts = dict(zip(source.variables, orders, strict=True))
            number = target.variables.index(source.variables[unknown])
            moved = target.ranking.term(number, [counts.get(v, 0) for v in target.variables])
            values[moved] = embedding(coefficient)
        yield target.module.equation(values)
