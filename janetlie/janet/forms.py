"""Linear forms in the derivatives of some unknowns, and their differentiation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from janetlie.field import Derivation, Element, Poly, Ring, common_denominator
from janetlie.field.polynomials import MINUS_ONE, gcd_of
from janetlie.janet.ranking import Ranking, Term

# The left side of an equation. It has no zero coefficient, and is never changed in place.
Form: TypeAlias = dict[Term, Poly]


@dataclass(frozen=True, eq=False)
class Module:
    """Where forms live: the coefficients, a derivation for each variable, and the ranked unknowns.

    `arguments` gives the variables of each unknown; a constant is an unknown without any.
    `plain_slots` gives the generator of each variable that occurs inside no function.
    """

    ring: Ring
    derivations: Sequence[Derivation]
    arguments: Sequence[frozenset[int]]
    ranking: Ranking
    plain_slots: Mapping[int, int]

    def arguments_of(self, term: Term) -> frozenset[int]:
        return self.arguments[self.ranking.unknown(term)]

    def differentiate(self, form: Form, variable: int) -> Form:
        """The derivative of the equation `form = 0`, cleared of denominators."""
        slot = self._own_slots.get(variable)
        if slot is None:
            derivatives, scale = self.derivations[variable].scaled(list(form.values()))
            result = {term: value for term, value in zip(form, derivatives, strict=True) if value}
            form = form if scale.is_one() else {t: c * scale for t, c in form.items()}
        else:
            result = {t: d for t, c in form.items() if not c.is_one() and (d := c.derivative(slot))}
        if variable not in self._shared_arguments:
            form = {t: c for t, c in form.items() if variable in self.arguments_of(t)}
        step = self.ranking.steps[variable]
        add_terms(result, [(term + step, c) for term, c in form.items()])
        return result

    @cached_property
    def _shared_arguments(self) -> frozenset[int]:
        return frozenset(self.ranking.variables).intersection(*self.arguments)

    @cached_property
    def _own_slots(self) -> dict[int, int]:
        """The plain variables that are generators themselves, and not the powers of one."""
        generators = self.ring.generators
        return {
            variable: slot
            for variable, slot in self.plain_slots.items()
            if generators[slot].symbol_value == generators[slot].poly
        }

    def differentiate_exactly(
        self, values: Mapping[Term, Element], variable: int
    ) -> dict[Term, Element]:
        """The derivative of an expression, as opposed to an equation, which may be rescaled."""
        derivation, step = self.derivations[variable], self.ranking.steps[variable]
        result = {term: derivation(value) for term, value in values.items()}
        for term, value in values.items():
            if variable in self.arguments_of(term):
                result[term + step] = (
                    result[term + step] + value if term + step in result else value
                )
        return {term: value for term, value in result.items() if value}

    def cleared(self, values: Mapping[Term, Element]) -> tuple[Form, Poly]:
        """The numerator of an expression, and its denominator."""
        numerators, denominator = common_denominator(self.ring, values.values())
        return {t: c for t, c in zip(values, numerators, strict=True) if c}, denominator

    def equation(self, values: Mapping[Term, Element]) -> Form:
        """The equation that an expression vanishes."""
        return self.cleared(values)[0]

    def normalised(self, form: Form) -> Form:
        """The canonical multiple: primitive, the leading coefficient positive and rationalised."""
        leader = max(form)
        if form[leader].is_one():
            return form
        if len(form) == 1:
            return {leader: self.ring.one}
        if form[leader] == MINUS_ONE:
            return {term: -value for term, value in form.items()}
        if self.ring.radicals:
            factor = self.ring.rationaliser(form[leader])
            if not factor.is_one():
                form = {term: self.ring.reduce(value * factor) for term, value in form.items()}
        return divided(form, gcd_of(form.values()))


def divided(form: Form, content: Poly) -> Form:
    """`form` over plus or minus its `content`, so that the leading coefficient is positive."""
    if not content.is_one():
        form = {term: value // content for term, value in form.items()}
    is_negative = form[max(form)].leading_coefficient() < 0
    return {term: -value for term, value in form.items()} if is_negative else form


def times(form: Form, factor: Poly, without: Term | None = None) -> list[tuple[Term, Poly]]:
    """The terms of a multiple, with the short cuts of `product` but without its calls."""
    if factor.is_one():
        return [(term, c) for term, c in form.items() if term != without]
    if factor == MINUS_ONE:
        return [(term, -c) for term, c in form.items() if term != without]
    return [(t, factor if c.is_one() else c * factor) for t, c in form.items() if t != without]


def add_terms(target: Form, terms: Iterable[tuple[Term, Poly]]) -> None:
    """Add to a form that is still being built."""
    for term, value in terms:
        known = target.get(term)
        if known is None:
            target[term] = value
        elif total := known + value:
            target[term] = total
        else:
            del target[term]


def size(form: Form) -> int:
    """The number of terms of the expanded form."""
    return sum(map(len, form.values()))


def difficulty(form: Form) -> tuple[int, ...]:
    """The order in which equations are best taken up: one term first, division by a sum last."""
    leader = max(form)
    return len(form) > 1, len(form[leader]) > 1, size(form), leader
