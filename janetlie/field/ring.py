"""The polynomial ring of a field: its generators and the algebraic relations among them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, ParamSpec, TypeVar

import sympy as sp
from flint import fmpz_mpoly_ctx

from janetlie.errors import LimitError, UnsupportedError
from janetlie.field.budget import check_budget
from janetlie.field.polynomials import Poly, coefficients_in, degree_in, slots_of

if TYPE_CHECKING:
    from janetlie.field.element import Element

MOST_GENERATORS = 20_000
_EXPONENTS_PER_WORD = 8  # so filling the last word costs nothing, and rings share contexts

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# How many times the usual number of spare generators a new ring gets. It changes no result.
room: ContextVar[int] = ContextVar("room", default=1)


class RingFullError(Exception):
    """A ring has no slot left. A FLINT context cannot grow, so the work starts again."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring


def with_room(work: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Repeat `work`, which must build its own fields, with larger ones until they suffice."""

    @functools.wraps(work)
    def repeated(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        factor = room.get()
        while True:
            token = room.set(factor)
            try:
                return work(*args, **kwargs)
            except RingFullError:
                factor *= 3
                if factor > MOST_GENERATORS:
                    raise LimitError("the computation needs too many derivatives") from None
            finally:
                room.reset(token)

    return repeated


@dataclass(eq=False)
class Generator:
    """A symbol, a root of a symbol, or a function of earlier generators.

    A function's differential is the sum of `partial(k) * d arguments[k]`. The partial derivatives
    are made on demand, because those of an arbitrary function are new generators.
    """

    expr: sp.Expr
    slot: int
    poly: Poly
    support: frozenset[sp.Symbol]
    symbol: sp.Symbol | None = None
    symbol_value: Poly | None = None  # the symbol is plus or minus a power of this generator
    arguments: tuple[Element, ...] = ()
    partial: Callable[[int], Element] | None = None


@dataclass(frozen=True)
class Radical:
    """The relation `generator ** degree == radicand`.

    For the root of a constraint, the radicand may hold lower powers of the generator itself.
    """

    generator: Generator
    degree: int
    radicand: Poly
    is_imposed: bool = False

    @property
    def relation(self) -> Poly:
        return self.generator.poly**self.degree - self.radicand

    def traces(self) -> list[Poly]:
        """The sums over all conjugates of the powers below the degree, by Newton's identities."""
        coefficients = coefficients_in(self.relation, self.generator.slot)[::-1]
        sums = [coefficients[0] * self.degree]
        for power in range(1, self.degree):
            earlier = (coefficients[k] * sums[power - k] for k in range(1, power))
            sums.append(-sum(earlier, coefficients[power] * power))
        return sums


class Ring:
    """Integer polynomials in some generators, reduced modulo the relations of the radicals."""

    def __init__(self, size: int) -> None:
        if size > MOST_GENERATORS:
            raise LimitError(f"the problem needs more than {MOST_GENERATORS} symbols")
        self.size = size + -size % _EXPONENTS_PER_WORD
        self.context = _context(self.size)
        self.zero = self.context.constant(0)
        self.one = self.context.constant(1)
        self.generators: dict[int, Generator] = {}
        self.radicals: list[Radical] = []
        self._relations: list[Poly] = []
        # FLINT is slow to tell what occurs in a polynomial, and one is often asked about in a row.
        self._last_read: tuple[Poly, Sequence[Generator]] = self.zero, ()

    def new_generator(self, expr: sp.Expr, support: Iterable[sp.Symbol]) -> Generator:
        # Later generators get the more significant slots, so that a radical leads its relation.
        slot = self.size - 1 - len(self.generators)
        if slot < 0:
            raise RingFullError(self)
        self.generators[slot] = Generator(expr, slot, self.context.gen(slot), frozenset(support))
        return self.generators[slot]

    def declare_radical(self, radical: Radical) -> None:
        self.radicals.append(radical)
        self._relations.insert(0, radical.relation)

    def monomial(self, slots: Iterable[int], exponents: Iterable[int]) -> Poly:
        powers = zip(slots, exponents, strict=True)
        return prod((self.generators[slot].poly ** n for slot, n in powers if n), start=self.one)

    def generators_of(self, poly: Poly) -> Sequence[Generator]:
        known, generators = self._last_read
        if poly != known:
            generators = [self.generators[slot] for slot in slots_of(poly)]
            self._last_read = poly, generators
        return generators

    def support(self, poly: Poly) -> frozenset[sp.Symbol]:
        """The symbols on which `poly` depends."""
        return frozenset().union(*[generator.support for generator in self.generators_of(poly)])

    def slots_depending_on(self, symbols: Iterable[sp.Symbol]) -> list[int]:
        wanted = set(symbols)
        return [slot for slot, generator in self.generators.items() if generator.support & wanted]

    def reduce(self, poly: Poly) -> Poly:
        """The normal form of a product: every radical stays below its degree."""
        check_budget(len(poly))
        for relation in self._relations:
            poly %= relation
        return poly

    def rationaliser(self, poly: Poly) -> Poly:
        """A factor whose product with the non-zero `poly` is free of radicals."""
        factor = self.one
        for radical in reversed(self.radicals):
            if degree_in(poly, radical.generator.slot) > 0:
                conjugates = self._conjugates(poly, radical)
                factor, poly = self.reduce(factor * conjugates), self.reduce(poly * conjugates)
                if not poly:
                    raise UnsupportedError(
                        f"{radical.generator.expr} is related to the other roots in a way that "
                        "janetlie cannot represent"
                    )
        return factor

    def _conjugates(self, poly: Poly, radical: Radical) -> Poly:
        """A multiple of the product of the other conjugates, by Faddeev and LeVerrier's rule."""
        root, degree = radical.generator, radical.degree
        powers = [power for power, c in enumerate(coefficients_in(poly, root.slot)) if c]
        if len(powers) == 1 and not radical.is_imposed:
            return root.poly ** (degree - powers[0])
        adjugate, traces = self.one, radical.traces()
        for step in range(1, degree):
            product = self.reduce(poly * adjugate)
            parts = zip(coefficients_in(product, root.slot), traces, strict=False)
            trace = self.reduce(sum((part * trace for part, trace in parts), self.zero))
            adjugate = (step * product - trace).primitive()[1]
        return adjugate


@functools.cache
def _context(size: int) -> fmpz_mpoly_ctx:
    return fmpz_mpoly_ctx.get(("g", size), "lex")
