"""A small completion that writes down how each equation arises, for explanations and certificates.

It runs only on request, after the real completion. So it knows which leaders it has to reach, and
stops there without the work of showing that nothing more follows.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from janetlie.errors import CheckFailedError
from janetlie.field import Element
from janetlie.field.echelon import add_multiple
from janetlie.janet import Form, JanetBasis, Orders, Term
from janetlie.janet.forms import difficulty
from janetlie.janet.ranking import lowered
from janetlie.linear.space import Linear


@dataclass(frozen=True)
class Use:
    """A multiple of a derivative of the line with this index."""

    coefficient: Element
    orders: Orders
    line: int


@dataclass(frozen=True)
class Sum:
    """An expression, and the `uses` that add up to it."""

    values: Linear
    uses: tuple[Use, ...]


# Names the line that reduces a derivative, or None if there is none.
Divisor = Callable[[Term], int | None]


class Record:
    """`lines` begins with the `inputs`, which have no uses. All have polynomial coefficients."""

    def __init__(self, goal: JanetBasis, inputs: Sequence[Form]) -> None:
        """`goal` must be the Janet basis of the `inputs`."""
        self.module = goal.module
        self.input_count = len(inputs)
        self.lines = [Sum(self.as_values(form), ()) for form in inputs]
        self._one = Element(self.module.ring, self.module.ring.one)
        self._origin = (0,) * len(self.module.derivations)
        self._derivatives: dict[tuple[int, Orders], Linear] = {}
        self._basis: dict[Term, int] = {}
        self._divisors: dict[Term, int | None] = {}
        self._waiting: list[tuple[tuple[int, ...], int, Sum]] = []
        self._pairs: list[tuple[int, Term, int, tuple[Use, ...]]] = []
        self._arrival = itertools.count()
        self._reach({max(form) for form in goal.essential_equations()})

    def as_values(self, form: Form) -> Linear:
        return {term: Element(self.module.ring, value) for term, value in form.items()}

    def derive(self, form: Form) -> int:
        """The index of a line that is this consequence of the inputs."""
        values = self.as_values(form)
        known = (k for k, line in enumerate(self.lines) if line.values == values)
        if (index := next(known, None)) is not None:
            return index
        remainder, uses = self.divided(values, self._divisor)
        if remainder:
            raise CheckFailedError("an equation could not be derived from the input")
        self.lines.append(Sum(values, uses))
        return len(self.lines) - 1

    def needed_for(self, goals: Iterable[int]) -> list[int]:
        """These lines and all that they rest on, in order."""
        needed = set(goals)
        for index in reversed(range(len(self.lines))):
            if index in needed:
                needed.update(use.line for use in self.lines[index].uses)
        return sorted(needed)

    def derivative(self, line: int, orders: Orders) -> Linear:
        if not any(orders):
            return self.lines[line].values
        if (line, orders) not in self._derivatives:
            variable, lower = lowered(orders)
            self._derivatives[line, orders] = self.module.differentiate_exactly(
                self.derivative(line, lower), variable
            )
        return self._derivatives[line, orders]

    def divided(self, values: Linear, divisor: Divisor) -> tuple[Linear, tuple[Use, ...]]:
        """The remainder, and the uses whose sum makes up the rest of `values`."""
        remainder, uses = dict(values), []
        while reducible := [term for term in remainder if divisor(term) is not None]:
            term = max(reducible)
            use = self._raised(divisor(term) or 0, term)
            derivative = self.derivative(use.line, use.orders)
            uses.append(replace(use, coefficient=remainder[term] / derivative[term]))
            add_multiple(remainder, -uses[-1].coefficient, derivative)
        return remainder, tuple(uses)

    def _raised(self, line: int, term: Term) -> Use:
        """The derivative of a line whose leader is `term`."""
        orders = self.module.ranking.orders
        gaps = map(int.__sub__, orders(term), orders(max(self.lines[line].values)))
        return Use(self._one, tuple(gaps), line)

    def _divisor(self, term: Term) -> int | None:
        if term not in self._divisors:
            lines = (line for leader, line in self._basis.items() if self._divides(leader, term))
            self._divisors[term] = min(
                lines, key=lambda line: _size(self.lines[line].values), default=None
            )
        return self._divisors[term]

    def _divides(self, leader: Term, term: Term) -> bool:
        ranking = self.module.ranking
        return ranking.unknown(leader) == ranking.unknown(term) and ranking.divides(leader, term)

    # The completion

    def _reach(self, leaders: set[Term]) -> None:
        for index in range(self.input_count):
            self._wait(self._itself(index))
        is_current = False
        while not leaders <= self._basis.keys():
            if not self._waiting:
                if not self._pairs:
                    raise CheckFailedError("the recorded completion ends before the Janet basis")
                self._wait(self._reduced(self._next_condition()))
                continue
            best = heapq.heappop(self._waiting)[-1]
            if (reduced := self._reduced(best)) is not best:
                self._wait(reduced)
            elif len(self._form(best)[max(best.values)]) > 1 and not is_current:
                self._look_for_simpler(best)
                is_current = True
            else:
                self._insert(self._line(best))
                is_current = False

    def _look_for_simpler(self, best: Sum) -> None:
        """Dividing by a sum makes coefficients swell, so every rival is brought up to date."""
        rivals = [best, *(entry[-1] for entry in self._waiting)]
        self._waiting.clear()
        while self._pairs:
            rivals.append(self._next_condition())
        for rival in rivals:
            self._wait(self._reduced(rival))

    def _itself(self, line: int) -> Sum:
        return Sum(self.lines[line].values, (Use(self._one, self._origin, line),))

    def _form(self, total: Sum) -> Form:
        return self.module.normalised(self.module.equation(total.values))

    def _wait(self, total: Sum) -> None:
        if total.values:
            priority = (*difficulty(self._form(total)), len(total.uses))
            heapq.heappush(self._waiting, (priority, next(self._arrival), total))

    def _reduced(self, total: Sum, spared: Term | None = None) -> Sum:
        remainder, uses = self.divided(
            total.values, lambda term: None if term == spared else self._divisor(term)
        )
        taken = (replace(use, coefficient=-use.coefficient) for use in uses)
        return Sum(remainder, (*total.uses, *taken)) if uses else total

    def _line(self, total: Sum) -> int:
        """The index of a line that says the same; an earlier one if nothing was done to it."""
        if len(total.uses) == 1 and not any(total.uses[0].orders):
            return total.uses[0].line
        values = self.as_values(self._form(total))
        scale = values[max(values)] / total.values[max(values)]
        merged: dict[tuple[int, Orders], Element] = {}
        for use in total.uses:
            add_multiple(merged, scale, {(use.line, use.orders): use.coefficient})
        uses = tuple(Use(c, orders, line) for (line, orders), c in merged.items())
        self.lines.append(Sum(values, uses))
        return len(self.lines) - 1

    def _insert(self, line: int) -> None:
        leader = max(self.lines[line].values)
        for displaced in [other for other in self._basis if self._divides(leader, other)]:
            self._wait(self._itself(self._basis.pop(displaced)))
        for term, uses in self._conditions(leader, line):
            order = self.module.ranking.order(term)
            heapq.heappush(self._pairs, (order, term, next(self._arrival), uses))
        self._basis[leader] = line
        self._divisors.clear()
        for other in sorted(self._basis):
            tail = self.lines[self._basis[other]].values.keys() - {other}
            if any(self._divides(leader, term) for term in tail):
                self._basis[other] = self._line(
                    self._reduced(self._itself(self._basis[other]), other)
                )
                self._divisors.clear()

    def _conditions(self, leader: Term, line: int) -> Iterator[tuple[Term, tuple[Use, ...]]]:
        """The cross derivatives with the basis, and the derivatives by non-arguments."""
        ranking = self.module.ranking
        unknown, orders = ranking.unpack(leader)
        for other, rival in self._basis.items():
            if ranking.unknown(other) == unknown:
                term = ranking.common_derivative(leader, other)
                yield term, (self._raised(line, term), self._raised(rival, term))
        for variable in ranking.variables:
            if variable not in self.module.arguments[unknown]:
                step = tuple(int(v == variable) for v in range(len(orders)))
                yield leader, (Use(self._one, step, line),)

    def _next_condition(self) -> Sum:
        """In terms of the present lines. If one has left the basis, its successor stands in."""
        _, term, _, uses = heapq.heappop(self._pairs)
        present = [self._basis.get(max(self.lines[use.line].values)) for use in uses]
        if None in present:
            return Sum({}, ())
        first, *rival = (replace(u, line=line or 0) for u, line in zip(uses, present, strict=True))
        derivative = Sum(self.derivative(first.line, first.orders), (first,))
        if not rival:
            return derivative
        other = self.derivative(rival[0].line, rival[0].orders)
        ratio = -derivative.values[term] / other[term]
        values = dict(derivative.values)
        add_multiple(values, ratio, other)
        return Sum(values, (first, replace(rival[0], coefficient=ratio)))


def _size(values: Linear) -> int:
    return sum(value.size for value in values.values())
