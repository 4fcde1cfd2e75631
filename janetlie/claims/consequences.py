"""What follows from some equations.

A part of a system can be far harder to complete than the whole, since the short equations that
keep coefficients small may be missing. So work is first tried with a bounded effort, which is
counted in terms and not in seconds, and then under other rankings.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from janetlie.field.budget import Allowance, SpentError
from janetlie.janet import Form, JanetBasis, Ranking, complete
from janetlie.janet.completion import Completion
from janetlie.janet.forms import size
from janetlie.linear.space import UNIT, Linear, Space
from janetlie.linear.system import Premises, Reduced, System, has_parameters

_SWOLLEN = 300  # terms in one equation, beyond twice those of the longest input
_WORK = 100  # times as many terms in all


@dataclass(frozen=True)
class Consequences:
    """All that follows from the equations of a Janet basis.

    If the basis is not `finished`, what it implies does follow, but more may.
    """

    space: Space
    basis: JanetBasis
    finished: bool = True

    @staticmethod
    def of(space: Space, equations: Iterable[Form] = ()) -> Consequences:
        return Consequences(space, JanetBasis(space.module)).extended(equations)

    def extended(self, equations: Iterable[Form]) -> Consequences:
        forms = list(equations)
        if known := self.checked(forms):
            return known
        hints: list[Form] = []
        start = self.basis.copy()
        for other in self.detours(forms):
            found = (self.space.adopt_equation(form, other.space) for form in other.equations)
            hints += (form for form in found if other.finished or len(form) == 1)
            start.divisors += other.basis.divisors
            if other.finished:
                break
        return Consequences(self.space, complete(self.space.module, [*hints, *forms], start=start))

    def checked(self, equations: Sequence[Form], effort: int = 2) -> Consequences | None:
        """The same as `extended`, or None if that takes more than this effort."""
        try:
            charge = _allowance(equations, effort)
            basis = complete(self.space.module, equations, start=self.basis, charge=charge)
        except SpentError:
            return None
        basis.watch = None
        return Consequences(self.space, basis)

    def attempt(self, equations: Sequence[Form], effort: int = 1) -> Consequences:
        """As far as a completion gets with this effort. It is not checked."""
        completion, charge = Completion(self.basis.copy(), equations), _allowance(equations, effort)
        completion.settle()
        completion.basis.watch = lambda form: charge(size(form))
        finished = False
        with suppress(SpentError):
            completion.run()
            finished = True
        completion.basis.watch = None
        return Consequences(self.space, completion.basis, finished)

    def detours(self, equations: Sequence[Form]) -> Iterator[Consequences]:
        """Attempts under rankings that eliminate the unknowns in turn, or reverse their order."""
        space, ranking = self.space, self.space.ranking
        unit = [k for k, unknown in enumerate(space.unknowns) if unknown == UNIT]
        order = [k for block in ranking.blocks for k in block if k not in unit]
        for blocks, lexicographic in (
            ([[k] for k in order], False),
            ([order[::-1]], False),
            ([[k] for k in order[::-1]], False),
            ([order], True),
        ):
            target = space.ranked(Ranking([*blocks, unit], ranking.variables[::-1], lexicographic))
            forms = [target.adopt_equation(form, space) for form in (*self.equations, *equations)]
            yield Consequences(target, JanetBasis(target.module)).attempt(forms, effort=2)

    @property
    def equations(self) -> list[Form]:
        """Those of an unfinished basis are left as they are, since reducing them may be costly."""
        if self.finished:
            return self.basis.essential_equations()
        return [ancestor.form for ancestor in self.basis.ancestors.values()]

    @property
    def is_contradictory(self) -> bool:
        """Whether 1 = 0 follows, and with it everything."""
        unknowns = self.space.unknowns
        unit = self.space.ranking.term(unknowns.index(UNIT)) if UNIT in unknowns else None
        return unit is not None and self.basis.owner(unit) is not None

    def implies(self, equation: Form) -> bool:
        if self.is_contradictory:
            return True
        if not self.finished:
            charge = _allowance([equation], effort=1)
            self.basis.watch = lambda form: charge(size(form))
        try:
            return not self.basis.reduce(equation)
        except SpentError:
            return False
        finally:
            self.basis.watch = None

    def remainder(self, values: Linear) -> Linear:
        return {} if self.is_contradictory else self.basis.normal_form(values)

    def premises(self) -> Premises:
        """What was assumed about constants and given functions; the region is left out."""
        premises = Reduced(System(self.space, (), 0), self.basis).premises()
        nonzero = (e for e in premises.nonzero if has_parameters(e, self.space.variables))
        return replace(premises, nonzero=tuple(nonzero), positive=tuple(self.space.field.positive))


def _allowance(equations: Sequence[Form], effort: int) -> Allowance:
    longest = effort * (_SWOLLEN + 2 * max(map(size, equations), default=0))
    return Allowance(_WORK * longest, longest)
