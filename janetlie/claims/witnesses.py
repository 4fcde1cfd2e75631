"""Examples that make a verdict concrete. They come from integration; no verdict rests on them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

import sympy as sp

from janetlie.claims.evaluation import Evaluation
from janetlie.claims.verdict import Witness
from janetlie.errors import LimitError, UnsupportedError
from janetlie.integrate import Solutions, Values, integrate
from janetlie.janet import Form
from janetlie.linear.space import UNIT, Linear, Space
from janetlie.linear.system import Premises, Reduced

_HIGHEST_DEGREE = 4
_MOST_COEFFICIENTS = 400  # of a polynomial solution that is looked for


class Examples:
    """Solutions of a system. `solve` may give them in a nicer basis than integration does."""

    def __init__(self, reduced: Reduced, solve: Callable[[Reduced], Solutions] = integrate) -> None:
        self._reduced, self._solve = reduced, solve

    @cached_property
    def solutions(self) -> Solutions:
        return _attempt(lambda: self._solve(self._reduced))

    def witness(
        self, space: Space, remainders: Sequence[Linear], satisfied: Sequence[Form] = ()
    ) -> Witness:
        """A solution, also of the `satisfied` equations, for which not all `remainders` vanish.

        These must be in parametric derivatives of the unknowns alone.
        """
        violated = list(map(space.module.equation, remainders))
        has_given_functions = set(self._reduced.space.unknowns) > {*self._reduced.unknowns, UNIT}
        for solutions in () if has_given_functions else self._batches():
            try:
                if values := self._simplest(solutions, space, violated, satisfied):
                    return Witness(values)
            except UnsupportedError:
                continue
        leader = max(remainders[0])
        is_sought = space.ranking.unknown(leader) < self._reduced.system.sought
        return Witness(None, space.derivative(leader) if is_sought else None)

    def _batches(self) -> Iterator[Solutions]:
        """Where there are free functions, polynomials of a low degree are the plainest examples."""
        free_data = self._reduced.free_data
        for degree in range(1, _HIGHEST_DEGREE + 1) if free_data.dimension is None else ():
            if sum(map(free_data.count, range(degree + 1))) <= _MOST_COEFFICIENTS:
                yield _attempt(partial(integrate, self._reduced, "series", degree))
        yield self.solutions

    def _simplest(
        self,
        solutions: Solutions,
        space: Space,
        violated: Sequence[Form],
        satisfied: Sequence[Form],
    ) -> Values | None:
        candidates = list(solutions.basis)
        if satisfied and candidates:
            evaluation = Evaluation(space, candidates)
            relations = evaluation.relations(evaluation.residuals(satisfied))
            candidates = [evaluation.combination(weights, candidates) for weights in relations]
        candidates = [*by_simplicity(candidates), (sp.S.Zero,) * self._reduced.system.sought]
        if UNIT in self._reduced.space.unknowns and solutions.particular:
            shift = solutions.particular
            candidates = [tuple(map(sp.Add, shift, values)) for values in candidates]
        elif not self._is_homogeneous():
            return None
        evaluation = Evaluation(space, candidates)
        faults, breaches = (
            evaluation.residuals(e, right_sides=True) for e in (satisfied, violated)
        )
        for values, fault, breach in zip(candidates, faults, breaches, strict=True):
            if not fault and not evaluation.is_zero(breach):
                return values
        return None

    def _is_homogeneous(self) -> bool:
        reduced = self._reduced
        terms = (term for form in reduced.basis.essential_equations() for term in form)
        return all(reduced.space.ranking.unknown(term) < reduced.system.sought for term in terms)


def by_simplicity(candidates: Sequence[Values]) -> list[Values]:
    def size(values: Values) -> int:
        return sum(len(list(sp.preorder_traversal(value))) for value in values if value != 0)

    return sorted(candidates, key=size)


def _attempt(solve: Callable[[], Solutions]) -> Solutions:
    try:
        return solve()
    except (UnsupportedError, LimitError):
        return Solutions((), (), None, False, Premises())
