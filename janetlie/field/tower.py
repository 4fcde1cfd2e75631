"""The tower of generators: symbols, roots, logarithms, exponentials, sines and opaque functions.

Arguments are taken apart until the pieces are independent: exponents into their terms, radicands
and arguments of logarithms into coprime positive bases. `independence` proves that this succeeded.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from janetlie.errors import LimitError
from janetlie.field.element import Element, common_denominator
from janetlie.field.plan import Plan, PlanChangedError
from janetlie.field.polynomials import (
    Poly,
    divide_out,
    positive,
    rational_division,
    single_terms,
    slots_of,
)
from janetlie.field.ring import Generator, Radical, Ring
from janetlie.field.sparse import sparse_terms

_HIGHEST_MULTIPLE_ANGLE = 500


@dataclass(frozen=True, eq=False)
class Base:
    """A positive quantity that is not taken apart further: a prime, a generator, a polynomial."""

    expr: sp.Expr
    value: Element


Powers = list[tuple[Base, sp.Rational]]


class Tower:
    """Makes the generators of one ring, each once."""

    def __init__(self, size: int, plan: Plan, convert: Callable[[sp.Expr], Element]) -> None:
        self.ring = Ring(size)
        self.plan = plan
        self.bases: dict[sp.Expr, Base] = {}
        # The logarithms of the transcendental generators' exponentials, by "real" and "angle".
        self.exponents: dict[str, list[tuple[Generator, Element]]] = {"real": [], "angle": []}
        self._convert = convert
        self._known: dict[Hashable, Generator] = {}
        self._coprime: list[Poly] = []
        self._powers_of: dict[int, Powers] = {}
        self._logarithm_of: dict[int, Base] = {}
        self._exponent_of: dict[int, Element] = {}
        self._cosines: list[tuple[Generator, Poly]] = []

    def polynomial(self, poly: Poly) -> Element:
        return Element(self.ring, poly)

    def rational(self, number: sp.Rational) -> Element:
        constant = self.ring.context.constant
        return Element(self.ring, constant(int(number.p)), constant(int(number.q)))

    def expression(self, poly: Poly) -> sp.Expr:
        """`poly` in SymPy, expanded."""
        generators = self.ring.generators
        terms = []
        for number, monomial in sparse_terms(poly):
            factors = [
                generators[s].expr ** n if n > 1 else generators[s].expr for s, n in monomial
            ]
            factors = factors if number == 1 else [sp.Integer(number), *factors]
            terms.append(factors[0] if len(factors) == 1 else sp.Mul(*factors))
        return terms[0] if len(terms) == 1 else sp.Add(*terms)

    def quotient(self, element: Element) -> sp.Expr:
        top = self.expression(element.numerator)
        return top if element.denominator.is_one() else top / self.expression(element.denominator)

    def symbol(self, symbol: sp.Symbol) -> Generator:
        """A symbol under a root is written as a power of that root, which needs no relation."""
        if symbol not in self._known:
            roots = self.plan.roots
            is_negative = not all(base.is_Symbol for base in roots) and -symbol in roots
            base = -symbol if is_negative else symbol
            degree = roots.get(base, 1)
            expr = base if degree == 1 else base ** sp.Rational(1, degree)
            generator = self.ring.new_generator(expr, [symbol])
            value = generator.poly**degree
            generator.symbol, generator.symbol_value = symbol, -value if is_negative else value
            self._known[symbol] = generator
        return self._known[symbol]

    def function(
        self,
        key: Hashable,
        expr: Callable[[], sp.Expr],
        arguments: Sequence[Element],
        partial: Callable[[int], Element] | None,
    ) -> Generator:
        """The generator known by `key`, made with these derivatives if it is new."""
        if key not in self._known:
            polys = [p for a in arguments for p in (a.numerator, a.denominator)]
            support = frozenset().union(*(self.ring.support(p) for p in polys))
            generator = self._known[key] = self.ring.new_generator(expr(), support)
            generator.arguments, generator.partial = tuple(arguments), partial
        return self._known[key]

    def zero_of(self, coefficients: Sequence[Element], expr: sp.Expr) -> Element:
        """The zero called `expr` of an irreducible polynomial, given from its lowest power up."""
        *lower, top = coefficients
        if len(lower) == 1:
            return -lower[0] / top
        # A multiple of the zero has a monic relation, which is what the ring can reduce by.
        numerators, scale = common_denominator(self.ring, (value / top for value in lower))
        degree = len(lower)
        monic = [part * scale ** (degree - 1 - power) for power, part in enumerate(numerators)]

        def partial(power: int) -> Element:
            slope = self.polynomial(radical.relation.derivative(root.slot))
            return -self.polynomial(root.poly**power) / slope

        arguments = [self.polynomial(part) for part in monic]
        root = self.function(
            ("zero", expr), lambda: self.expression(scale) * expr, arguments, partial
        )
        radicand = -sum((c * root.poly**power for power, c in enumerate(monic)), self.ring.zero)
        radical = Radical(root, degree, radicand, is_imposed=True)
        self.ring.declare_radical(radical)
        return Element(self.ring, root.poly, scale)

    def note_exponent(self, kind: str, generator: Generator, exponent: Element) -> None:
        if all(generator is not known for known, _ in self.exponents[kind]):
            self.exponents[kind].append((generator, exponent))

    # Positive bases

    def factorise(self, element: Element) -> Powers:
        """The absolute value of a non-zero element as a product of powers of bases."""
        below = [(base, -power) for base, power in self._factorise(element.denominator)]
        return [*self._factorise(element.numerator), *below]

    def _factorise(self, poly: Poly) -> Iterator[tuple[Base, sp.Rational]]:
        for cosine, square in self._cosines:
            poly, power = divide_out(poly, square)
            if power:
                yield self._base(cosine.poly), sp.Integer(2 * power)
        monomial = poly.term_content()
        for prime, power in sp.factorint(int(monomial.leading_coefficient())).items():
            yield self._base(self.ring.one * int(prime)), sp.Integer(power)
        for generator in self.ring.generators_of(monomial):
            power = int(monomial.degrees()[generator.slot])
            yield from ((b, p * power) for b, p in self._generator_as_powers(generator))
        for factor, power in (poly / monomial).factor_squarefree()[1]:
            yield from (
                (self._base(p), sp.Integer(int(power))) for p in self._coprime_parts(factor)
            )

    def _generator_as_powers(self, generator: Generator) -> Powers:
        if generator.symbol_value is not None:
            degree = int(generator.symbol_value.total_degree())
            return [(self._base(generator.symbol_value), sp.Rational(1, degree))]
        return self._powers_of.get(generator.slot) or [(self._base(generator.poly), sp.S.One)]

    def _coprime_parts(self, squarefree: Poly) -> list[Poly]:
        parts = [squarefree]
        for shared in self.plan.shared_factors:
            if shared.free_symbols <= self.ring.support(squarefree):
                factor = self._convert(shared).numerator
                parts = [p for part in parts for p in (part.gcd(factor), part / part.gcd(factor))]
        parts = [positive(part) for part in parts if not part.is_constant()]
        for part in parts:
            for known in self._coprime:
                if part != known and not part.gcd(known).is_constant():
                    self.plan.shared_factors.append(self.expression(part.gcd(known)))
                    raise PlanChangedError(self.plan)
            self._coprime.append(part)
        return parts

    def _base(self, poly: Poly) -> Base:
        expr = self.expression(poly)
        if self.plan.region.sign(expr) < 0:
            poly, expr = -poly, self.expression(-poly)
        return self.bases.setdefault(expr, Base(expr, self.polynomial(poly)))

    def _exponent(self, base: Base) -> Element | None:
        """The logarithm of a base that is itself an exponential."""
        slots = slots_of(base.value.numerator)
        is_generator = len(slots) == 1 and len(base.value.numerator) == 1
        return self._exponent_of.get(slots[0]) if is_generator else None

    # Roots, logarithms, exponentials

    def root(self, base: Base, power: sp.Rational) -> Element:
        """`base ** power`."""
        if power.q == 1:
            return base.value ** int(power)
        if exponent := self._exponent(base):
            return self.exponential(exponent * self.rational(power))
        symbol = base.expr if base.expr.is_Symbol else -base.expr
        degree = self.plan.roots.get(base.expr, 1)
        if degree % power.q:
            in_use = symbol in self._known or ("root", base.expr) in self._known
            degree = self.plan.roots[base.expr] = math.lcm(degree, power.q)
            if in_use:
                raise PlanChangedError(self.plan)
        generator = self.symbol(symbol) if symbol in self._known else self._radical(base, degree)
        whole, part = divmod(int(power * degree), degree)
        return base.value**whole * self.polynomial(generator.poly**part)

    def _radical(self, base: Base, degree: int) -> Generator:
        is_new = ("root", base.expr) not in self._known
        root: Generator = self.function(
            ("root", base.expr),
            lambda: base.expr ** sp.Rational(1, degree),
            [base.value],
            lambda _: self.polynomial(root.poly) / (base.value * degree),
        )
        if is_new:
            self.ring.declare_radical(Radical(root, degree, base.value.numerator))
            self._powers_of[root.slot] = [(base, sp.Rational(1, degree))]
        return root

    def logarithm(self, base: Base) -> Element:
        if exponent := self._exponent(base):
            return exponent
        generator = self.function(
            ("log", base.expr),
            lambda: sp.log(base.expr, evaluate=False),
            [base.value],
            lambda _: base.value.inverse(),
        )
        self._logarithm_of[generator.slot] = base
        self.note_exponent("real", generator, self.polynomial(generator.poly))
        return self.polynomial(generator.poly)

    def exponential(self, exponent: Element) -> Element:
        product = self.polynomial(self.ring.one)
        for multiple, monomial in self._terms(exponent):
            base, power = self._as_logarithm(monomial)
            if base is not None and power.is_rational:
                product *= self.root(base, multiple)
            else:
                unit = self._unit("exp", monomial, multiple)
                generator = self._exponential(monomial * self.rational(unit))
                product *= self.polynomial(generator.poly) ** int(multiple / unit)
        return product

    def _exponential(self, exponent: Element) -> Generator:
        def expr() -> sp.Expr:
            base, power = self._as_logarithm(exponent)
            return (sp.E if base is None else base.expr) ** self.quotient(power)

        generator: Generator = self.function(
            ("exp", exponent), expr, [exponent], lambda _: self.polynomial(generator.poly)
        )
        self._exponent_of[generator.slot] = exponent
        self.note_exponent("real", generator, exponent)
        return generator

    def _as_logarithm(self, monomial: Element) -> tuple[Base | None, Element]:
        """`monomial` as a multiple of the logarithm of a base; None stands for Euler's number."""
        degrees = monomial.numerator.degrees()
        for slot in slots_of(monomial.numerator):
            if slot in self._logarithm_of and degrees[slot] == 1:
                logarithm = self.polynomial(self.ring.generators[slot].poly)
                return self._logarithm_of[slot], monomial / logarithm
        return None, monomial

    # Sines and cosines

    def sine_and_cosine(self, angle: Element) -> tuple[Element, Element]:
        sine, cosine = self.polynomial(self.ring.zero), self.polynomial(self.ring.one)
        for multiple, monomial in self._terms(angle):
            count, s, c = self._elementary_turn(multiple, monomial)
            if abs(count) > _HIGHEST_MULTIPLE_ANGLE:
                raise LimitError(
                    f"an angle is {abs(count)} times another; "
                    f"the limit is {_HIGHEST_MULTIPLE_ANGLE}"
                )
            s = -s if count < 0 else s
            for _ in range(abs(count)):
                sine, cosine = sine * c + cosine * s, cosine * c - sine * s
        return sine, cosine

    def _elementary_turn(
        self, multiple: sp.Rational, monomial: Element
    ) -> tuple[int, Element, Element]:
        """The angle `multiple * monomial` as a count of turns, with one turn's sine and cosine."""
        if self.quotient(monomial) == sp.pi:
            exact = sp.sin(multiple * sp.pi), sp.cos(multiple * sp.pi)
            if not any(value.has(sp.sin, sp.cos) for value in exact):
                return 1, self._convert(exact[0]), self._convert(exact[1])
        unit = self._unit("sin", monomial, multiple)
        angle = monomial * self.rational(unit)
        is_new = ("cos", angle) not in self._known
        sine: Generator = self.function(
            ("sin", angle),
            lambda: sp.sin(self.quotient(angle)),
            [angle],
            lambda _: self.polynomial(cosine.poly),
        )
        cosine: Generator = self.function(
            ("cos", angle),
            lambda: sp.cos(self.quotient(angle)),
            [angle],
            lambda _: self.polynomial(-sine.poly),
        )
        if is_new:
            self.ring.declare_radical(Radical(cosine, 2, 1 - sine.poly**2))
            self._cosines.append((cosine, 1 - sine.poly**2))
            self.note_exponent("angle", sine, angle)
        return int(multiple / unit), self.polynomial(sine.poly), self.polynomial(cosine.poly)

    def _terms(self, element: Element) -> Iterator[tuple[sp.Rational, Element]]:
        """`element` as a sum of rational multiples of monomials over primitive denominators."""
        parts = [element]
        if len(element.denominator) > 1:
            quotient, scale = rational_division(element.numerator, element.denominator)
            whole = self.polynomial(quotient) / scale
            parts = [whole, element - whole]
        for part in parts:
            content, denominator = part.denominator.primitive()
            for term in single_terms(part.numerator):
                coefficient = term.leading_coefficient()
                monomial = Element(self.ring, term / coefficient, denominator)
                yield sp.Rational(int(coefficient), int(content)), monomial

    def _unit(self, kind: str, monomial: Element, multiple: sp.Rational) -> sp.Rational:
        key = (kind, self.quotient(monomial))
        unit = self.plan.units.setdefault(key, abs(multiple))
        if (multiple / unit).q != 1:
            self.plan.units[key] = unit / (multiple / unit).q
            raise PlanChangedError(self.plan)
        return unit
