"""Janet's completion: add the integrability conditions until a system is involutive.

Equations wait in a queue, the simplest first. Each is reduced by the basis and, if something is
left, joins it. Then every non-multiplicative prolongation must reduce to zero, or join the queue.
"""

import heapq
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from janetlie.field.polynomials import Poly, split
from janetlie.janet.basis import Ancestor, JanetBasis
from janetlie.janet.forms import Form, difficulty
from janetlie.janet.ranking import Term


class _Condition(NamedTuple):
    """A non-multiplicative prolongation of `ancestor` to `term`, which `rival` must reduce.

    Without a rival, it is the derivative by `variable`, which is not an argument of the unknown.
    """

    term: Term
    ancestor: Ancestor
    rival: Ancestor | None
    variable: int = 0


@dataclass(frozen=True)
class Snapshot:
    """An unfinished basis, and the equations and integrability conditions that wait to join it."""

    basis: JanetBasis
    waiting: list[Form]


class Completion:
    def __init__(self, basis: JanetBasis, equations: Iterable[Form]) -> None:
        self.module = basis.module
        self.basis = basis
        self.snapshot: Snapshot | None = None  # from just before the first division by a sum
        self._queue: list[tuple[tuple[int, ...], int, Form]] = []
        self._arrival = itertools.count()
        self._is_queue_current = False
        self._settled: set[_Condition] = set()
        self._conditions: list[_Condition] = []
        self._changed = set(range(len(self.module.arguments)))  # their conditions are out of date
        # Most of a large input will reduce to zero, so it is not yet worth separating.
        for form in filter(None, equations):
            self._push(form)
        self._last_stale = next(self._arrival)  # later arrivals are reduced and separated

    def settle(self) -> None:
        """Take the basis to be involutive as it stands."""
        for unknown in range(len(self.module.arguments)):
            self._settled.update(self._conditions_of(unknown))

    def run(self) -> JanetBasis:
        while True:
            if self._queue:
                _, arrival, form = heapq.heappop(self._queue)
                self._take(form, is_fresh=arrival > self._last_stale)
            elif condition := next(self._open_conditions(), None):
                self._enqueue(condition)
            else:
                return self.basis

    def _enqueue(self, form: Form) -> None:
        for part in self._separated(form) if form else ():
            self._push(part)

    def _push(self, form: Form) -> None:
        heapq.heappush(self._queue, (difficulty(form), next(self._arrival), form))

    def _take(self, form: Form, is_fresh: bool) -> None:
        reduced = form if is_fresh else self.basis.reduce(form)
        if reduced is not form or not (is_fresh or len(self._separated(form)) == 1):
            self._enqueue(reduced)
        elif _has_awkward_leader(form) and not self._is_queue_current:
            self._look_for_simpler(form)
        else:
            leader = max(form)
            if self.snapshot is None and self._needs_division_by_a_sum(form):
                self.snapshot = Snapshot(self.basis.copy(), [form, *self._waiting()])
            self._is_queue_current = False
            self.basis.divisors.append(form[leader])
            self.basis.pivots.append((leader, form[leader]))
            self._changed.add(self.module.ranking.unknown(leader))
            for displaced in self.basis.insert(form):
                self._enqueue(displaced)
            self._last_stale = next(self._arrival)

    def _needs_division_by_a_sum(self, form: Form) -> bool:
        may_be_sum = _has_awkward_leader(form) or bool(self.module.ring.radicals)
        return may_be_sum and _has_awkward_leader(self.module.normalised(form))

    def _look_for_simpler(self, form: Form) -> None:
        """Dividing by a sum makes coefficients swell, so first bring every rival up to date."""
        waiting = [form, *self._waiting()]
        self._queue.clear()
        for other in itertools.chain(map(self.basis.reduce, waiting), self._open_conditions()):
            self._enqueue(other)
        self._is_queue_current = True

    def _waiting(self) -> list[Form]:
        return [entry[-1] for entry in self._queue]

    def _separated(self, form: Form) -> list[Form]:
        """The coefficients of the powers of those variables on which no term of `form` depends."""
        if len(form) == 1 or not any(map(Poly.total_degree, form.values())):
            return [form]
        slots = [
            slot
            for variable, slot in self.module.plain_slots.items()
            if self._is_independent(form, variable)
            and any(coefficient.derivative(slot) for coefficient in form.values())
        ]
        if not slots:
            return [form]
        parts: dict[tuple[int, ...], Form] = {}
        for term, coefficient in form.items():
            for powers, part in split(coefficient, slots).items():
                parts.setdefault(powers, {})[term] = part
        return list(parts.values())

    def _is_independent(self, form: Form, variable: int) -> bool:
        arguments_of, step = self.module.arguments_of, self.module.ranking.steps[variable]
        for term in form:
            if not self.basis.is_plainly_zero(term + step) and variable in arguments_of(term):
                return False
        return True

    def _open_conditions(self) -> Iterator[Form]:
        """The remainders of the non-multiplicative prolongations not yet seen, the lowest first."""
        if self._changed:
            ranking = self.module.ranking
            found = [c for unknown in sorted(self._changed) for c in self._conditions_of(unknown)]
            kept = [c for c in self._conditions if ranking.unknown(c.term) not in self._changed]
            self._conditions = kept + [c for c in found if c not in self._settled]
            self._conditions.sort(key=lambda c: (ranking.order(c.term), c.term), reverse=True)
            self._changed.clear()
        while self._conditions:
            condition = self._conditions.pop()
            self._settled.add(condition)
            if remainder := self.basis.reduce(self._integrability_condition(condition)):
                yield remainder

    def _conditions_of(self, unknown: int) -> Iterator[_Condition]:
        """Each ancestor, prolonged just far enough to meet one that takes precedence.

        The other non-multiplicative prolongations follow from these by the chain criterion. The
        product criterion fails for derivations.
        """
        ranking, ancestors = self.module.ranking, self.basis.ancestors_of(unknown)
        foreign = [v for v in ranking.variables if v not in self.module.arguments[unknown]]
        for place, ancestor in enumerate(ancestors):
            if not ancestor.is_one_term:
                yield from (_Condition(ancestor.leader, ancestor, None, v) for v in foreign)
            elif all(rival.is_one_term for rival in ancestors[:place]):
                continue
            meetings = {
                ranking.common_derivative(ancestor.leader, rival.leader): rival
                for rival in reversed(ancestors[:place])
            }
            for term, rival in meetings.items():
                is_trivial = ancestor.is_one_term and rival.is_one_term
                if not is_trivial and len(ranking.divisors(term, meetings)) == 1:
                    yield _Condition(term, ancestor, rival)

    def _integrability_condition(self, condition: _Condition) -> Form:
        form = self.basis.prolongation(condition.ancestor, condition.term)
        return form if condition.rival else self.module.differentiate(form, condition.variable)


def _has_awkward_leader(form: Form) -> bool:
    return len(form[max(form)]) > 1
