"""The test for a Janet basis, from the definition. It shares no logic with the completion."""

import itertools
from collections.abc import Iterable, Sequence

from janetlie.field.polynomials import cancelled
from janetlie.janet.forms import Form, Module, add_terms, times
from janetlie.janet.ranking import Term


def is_involutive(
    module: Module, system: Sequence[Form], consequences: Iterable[Form] = ()
) -> bool:
    """Whether each non-multiplicative prolongation of `system`, and each of the `consequences`,
    reduces to zero by multiplicative prolongations alone."""
    if len({max(form) for form in system}) < len(system):
        return False
    division = _JanetDivision(module, system)
    prolongations = (
        module.differentiate(form, variable)
        for form in system
        for variable in division.non_multiplicative[max(form)]
    )
    return not any(map(division.remainder, itertools.chain(prolongations, consequences)))


def multiplicative_variables(module: Module, leader: Term, leaders: Iterable[Term]) -> set[int]:
    """Janet's definition: a variable is multiplicative for a leader whose order in it is the
    highest among the leaders that agree with it in all higher variables."""
    ranking = module.ranking
    unknown, orders = ranking.unpack(leader)
    found = set(module.arguments[unknown])
    for other, rival in map(ranking.unpack, leaders):
        if other == unknown and rival != orders:
            first = next(v for v in ranking.variables if rival[v] != orders[v])
            if rival[first] > orders[first]:
                found.discard(first)
    return found


class _JanetDivision(dict[Term, Form | None]):
    """For each term, the multiplicative prolongation whose leader it is, if there is one."""

    def __init__(self, module: Module, system: Sequence[Form]) -> None:
        super().__init__((max(form), form) for form in system)
        self._module = module
        self._leaders: list[list[Term]] = [[] for _ in module.arguments]
        for leader in self:
            self._leaders[module.ranking.unknown(leader)].append(leader)
        variables = set(module.ranking.variables)
        self.non_multiplicative = {
            leader: variables - multiplicative_variables(module, leader, leaders)
            for leaders in self._leaders
            for leader in leaders
        }
        self._fixed = {t: module.ranking.bits_of(v) for t, v in self.non_multiplicative.items()}

    def remainder(self, form: Form, below: Term | None = None) -> Form:
        """Reduce the terms under `below`, or all, from the highest down."""
        ring = self._module.ring
        form = {t: c for t, c in form.items() if t == below or len(self[t] or ()) != 1}
        while form and (reducible := [t for t in form if t != below and self[t]]):
            term = max(reducible)
            reducer = self[term] or {}
            factor, scale = cancelled(-form.pop(term), reducer[term])
            form = form if scale.is_one() else dict(times(form, scale))
            add_terms(form, times(reducer, factor, without=term))
            if ring.radicals:
                form = {t: value for t, c in form.items() if (value := ring.reduce(c))}
        return form

    def __missing__(self, term: Term) -> Form | None:
        self[term] = self._prolong_to(term)
        return self[term]

    def _prolong_to(self, term: Term) -> Form | None:
        ranking = self._module.ranking
        for leader in self._leaders[ranking.unknown(term)]:
            if not (term ^ leader) & self._fixed[leader] and ranking.divides(leader, term):
                if len(self[leader] or ()) == 1:
                    return {term: self._module.ring.one}
                is_higher = list(map(int.__gt__, ranking.orders(term), ranking.orders(leader)))
                variable = is_higher.index(True)
                parent = self[term - ranking.steps[variable]] or {}
                derivative = self._module.differentiate(parent, variable)
                return self._module.normalised(self.remainder(derivative, below=term))
        return None
