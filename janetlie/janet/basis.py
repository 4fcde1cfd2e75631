"""A set of equations with distinct leaders, and reduction by it under Janet division."""

import bisect
from collections.abc import Callable, Iterator, Mapping

from janetlie.field import Element, Poly
from janetlie.field.polynomials import cancelled, lcm, product, quotient
from janetlie.janet.forms import Form, Module, add_terms, times
from janetlie.janet.free_data import Cone, FreeData
from janetlie.janet.ranking import Term
from janetlie.janet.tree import JanetTree, Leaf


class Ancestor:
    """An equation whose leader is no derivative of another leader, with its prolongations."""

    __slots__ = ("is_one_term", "leader", "prolongations", "stamps")

    def __init__(self, form: Form) -> None:
        self.leader = max(form)
        self.is_one_term = len(form) == 1
        self.prolongations = {self.leader: form}
        self.stamps: dict[Term, int] = {}  # the state of the basis for which each is reduced

    @property
    def form(self) -> Form:
        return self.prolongations[self.leader]


class JanetBasis:
    """Equations solved for their leaders. `complete` fills one until it is involutive.

    `divisors` are the polynomials that were taken to be non-zero on the way, and `pivots` the
    leader and its coefficient of each equation in the order of its arrival. With
    `has_unlisted_divisor`, a determinant too large to compute is known only not to be zero.
    `watch` sees every form that a reduction has added to, and may raise to stop the work.

    The leaders of an unknown are kept in order of precedence: the first that divides a term owns
    it. The Janet divisor of the term is a prolongation of that owner, so reduction needs no tree.
    """

    def __init__(self, module: Module, watch: Callable[[Form], None] | None = None) -> None:
        self.module = module
        self.watch = watch
        self.has_unlisted_divisor = False
        self.ancestors: dict[Term, Ancestor] = {}
        self.divisors: list[Poly] = []
        self.pivots: list[tuple[Term, Poly]] = []
        self._leaders: list[list[Term]] = [[] for _ in module.arguments]  # by unknown
        self._trees: dict[int, JanetTree] = {}  # by unknown, grown when needed
        self._owners: dict[Term, Ancestor | None] = {}
        self._owned: list[set[Term]] = [set() for _ in module.arguments]  # its keys, by unknown
        self._stamp = 0

    def insert(self, form: Form) -> list[Form]:
        """Add a reduced equation. Returns those whose leaders it makes reducible; they leave."""
        ranking, leader = self.module.ranking, max(form)
        unknown = ranking.unknown(leader)
        displaced, leaders = [], self._leaders[unknown].copy()
        for term in ranking.derivatives(leader, leaders):
            displaced.append(self.ancestors.pop(term).form)
            leaders.remove(term)
        bisect.insort(leaders, leader, key=ranking.precedence)
        self._leaders[unknown] = leaders
        self.ancestors[leader] = Ancestor(self.module.normalised(form))
        self._trees.pop(unknown, None)
        for term in ranking.derivatives(leader, self._owned[unknown]):
            del self._owners[term]
            self._owned[unknown].remove(term)
        self._stamp += 1
        return displaced

    def copy(self) -> "JanetBasis":
        """The same equations and divisors, in a basis that can grow apart from this one."""
        other = JanetBasis(self.module, self.watch)
        other.ancestors = {t: Ancestor(ancestor.form) for t, ancestor in self.ancestors.items()}
        other.divisors, other.pivots = list(self.divisors), list(self.pivots)
        other.has_unlisted_divisor = self.has_unlisted_divisor
        other._leaders, other._trees = list(self._leaders), dict(self._trees)
        return other

    def tree(self, unknown: int) -> JanetTree:
        if unknown not in self._trees:
            ranking = self.module.ranking
            leaders = [ranking.orders(term) for term in self._leaders[unknown]]
            variables = [v for v in ranking.variables if v in self.module.arguments[unknown]]
            self._trees[unknown] = JanetTree(leaders, variables, len(ranking.variables))
        return self._trees[unknown]

    def owner(self, term: Term) -> Ancestor | None:
        """The ancestor of the Janet divisor of `term`, or None if the term is parametric."""
        if term not in self._owners:
            ranking = self.module.ranking
            unknown = ranking.unknown(term)
            leader = ranking.first_divisor(term, self._leaders[unknown])
            self._owners[term] = None if leader is None else self.ancestors[leader]
            self._owned[unknown].add(term)
        return self._owners[term]

    def ancestors_of(self, unknown: int) -> list[Ancestor]:
        """In order of precedence."""
        return [self.ancestors[leader] for leader in self._leaders[unknown]]

    def is_plainly_zero(self, term: Term) -> bool:
        """Whether `term` is a derivative of an equation of one term."""
        ranking = self.module.ranking
        for leader in self._leaders[ranking.unknown(term)]:
            if self.ancestors[leader].is_one_term and ranking.divides(leader, term):
                return True
        return False

    def prolongation(self, ancestor: Ancestor, term: Term) -> Form:
        """The derivative of `ancestor` whose leader is `term`, its other terms all parametric."""
        if ancestor.is_one_term:
            return {term: self.module.ring.one}
        if ancestor.stamps.get(term) != self._stamp:
            form = ancestor.prolongations.get(term) or self._differentiated(ancestor, term)
            reduced, _ = self._reduce(form, spared=term)
            if reduced is not ancestor.prolongations.get(term):
                ancestor.prolongations[term] = self.module.normalised(reduced)
            ancestor.stamps[term] = self._stamp
            ancestor.is_one_term = len(ancestor.form) == 1
        return ancestor.prolongations[term]

    def _differentiated(self, ancestor: Ancestor, term: Term) -> Form:
        ranking = self.module.ranking
        orders, lowest = ranking.orders(term), ranking.orders(ancestor.leader)
        variables = [v for v in reversed(ranking.variables) if orders[v] > lowest[v]]
        cached = (v for v in variables if term - ranking.steps[v] in ancestor.prolongations)
        variable = next(cached, variables[0])
        parent = self.prolongation(ancestor, term - ranking.steps[variable])
        return self.module.differentiate(parent, variable)

    def reduce(self, form: Form) -> Form:
        """A non-zero multiple of the normal form: only parametric derivatives are left."""
        return self._reduce(form)[0]

    def normal_form(self, values: Mapping[Term, Element]) -> dict[Term, Element]:
        """An expression in terms of the parametric derivatives."""
        form, denominator = self.module.cleared(values)
        reduced, multiplier = self._reduce(form)
        denominator *= multiplier
        return {term: Element(self.module.ring, c, denominator) for term, c in reduced.items()}

    def _reduce(self, form: Form, spared: Term | None = None) -> tuple[Form, Poly]:
        """The normal form times a multiplier, and that multiplier.

        One pass is enough, because the prolongations are themselves reduced.
        """
        ring, owners = self.module.ring, self._owners
        kept: Form = {}
        steps = []
        multiplier = ring.one
        for term, coefficient in form.items():
            ancestor = owners[term] if term in owners else self.owner(term)
            if ancestor is None or term == spared:
                kept[term] = coefficient
            elif not ancestor.is_one_term and len(reducer := self.prolongation(ancestor, term)) > 1:
                top, bottom = -coefficient, reducer[term]
                if not bottom.is_one():
                    top, bottom = cancelled(top, bottom)
                    multiplier = lcm(multiplier, bottom)
                steps.append((term, top, bottom, reducer))
        if not steps:
            return form if len(kept) == len(form) else kept, multiplier
        if not multiplier.is_one():
            kept = dict(times(kept, multiplier))
        for leader, top, bottom, reducer in steps:
            factor = top if bottom == multiplier else product(top, quotient(multiplier, bottom))
            add_terms(kept, times(reducer, factor, without=leader))
        if ring.radicals:
            kept = {term: value for term, c in kept.items() if (value := ring.reduce(c))}
        if self.watch:
            self.watch(kept)
        return kept, multiplier

    def leaves(self) -> Iterator[tuple[Term, Leaf]]:
        for unknown in range(len(self._leaders)):
            for leaf in self.tree(unknown).leaves:
                yield self.module.ranking.term(unknown, leaf.orders), leaf

    def equations(self) -> list[tuple[Form, tuple[int, ...]]]:
        """The minimal, reduced Janet basis by rising leader, with multiplicative variables."""
        return [
            (self.prolongation(owner, term), leaf.multiplicative)
            for term, leaf in sorted(self.leaves(), key=lambda pair: pair[0])
            if (owner := self.owner(term))
        ]

    def essential_equations(self) -> list[Form]:
        """The equations from which the others arise by differentiation, by rising leader."""
        return [self.prolongation(self.ancestors[t], t) for t in sorted(self.ancestors)]

    def free_data(self, unknowns: range | list[int] | None = None) -> FreeData:
        """The parametric derivatives of the given unknowns, or of all."""
        chosen = range(len(self._leaders)) if unknowns is None else unknowns
        cones = (Cone(u, *cone) for u in chosen for cone in self.tree(u).complement)
        return FreeData(tuple(cones), len(self.module.derivations))
