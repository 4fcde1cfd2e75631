"""The solutions of a differential system as a set in jet space, and reduction modulo it.

Each equation is solved for a leader, by pseudo-division where it is not linear in it. A system is
completed with its integrability conditions, so that the remaining derivatives are truly free.
Only the generic case is followed: what is divided by is recorded in `Manifold.nonzero`.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from janetlie.errors import UnsupportedError
from janetlie.field import Field, Poly
from janetlie.field.polynomials import degree_in, gcd_of, slots_among, split
from janetlie.lie.factors import abridged, essential_factors, hides_a_factor
from janetlie.lie.jets import Jets, JetSymbol
from janetlie.problem.functions import RealAbs

JetRanking = Callable[[sp.Symbol], tuple[int, ...]]

# Past these, the search for integrability conditions is given up, and the result says so.
_MOST_CONDITIONS = 60
_LARGEST_PRODUCT = 20_000_000  # terms of a remainder times terms of what reduces it


class HeldLeaderError(Exception):
    """A derivative that must be eliminated occurs inside a function.

    It may have a `value` for all solutions on which nothing in `nonzero` vanishes.
    """

    def __init__(
        self, jet: sp.Symbol, value: sp.Expr | None = None, nonzero: Sequence[sp.Expr] = ()
    ) -> None:
        self.jet, self.value, self.nonzero = jet, value, nonzero


class SearchTooLargeError(Exception):
    """The integrability conditions have outgrown their limits."""


@dataclass(frozen=True, eq=False)
class _Solved:
    """`poly = 0`, read as a polynomial of this degree in the generator of `jet`."""

    jet: sp.Symbol
    slot: int
    degree: int
    initial: Poly
    poly: Poly


class Manifold:
    """One component of the solutions.

    Without a `ranking` it holds a single equation. That has no consequences of its own order or
    below, so any derivative in it can be the leader, and none is eliminated besides.
    Unless it `searches`, it leaves the integrability conditions out.
    """

    def __init__(
        self, field: Field, jets: Jets, ranking: JetRanking | None, searches: bool
    ) -> None:
        self.field, self.jets = field, jets
        self.nonzero: list[Poly] = []
        self.hidden: list[Poly] = []  # factors of consequences; they must be invariant too
        self.is_passive = True
        self.is_empty = False
        self.constraint: Poly | None = None  # a consequence without derivatives, taken not to hold
        self._ranking, self._searches = ranking, searches
        self._largest = math.inf  # bounded only during the search
        self._total = jets.total_derivatives(field)
        self._solved: dict[sp.Symbol, _Solved] = {}
        self._reducers: dict[sp.Symbol, _Solved | None] = {}
        self._compared: set[frozenset[_Solved]] = set()

    def components(self, equations: Sequence[Poly]) -> Iterator[Manifold]:
        """The generic components of the solutions of `equations`, those found empty included."""
        pending = list(equations)
        while not self.is_empty and (pending := pending or self._next_condition()):
            if len(pending) > 1:
                pending.sort(key=self._height, reverse=True)
            (remainder,) = self.reduce([pending.pop()])
            if not remainder:
                continue
            if len(remainder) ** 2 > self._largest:
                raise SearchTooLargeError
            if not (factors := self._essential_factors(remainder)):
                self.is_empty = True
                break
            *others, factor = factors
            for other in others:
                branch = self._copy()
                yield from branch.components([*pending, *branch._insert(other, is_factor=True)])
            pending += self._insert(factor, is_factor=bool(others))
        self.is_empty = self.is_empty or bool(self._ranking and not self.avoids(self.nonzero))
        self._largest = math.inf
        yield self

    def contains(self, other: Manifold) -> bool:
        """Whether `other` is shown to lie in this component."""
        return all(
            not other.reduce([solved.poly])[0]
            and other.reduce([solved.initial])[0]
            and other.reduce([solved.poly.derivative(solved.slot)])[0]
            for solved in self._solved.values()
        )

    @property
    def has_separate_branches(self) -> bool:
        """Whether an equation is irreducible only because its factors would need roots."""
        for solved in (solved for solved in self._solved.values() if solved.degree > 1):
            slots = self.field.ring.slots_depending_on(self.jets.occurring(self.field, solved.poly))
            slots = [slot for slot in slots if solved.poly.derivative(slot)]
            degrees = {sum(powers) for powers in split(solved.poly, slots)}
            if len(slots) == 1 or (len(slots), len(degrees)) == (2, 1):
                return True
        return False

    @property
    def solves_for_a_root(self) -> bool:
        """Whether a leader is replaced by its root, whose sign is then not looked at."""
        generators = self.field.ring.generators
        return any(generators[solved.slot].expr != jet for jet, solved in self._solved.items())

    def only_real_branch(self) -> sp.Expr | None:
        """A single equation such as `y_x^3 = y`, solved for its leader, if one branch is real."""
        if self._ranking or not self.has_separate_branches:
            return None
        (solved,) = self._solved.values()
        leader = self.field.ring.generators[solved.slot]
        rest = solved.initial * leader.poly**solved.degree - solved.poly
        base, root = leader.expr.as_base_exp()
        if rest.derivative(solved.slot) or (root == 1 and solved.degree % 2 == 0):
            return None
        power = self.field.factored(self.field.element(rest, solved.initial))
        if root == 1:
            return base - power * RealAbs(power) ** (sp.Rational(1, solved.degree) - 1)
        return base - power ** (1 / (root * solved.degree))

    @property
    def equations(self) -> list[Poly]:
        return [solved.poly for solved in self._solved.values()]

    def misses_a_factor(self, nonzero: Sequence[Poly]) -> bool:
        """Whether a single equation has another component, on which none of `nonzero` vanishes."""
        return not self._ranking and any(
            hides_a_factor(self.field, self.jets, solved.poly, solved.slot, nonzero)
            for solved in self._solved.values()
        )

    def eliminates(self, jet: sp.Symbol) -> bool:
        return self._reducer(jet) is not None

    def _copy(self) -> Manifold:
        other = Manifold(self.field, self.jets, self._ranking, self._searches)
        other.nonzero, other.hidden = list(self.nonzero), list(self.hidden)
        other._largest = self._largest
        other._solved, other._compared = dict(self._solved), set(self._compared)
        return other

    def _height(self, poly: Poly) -> tuple[tuple[int, ...], int]:
        rank = self._ranking or (lambda jet: ())
        return max(map(rank, self.jets.occurring(self.field, poly)), default=()), len(poly)

    def _essential_factors(self, poly: Poly) -> list[Poly]:
        factors = essential_factors(self.field, self.jets, poly, self.nonzero)
        new = [factor for factor in factors.dropped if factor not in self.nonzero]
        support = self.field.ring.support(poly) if new else frozenset()
        if support.intersection(self.jets.dependent) and support.isdisjoint(self.jets.proper):
            self.constraint = poly
        self.nonzero += new
        if factors.is_repeated:
            self.hidden.append(sp.prod(factors.kept))
        return factors.kept

    def _insert(self, poly: Poly, is_factor: bool) -> list[Poly]:
        """Solve an equation for its leader. Returns the equations that must be looked at again."""
        solved = self._solve_for(self._leader(poly), poly)
        slope = poly.derivative(solved.slot)
        self.nonzero += [solved.initial, *([slope] if solved.degree > 1 else [])]
        # Where two factors vanish together, the invariance of their product says nothing.
        if is_factor and self._ranking:
            self.hidden.append(poly)
        displaced = [
            jet
            for jet, other in self._solved.items()
            if any(
                self.jets.is_derivative_of(affected, solved.jet)
                for affected in (
                    self.jets.occurring(self.field, other.poly) if other.degree > 1 else [jet]
                )
            )
        ]
        returning = [self._solved.pop(jet).poly for jet in displaced]
        self._solved[solved.jet] = solved
        self._reducers.clear()
        if self._ranking:
            # From the lowest up, so that no equation is used after its initial has vanished.
            ascending = (self._solved[jet] for jet in sorted(self._solved, key=self._ranking))
            self.is_empty = not all(self.reduce([other.initial])[0] for other in ascending)
        return returning

    def _leader(self, poly: Poly) -> sp.Symbol:
        if self._ranking:
            jet = max(self.jets.occurring(self.field, poly), key=self._ranking)
        else:
            efforts = solving_efforts(self.field, self.jets, poly)
            jet = min(efforts, key=lambda jet: (*efforts[jet], -self.jets.order(jet)))
        if jet in held_symbols(self.field, poly):
            raise HeldLeaderError(jet)
        return jet

    def _solve_for(self, jet: sp.Symbol, poly: Poly) -> _Solved:
        slot = self.field.slot(jet)
        degree = degree_in(poly, slot)
        return _Solved(
            jet, slot, degree, poly // self.field.ring.generators[slot].poly ** degree, poly
        )

    def _next_condition(self) -> list[Poly]:
        """The lowest pair of cross derivatives that has not been compared yet, if there is one."""
        if not (pair := self._lowest_pair()):
            return []
        if not self._searches:
            self.is_passive = False
            return []
        if len(self._solved) > _MOST_CONDITIONS + len(self.jets.functions) * len(self._total):
            raise SearchTooLargeError
        self._largest = _LARGEST_PRODUCT
        self._compared.add(frozenset(pair))
        return [self._prolonged(solved, self._common_derivative(*pair)) for solved in pair]

    def _lowest_pair(self) -> tuple[_Solved, _Solved] | None:
        """Two equations for one function whose cross derivatives have not been compared."""
        ranking, places = self._ranking, self.jets.places
        pairs = [
            (first, second)
            for first, second in itertools.combinations(self._solved.values(), 2)
            if places[first.jet][0] == places[second.jet][0]
            and frozenset((first, second)) not in self._compared
            and not self._is_chained(first, second)
        ]
        if ranking is None or not pairs:
            return None
        return min(pairs, key=lambda pair: ranking(self._common_derivative(*pair)))

    def _is_chained(self, first: _Solved, second: _Solved) -> bool:
        """The chain criterion: the condition follows from two lower ones with a third equation."""
        common = self._common_derivative(first, second)
        return any(
            self.jets.is_derivative_of(common, jet)
            and all(self._common_derivative(third, end) != common for end in (first, second))
            for jet, third in self._solved.items()
        )

    def _common_derivative(self, first: _Solved, second: _Solved) -> sp.Symbol:
        function, orders = self.jets.places[first.jet]
        return self.jets.symbol(function, tuple(map(max, orders, self.jets.places[second.jet][1])))

    def _prolonged(self, solved: _Solved, jet: sp.Symbol) -> Poly:
        poly = (self._reducer(solved.jet) or solved).poly
        for variable in self._path(solved.jet, jet):
            poly = self._total[variable].scaled([poly])[0][0]
        return poly

    def _path(self, low: sp.Symbol, high: sp.Symbol) -> list[int]:
        gaps = map(int.__sub__, self.jets.places[high][1], self.jets.places[low][1])
        return [variable for variable, gap in enumerate(gaps) for _ in range(gap)]

    def avoids(self, divisors: Sequence[Poly]) -> bool:
        """False if one of them vanishes on the whole component."""
        if not all(self.reduce([poly])[0] for poly in divisors):
            return False
        for poly in divisors:
            if not self.norm(poly):
                raise UnsupportedError(
                    f"{abridged(self.field, poly)}, by which the system had to be divided, "
                    "vanishes on some of its solutions; say by a further equation which are meant"
                )
        return True

    def norm(self, poly: Poly) -> Poly:
        """A polynomial in the free jets that is zero if `poly` vanishes on a part of this set."""
        (remainder,) = self.reduce([poly])
        nonlinear = (solved for solved in self._solved.values() if solved.degree > 1)
        for solved in sorted(nonlinear, key=lambda s: self._height(s.poly)[0], reverse=True):
            if remainder and degree_in(remainder, solved.slot) > 0:
                resultant = remainder.resultant(solved.poly, solved.slot)
                (remainder,) = self.reduce([self.field.ring.reduce(resultant)])
        return remainder

    def reduce(self, polys: list[Poly]) -> list[Poly]:
        """The remainders of `polys`, all multiplied by one factor that does not vanish."""
        generators = self.field.ring.generators
        while True:
            present = [generators[slot] for slot in slots_among(polys)]
            reducible = [
                solved
                for generator in present
                if isinstance(generator.symbol, JetSymbol)
                and (solved := self._reducer(generator.symbol))
                and (solved.degree == 1 or any(p // generator.poly**solved.degree for p in polys))
            ]
            if not reducible:
                break
            if self._ranking:
                ranks = {solved: self._ranking(solved.jet) for solved in reducible}
                reducible.sort(key=ranks.__getitem__, reverse=True)
            for solved in reducible:
                polys = self._pseudo_remainders(polys, solved)
        held = {jet for g in present if g.symbol is None for jet in g.support}
        for jet in sorted(held, key=lambda jet: jet.name):
            if isinstance(jet, JetSymbol) and (solved := self._reducer(jet)):
                raise self._obstacle(solved)
        return polys

    def _pseudo_remainders(self, polys: list[Poly], solved: _Solved) -> list[Poly]:
        ring = self.field.ring
        leader = ring.generators[solved.slot].poly
        polys = list(polys)
        affected = [k for k, poly in enumerate(polys) if poly.derivative(solved.slot)]
        highest = solved.degree
        while any(polys[k] // leader ** (highest + 1) for k in affected):
            highest += 1
        for degree in range(highest, solved.degree - 1, -1):
            if sum(map(len, polys)) * len(solved.poly) > self._largest:
                raise SearchTooLargeError
            power = leader**degree
            tops = {k: top for k in affected if (top := polys[k] // power)}
            shared = gcd_of([solved.initial, *tops.values()])
            if not (scale := solved.initial / shared).is_one():
                polys = [ring.reduce(poly * scale) for poly in polys]
            multiple = solved.poly * leader ** (degree - solved.degree)
            for k, top in tops.items():
                polys[k] = ring.reduce(polys[k] - top / shared * multiple)
        return polys

    def _reducer(self, jet: sp.Symbol) -> _Solved | None:
        """The equation, or derivative of an equation, that eliminates `jet`, itself reduced."""
        own = self._solved.get(jet)
        if self._ranking is None or (own and own.degree > 1):
            return own
        if jet not in self._reducers:
            self._reducers[jet] = None  # so that it is spared while its own reducer is reduced
            source = next((s for s in self._solved if self.jets.is_derivative_of(jet, s)), None)
            if source is not None:
                poly = own.poly if own else self._differentiated(source, jet)
                solved = self._solve_for(jet, self.reduce([poly])[0])
                content = solved.initial.gcd(solved.poly)
                self._reducers[jet] = self._solve_for(jet, solved.poly / content)
        return self._reducers[jet]

    def _differentiated(self, source: sp.Symbol, jet: sp.Symbol) -> Poly:
        """The equation for `jet`, from the one for the derivative just below it."""
        variable = self._path(source, jet)[0]
        lower = self._reducer(self.jets.shifted(jet, variable, -1)) or self._solved[source]
        return self._total[variable].scaled([lower.poly])[0][0]

    def _obstacle(self, solved: _Solved) -> HeldLeaderError:
        field, leader = self.field, self.field.ring.generators[solved.slot]
        if solved.degree > 1 or leader.expr != solved.jet or self.hidden:
            return HeldLeaderError(solved.jet)
        value = field.element(solved.initial * leader.poly - solved.poly, solved.initial)
        nonzero = list(map(field.expanded, self.nonzero))
        return HeldLeaderError(solved.jet, field.expanded(value), nonzero)


def held_symbols(field: Field, poly: Poly) -> set[sp.Symbol]:
    """The symbols that occur inside a function in `poly`."""
    return {s for g in field.ring.generators_of(poly) if g.symbol is None for s in g.support}


def solving_efforts(field: Field, jets: Jets, poly: Poly) -> dict[sp.Symbol, tuple[int, ...]]:
    """For each jet in `poly`, how awkward it is to solve for it: the less, the better."""
    degrees, held = poly.degrees(), held_symbols(field, poly)
    efforts: dict[sp.Symbol, tuple[int, ...]] = {}
    for jet in jets.occurring(field, poly):
        slot = field.slot(jet)
        initial = poly // field.ring.generators[slot].poly ** degrees[slot]
        height = int(initial.total_degree())
        in_initial = len(jets.occurring(field, initial)) if height else 0
        efforts[jet] = jet in held, int(degrees[slot]) - 1, in_initial, len(initial) - 1, height
    return efforts
