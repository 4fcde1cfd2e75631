"""Splitting an invariance condition by the monomials in the jets, and numbering the parts."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.field import Element, Field, Poly, Ring, common_denominator
from janetlie.field.polynomials import gcd_of, split
from janetlie.field.sparse import Labels, Monomial
from janetlie.janet import Form, Ranking, Term
from janetlie.janet.forms import add_terms, divided, size
from janetlie.lie.factors import may_vanish
from janetlie.linear.space import Space

# The terms of a part: a monomial that is not split by, and its multiples of some derivatives.
# Most parts occur many times, so they stay hashable until the distinct ones are known.
Part: TypeAlias = tuple[tuple[Monomial, tuple[tuple[Term, int], ...]], ...]


def parts_of(
    condition: Poly, labels: Labels, ranking: Ranking, slots: Collection[int]
) -> dict[Monomial, Part]:
    """The coefficient of each monomial with these `slots` in a value of the `Prolongation`."""
    origins = {unknown: ranking.term(unknown) for block in ranking.blocks for unknown in block}

    def term_of(label: Monomial) -> Term:
        term = origins[label[0][1] - 1]
        for place, order in label[1:]:
            term += order * ranking.steps[place - 1]
        return term

    parts: dict[Monomial, Part] = {}
    for monomial, terms in labels.terms(condition, term_of):
        high: Monomial = ()
        low: Monomial = ()
        for power in monomial:
            if power[0] in slots:
                high += (power,)
            else:
                low += (power,)
        parts[high] = (*parts.get(high, ()), (low, tuple(terms)))
    return parts


@dataclass(eq=False)
class _Equation:
    primitive: Form
    factor: Poly

    def form(self, ring: Ring) -> Form:
        if self.factor.is_one():
            return self.primitive
        return {term: ring.reduce(c * self.factor) for term, c in self.primitive.items()}


class _Multiples(dict[int, Poly]):
    """The multiples of one polynomial, of which a few small ones are needed many times."""

    def __init__(self, poly: Poly) -> None:
        self[1] = poly

    def __missing__(self, number: int) -> Poly:
        return self.setdefault(number, self[1] * number)


def _in_fixed_order(alike: list[_Equation]) -> list[_Equation]:
    """Equations in the same derivatives, in an order that does not depend on the ring's size."""
    if len(alike) < 2:
        return alike
    return sorted(alike, key=lambda e: [list(c.terms()) for c in e.primitive.values()])


class Numbering:
    """The distinct `equations` among some parts, the shortest first, as forms of `space`."""

    def __init__(self, field: Field, space: Space, parts: Iterable[Part]) -> None:
        self._field = base = space.field
        parts = dict.fromkeys(parts)
        monomials = dict.fromkeys(monomial for part in parts for monomial, _ in part)
        generators = field.ring.generators
        values = (
            prod([base(generators[slot].expr) ** n for slot, n in monomial], start=base.one)
            for monomial in monomials
        )
        images, self._denominator = common_denominator(base.ring, values)
        self._multiples = dict(zip(monomials, map(_Multiples, images), strict=True))
        self._parametric = [
            slot
            for slot, generator in base.ring.generators.items()
            if generator.support.difference(space.variables)
            or (generator.symbol is None and generator.expr.has(AppliedUndef))
        ]
        self._distinct: dict[tuple[Term, ...], list[_Equation]] = {}
        self._equations = {part: self._entered(*self._factored(self._form(part))) for part in parts}
        found = (e for alike in self._distinct.values() for e in _in_fixed_order(alike))
        forms = {equation: equation.form(base.ring) for equation in found}
        order = sorted(forms, key=lambda e: (len(forms[e]), size(forms[e]), [*forms[e]][::-1]))
        self.equations = tuple(forms[equation] for equation in order)
        self._places = {equation: place for place, equation in enumerate(order)}

    def _entered(self, primitive: Form, factor: Poly) -> _Equation:
        """Of the multiples of one primitive form, that with the least factor is kept."""
        alike = self._distinct.setdefault(tuple(primitive), [])
        for known in alike:
            if known.primitive == primitive:
                known.factor = min(known.factor, factor, key=Poly.total_degree)
                return known
        alike.append(_Equation(primitive, factor))
        return alike[-1]

    def locate(self, part: Part) -> tuple[int, Element]:
        """The index of the equation of which `part` is a multiple, and the factor."""
        place = self._places[self._equations[part]]
        term, coefficient = self._form(part).popitem()
        divisor = self._field.ring.reduce(self.equations[place][term] * self._denominator)
        return place, self._field.element(coefficient, divisor)

    def _form(self, part: Part) -> Form:
        """By rising terms."""
        form: Form = {}
        for monomial, terms in part:
            multiples = self._multiples[monomial]
            add_terms(form, [(term, multiples[n]) for term, n in terms])
        return dict(sorted(form.items()))

    def _factored(self, form: Form) -> tuple[Form, Poly]:
        """The primitive form, and those factors of its content that special constants or functions
        can make vanish. They stay in the equation, to be assumed non-zero only if need be."""
        field = self._field
        content = gcd_of(form.values()) if len(form) > 1 or self._parametric else field.ring.one
        primitive = divided(form, content) if len(form) > 1 else dict.fromkeys(form, field.ring.one)
        if not self._parametric or not content.total_degree():
            return primitive, field.ring.one
        factor = content / gcd_of(split(content, self._parametric).values())
        for generator in field.ring.generators_of(factor.term_content()):
            while not may_vanish(field, generator.poly) and not factor % generator.poly:
                factor /= generator.poly
        return primitive, factor


def unsplit_jets(
    field: Field, jets: Collection[sp.Symbol], branching: Collection[sp.Basic]
) -> list[sp.Symbol]:
    """The jets whose functions become related for special values of the `branching` names."""
    functions = [g for g in field.ring.generators.values() if g.symbol is None]
    found = {jet for g in functions if g.expr.has(*branching) for jet in g.support if jet in jets}
    while more := {
        jet for g in functions if g.support & found for jet in g.support - found if jet in jets
    }:
        found |= more
    return [jet for jet in jets if jet in found]
