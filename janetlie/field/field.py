"""The field as the rest of janetlie sees it, and maps between fields."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.field.conversion import Converter
from janetlie.field.derivation import Derivation
from janetlie.field.element import Element, common_denominator
from janetlie.field.independence import check_independence
from janetlie.field.plan import Plan, PlanChangedError
from janetlie.field.polynomials import Poly, divide_out, irreducible_factors, slots_of, split
from janetlie.field.region import Region
from janetlie.field.ring import Generator, RingFullError, room
from janetlie.problem.functions import substitute

_Result = TypeVar("_Result")
_Key = TypeVar("_Key")

_SPARE_PER_ARGUMENT = 8  # slots for the derivatives of an arbitrary function


class Field:
    """A differential field. Build one with `Field.of` or `Field.run`."""

    def __init__(self, size: int, plan: Plan, strict: bool) -> None:
        self._converter = Converter(size, plan, strict)
        self._tower = self._converter.tower
        self._partials: dict[sp.Symbol, Derivation] = {}
        self.strict = strict
        self.ring = self._tower.ring
        self.zero = Element(self.ring, self.ring.zero)
        self.one = Element(self.ring, self.ring.one)

    @staticmethod
    def of(
        exprs: Iterable[sp.Expr],
        *,
        positive: Iterable[sp.Expr] = (),
        strict: bool = True,
    ) -> Field:
        """The field that holds `exprs`, in a region where the expressions `positive` are so.

        If it is `strict`, its zero test is exact.
        """
        return Field._holding(list(exprs), Plan(Region(positive)), strict)

    @staticmethod
    def run(
        work: Callable[[Field], _Result], size: int, positive: Iterable[sp.Expr] = ()
    ) -> _Result:
        """The result of `work` in a strict field to which it may add any expression."""
        return Field._settled(work, size, Plan(Region(positive)), strict=True)

    def related(self, exprs: Iterable[sp.Expr], strict: bool | None = None) -> Field:
        """The field that holds `exprs`, with the same region and generators at least as fine."""
        strict = self.strict if strict is None else strict
        return Field._holding(list(exprs), self._related_plan(), strict)

    def placed(self, symbol: sp.Symbol, expr: sp.Expr) -> Field:
        """An empty related field, in whose region the new coordinate `symbol` stands for `expr`."""
        plan = self._related_plan()
        plan.region.place(symbol, expr)
        return Field._holding([], plan, self.strict)

    def _related_plan(self) -> Plan:
        plan = self._tower.plan.copy()
        for expr in self.taken_positive:
            plan.region.require(expr)
        return plan

    def extended(self, exprs: Iterable[sp.Expr], strict: bool | None = None) -> FieldMap:
        """The embedding into a field that also holds `exprs`."""
        return FieldMap(self, self.related([*self.generators, *exprs], strict))

    @staticmethod
    def _holding(exprs: list[sp.Expr], plan: Plan, strict: bool) -> Field:
        def convert_all(field: Field) -> Field:
            for expr in exprs:
                field(expr)
            if len(field.ring.generators) + spare > field.ring.size:
                raise RingFullError(field.ring)
            return field

        atoms = {expr for expr in exprs if expr.is_Symbol}
        atoms.update(*(expr.atoms(sp.Symbol, sp.Function) for expr in exprs if expr.args))
        arguments = sum(len(atom.args) ** 2 for atom in atoms if isinstance(atom, AppliedUndef))
        spare = _SPARE_PER_ARGUMENT * (max(arguments, 1) * room.get() - (not arguments))
        return Field._settled(convert_all, len(atoms) + spare + 1, plan, strict)

    @staticmethod
    def _settled(work: Callable[[Field], _Result], size: int, plan: Plan, strict: bool) -> _Result:
        while True:
            field = Field(size, plan, strict)
            try:
                result = work(field)
                if strict:
                    check_independence(field._tower)
                return result
            except PlanChangedError as change:
                if change.plan is not plan:
                    raise
            except RingFullError as full:
                if full.ring is not field.ring:
                    raise
                size += size // 2 + 4

    def __call__(self, expr: sp.Expr) -> Element:
        """An expression that the field was built to hold, or a rational function of such."""
        return self._converter(expr)

    def read_through(self, rename: Callable[[sp.Expr], sp.Expr]) -> None:
        """From now on, each undefined function stands for what `rename` makes of it.

        That spares SymPy the slow work of building the expressions around them again.
        """
        self._converter.rename = rename

    def element(self, numerator: Poly, denominator: Poly | None = None) -> Element:
        element = Element(self.ring, numerator)
        return element if denominator is None else element / Element(self.ring, denominator)

    @property
    def generators(self) -> list[sp.Expr]:
        return [generator.expr for generator in self.ring.generators.values()]

    @property
    def taken_positive(self) -> list[sp.Expr]:
        """The signs that roots, logarithms and absolute values rest on."""
        return list(dict.fromkeys([*self._converter.signs, *self._tower.bases]))

    @property
    def positive(self) -> list[sp.Expr]:
        """Those of them that are not plain."""
        return [expr for expr in self.taken_positive if not _plainly_positive(expr)]

    @property
    def divisors(self) -> list[Poly]:
        """What the expressions converted so far divide by, also where that cancels."""
        return self._converter.divisors

    def sign(self, expr: sp.Expr) -> int:
        """The sign at the point that stands for the region, or 0 where the value is not real."""
        return self._tower.plan.region.sign(expr)

    def sample(self, part: sp.Expr) -> sp.Rational:
        """The value at that point of a symbol or an arbitrary function."""
        return self._tower.plan.region.sample(part)

    def holders(self, symbol: sp.Symbol) -> list[Generator]:
        """The functions inside which `symbol` occurs."""
        return [
            g for g in self.ring.generators.values() if g.symbol is None and symbol in g.support
        ]

    def slot(self, symbol: sp.Symbol) -> int:
        return self._tower.symbol(symbol).slot

    def partial(self, symbol: sp.Symbol) -> Derivation:
        if symbol not in self._partials:
            self._partials[symbol] = Derivation(self.ring, {symbol: self.one}.get)
        return self._partials[symbol]

    def support(self, element: Element) -> frozenset[sp.Symbol]:
        """The symbols on which `element` depends."""
        return self.ring.support(element.numerator) | self.ring.support(element.denominator)

    def check_separable(self, symbols: Collection[sp.Symbol]) -> None:
        """Refuse unless an identity may be split by the generators that depend on `symbols`."""
        check_independence(self._tower, symbols)

    def separate(
        self, vectors: Sequence[Mapping[_Key, Element]], variables: Iterable[sp.Symbol]
    ) -> list[dict[tuple[_Key, tuple[int, ...]], Element]]:
        """Vectors of functions as vectors of constants that satisfy the same constant relations."""
        slots = self.ring.slots_depending_on(variables)
        separated: list[dict[tuple[_Key, tuple[int, ...]], Element]] = [{} for _ in vectors]
        for key in dict.fromkeys(key for vector in vectors for key in vector):
            numerators, _ = common_denominator(self.ring, (v.get(key, self.zero) for v in vectors))
            for result, numerator in zip(separated, numerators, strict=True):
                for monomial, coefficient in split(numerator, slots).items():
                    result[key, monomial] = Element(self.ring, coefficient)
        return separated

    def expanded(self, value: Element | Poly) -> sp.Expr:
        """`value` in SymPy; a sum of terms if its denominator is a monomial."""
        if not isinstance(value, Element):
            return self._tower.expression(value)
        numerator = self._tower.expression(value.numerator)
        if len(value.denominator) > 1:
            return self.factored(value)
        denominator = self._tower.expression(value.denominator)
        return sp.Add(*(term / denominator for term in sp.Add.make_args(numerator)))

    def factored(self, value: Element | Poly) -> sp.Expr:
        """`value` in SymPy, as a product of irreducible factors."""
        if isinstance(value, Element):
            factors = self._factors(value.numerator)
            factors += [factor**-1 for factor in self._factors(value.denominator)]
        else:
            factors = self._factors(value)
        number, product = sp.S.One, sp.S.One
        for factor in factors:
            number, product = (
                (number * factor, product) if factor.is_Rational else (number, product * factor)
            )
        # SymPy would multiply a number into a single sum.
        keep_apart = product.is_Add and abs(number) != 1
        return sp.Mul(number, product, evaluate=False) if keep_apart else number * product

    def irreducible_factors(self, polys: Iterable[Poly]) -> list[sp.Expr]:
        """The distinct irreducible factors that can vanish, in order of appearance."""
        found: list[Poly] = []
        for poly in sorted((p for p in polys if p.total_degree() > 0), key=len):
            for factor in found:
                poly = divide_out(poly, factor)[0]
            found += [factor for factor, _ in irreducible_factors(poly)]
        exprs = [self._tower.expression(factor) for factor in found]
        below = [expr for expr in exprs if expr.is_Add and expr.args[0] == -1]
        for sine in [e + 1 for e in below if isinstance(e + 1, sp.sin) and e + 2 in exprs]:
            exprs = [*(e for e in exprs if e not in (sine - 1, sine + 1)), sp.cos(sine.args[0])]
        bases = (expr.base if expr.is_Pow else expr for expr in exprs)
        return list(dict.fromkeys(b for b in bases if b.free_symbols and not isinstance(b, sp.exp)))

    def _factors(self, poly: Poly) -> list[sp.Expr]:
        if len(poly) < 2:
            return list(sp.Mul.make_args(self._tower.expression(poly)))
        factors = []
        for radical in self.ring.radicals:
            if isinstance(radical.generator.expr, sp.cos):
                while not poly % radical.radicand:
                    poly /= radical.radicand
                    factors.append(radical.generator.expr**2)
        for factor, power in irreducible_factors(poly):
            poly /= factor**power
            factors.append(self._tower.expression(factor) ** power)
        return [self._tower.expression(poly), *factors]


class FieldMap:
    """The homomorphism that maps each generator to the same expression, with `values` put in."""

    def __init__(
        self, source: Field, target: Field, values: Mapping[sp.Expr, sp.Expr] | None = None
    ) -> None:
        self.source, self.target = source, target
        self._values = values or {}
        self._images: dict[int, Element] = {}

    def __call__(self, value: Element | Poly) -> Element:
        if isinstance(value, Element):
            top = self(value.numerator)
            return top if value.denominator.is_one() else top / self(value.denominator)
        ring = self.target.ring
        if value.is_constant():
            return Element(ring, ring.one * value.leading_coefficient())
        images = {slot: self._image(slot) for slot in slots_of(value)}
        if all(image.denominator.is_one() for image in images.values()):
            polys = [ring.zero] * self.source.ring.size
            for slot, image in images.items():
                polys[slot] = image.numerator
            return Element(ring, ring.reduce(value.compose(*polys, ctx=ring.context)))
        total = self.target.zero
        for exponents, coefficient in value.terms():
            term = self.target.one * int(coefficient)
            for slot, image in images.items():
                term *= image ** int(exponents[slot])
            total += term
        return total

    def _image(self, slot: int) -> Element:
        if slot not in self._images:
            expr = self.source.ring.generators[slot].expr
            self._images[slot] = self.target(substitute(expr, self._values))
        return self._images[slot]


def _plainly_positive(expr: sp.Expr) -> bool:
    """By its form, wherever no symbol vanishes. SymPy's own test is slow."""
    if expr.is_Add:
        others = [term for term in expr.args if not _plainly_positive(term)]
        return len(others) < len(expr.args) and all(map(_is_square, others))
    if expr.is_Mul:
        return all(map(_plainly_positive, expr.args))
    if expr.is_Pow:
        return (expr.base.is_Symbol and _is_square(expr)) or _plainly_positive(expr.base)
    if expr.is_Symbol:
        return bool(expr.assumptions0.get("positive"))
    return isinstance(expr, sp.exp | sp.cosh) or bool(expr.is_positive)


def _is_square(expr: sp.Expr) -> bool:
    if expr.is_Mul:
        return all(_is_square(factor) or _plainly_positive(factor) for factor in expr.args)
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp % 2 == 0)
