"""From SymPy expressions to elements of a tower."""

from collections import Counter
from collections.abc import Callable, Hashable

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field.constraints import Constraint
from janetlie.field.derivation import Derivation
from janetlie.field.element import Element
from janetlie.field.plan import Plan, PlanChangedError
from janetlie.field.polynomials import Poly
from janetlie.field.special import special_derivative
from janetlie.field.tower import Powers, Tower
from janetlie.problem.functions import (
    RealAbs,
    arbitrary_derivative,
    as_arbitrary_derivative,
    substitute,
)

_Rule = Callable[[sp.Expr], sp.Expr]

# Functions that are other functions in disguise, on the branch that is real for positive arguments.
_REWRITTEN: dict[type, _Rule] = {
    sp.sinh: lambda z: (sp.exp(z) - sp.exp(-z)) / 2,
    sp.cosh: lambda z: (sp.exp(z) + sp.exp(-z)) / 2,
    sp.tanh: lambda z: (sp.exp(z) - sp.exp(-z)) / (sp.exp(z) + sp.exp(-z)),
    sp.coth: lambda z: (sp.exp(z) + sp.exp(-z)) / (sp.exp(z) - sp.exp(-z)),
    sp.sech: lambda z: 2 / (sp.exp(z) + sp.exp(-z)),
    sp.csch: lambda z: 2 / (sp.exp(z) - sp.exp(-z)),
    sp.asinh: lambda z: sp.log(z + sp.sqrt(z**2 + 1)),
    sp.acosh: lambda z: sp.log(z + sp.sqrt(z**2 - 1)),
    sp.atanh: lambda z: sp.log((1 + z) / (1 - z)) / 2,
    sp.acoth: lambda z: sp.log((z + 1) / (z - 1)) / 2,
    sp.asech: lambda z: sp.acosh(1 / z),
    sp.acsch: lambda z: sp.asinh(1 / z),
    sp.acos: lambda z: sp.pi / 2 - sp.asin(z),
    sp.acot: lambda z: sp.atan(1 / z),
    sp.asec: lambda z: sp.acos(1 / z),
    sp.acsc: lambda z: sp.asin(1 / z),
    sp.sign: lambda z: RealAbs(z) / z,
}
_TRIGONOMETRIC: dict[type, Callable[[Element, Element], Element]] = {
    sp.sin: lambda sine, cosine: sine,
    sp.cos: lambda sine, cosine: cosine,
    sp.tan: lambda sine, cosine: sine / cosine,
    sp.cot: lambda sine, cosine: cosine / sine,
    sp.sec: lambda sine, cosine: cosine.inverse(),
    sp.csc: lambda sine, cosine: sine.inverse(),
}
_INVERSE_TRIGONOMETRIC: dict[type, _Rule] = {
    sp.asin: lambda z: 1 / sp.sqrt(1 - z**2),
    sp.atan: lambda z: 1 / (1 + z**2),
}


class Converter:
    """Converts expressions, adding to its tower the generators that they need.

    Unless it is `strict`, it also takes special functions and integrals, whose relations it does
    not all know: what it then finds to be zero is zero, but it may miss a zero.
    """

    def __init__(self, size: int, plan: Plan, strict: bool) -> None:
        self.tower = Tower(size, plan, self)
        self.signs: list[sp.Expr] = []  # taken to be positive in order to remove an abs
        self.divisors: list[Poly] = []
        self.rename: _Rule = lambda expr: expr
        self._strict = strict
        self._done: dict[sp.Expr, Element] = {}
        self._constraints = {_subject(c.leader): c for c in plan.constraints}
        self._first_seen: dict[sp.FunctionClass, AppliedUndef] = {}
        self._bound: dict[Hashable, list[Element]] = {}

    def __call__(self, expr: sp.Expr) -> Element:
        element = self._done.get(expr)
        if element is None:
            try:
                element = self._done[expr] = self._convert(expr)
            except ZeroDivisionError:
                raise InvalidInputError(f"{expr} is undefined: it divides by zero") from None
        return element

    def _convert(self, expr: sp.Expr) -> Element:
        tower = self.tower
        if expr.is_Rational:
            return tower.rational(expr)
        if expr.is_Symbol and (constraint := self._constraints.get(expr)):
            return tower.zero_of([self(c) for c in constraint.coefficients], expr)
        if expr.is_Symbol:
            generator = tower.symbol(expr)
            return tower.polynomial(generator.symbol_value or generator.poly)
        if expr.is_Add or expr.is_Mul:
            total, *others = map(self, expr.args)
            for other in others:
                total = total + other if expr.is_Add else total * other
            return total
        if expr.is_Pow and expr.exp.is_Integer:
            base, power = self(expr.base), int(expr.exp)
            self.divisors += [base.numerator] * (power < 0)
            return base**power
        if expr.is_Pow:
            return self._power(*map(self.rename, expr.args))
        if expr is sp.E:
            return tower.exponential(self(sp.S.One))
        if expr is sp.pi:
            return tower.polynomial(tower.function(expr, lambda: expr, [], None).poly)
        if parts := as_arbitrary_derivative(expr):
            return self._arbitrary(*parts) if (own := self.rename(expr)) == expr else self(own)
        return self._function(expr)

    def _function(self, expr: sp.Expr) -> Element:
        kind, argument = type(expr), self.rename(expr.args[0]) if expr.args else expr
        if kind is sp.exp:
            return self.tower.exponential(self(argument))
        if kind is sp.log:
            return self._logarithm(argument)
        if kind in (RealAbs, sp.Abs):
            return self._absolute(argument)
        if kind in _REWRITTEN:
            return self(_REWRITTEN[kind](argument))
        if kind in _TRIGONOMETRIC:
            return _TRIGONOMETRIC[kind](*self.tower.sine_and_cosine(self(argument)))
        if kind in _INVERSE_TRIGONOMETRIC:
            return self._inverse_trigonometric(kind, argument)
        if expr is sp.I:
            raise UnsupportedError(
                "complex coefficients are not supported: put u = v + I*w and enter the real and "
                "the imaginary part as a system for v and w"
            )
        if expr in (sp.zoo, sp.nan, sp.oo, -sp.oo):
            raise InvalidInputError("an expression is undefined: it divides by zero")
        if not self._strict and (rule := special_derivative(expr)):
            return self._special(expr, *rule)
        raise UnsupportedError(
            f"the function {kind.__name__} is not supported, because janetlie does not know its "
            "relations; an arbitrary function in its place gives the generic answer"
        )

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Element:
        power = self(exponent)
        if power.is_rational and not exponent.is_Rational:
            exponent = self.tower.quotient(power)
        if exponent.is_Integer:
            return self(base) ** int(exponent)
        if not self(base):
            return self(base).inverse() if exponent.is_negative else self(base)
        if not exponent.is_Rational:
            return self.tower.exponential(power * self._logarithm(base))
        product = self(sp.S.One)
        for factor, multiplicity in self._positive_factors(base):
            product *= self.tower.root(factor, multiplicity * exponent)
        return product

    def _logarithm(self, argument: sp.Expr) -> Element:
        if not self(argument):
            raise InvalidInputError(f"log({argument}) is undefined: its argument is zero")
        total = self(sp.S.Zero)
        for factor, multiplicity in self._positive_factors(argument):
            total += self.tower.logarithm(factor) * self(multiplicity)
        return total

    def _positive_factors(self, expr: sp.Expr) -> Powers:
        self._restart_if(self.tower.plan.region.require(expr))
        powers: Counter = Counter()  # type: ignore[type-arg]
        for factor in sp.Mul.make_args(expr):
            base, exponent = factor.as_base_exp()
            if not exponent.is_Integer:
                base, exponent = factor, sp.S.One
            for part, multiplicity in self.tower.factorise(self(base)):
                powers[part] += multiplicity * exponent
        return [(part, sp.Rational(power)) for part, power in powers.items() if power]

    def _absolute(self, argument: sp.Expr) -> Element:
        value = self(argument)
        if not value:
            return value
        region = self.tower.plan.region
        self._restart_if(region.prefer(argument))
        sign = region.sign(argument)
        self.signs.append(sign * argument)
        return value * sign

    def _restart_if(self, region_moved: bool) -> None:
        if region_moved:
            self.tower.plan.roots.clear()
            raise PlanChangedError(self.tower.plan)

    def _inverse_trigonometric(self, kind: type, argument: sp.Expr) -> Element:
        value = self(argument)
        if value.numerator.leading_coefficient() < 0:
            return -self._inverse_trigonometric(kind, self.tower.quotient(-value))
        exact = kind(self.tower.quotient(value))
        if not exact.has(kind):
            return self(exact)
        slope = self(_INVERSE_TRIGONOMETRIC[kind](argument))
        generator = self.tower.function((kind, value), lambda: exact, [value], lambda _: slope)
        self.tower.note_exponent("angle", generator, self.tower.polynomial(generator.poly))
        return self.tower.polynomial(generator.poly)

    def _arbitrary(self, application: AppliedUndef, orders: tuple[int, ...]) -> Element:
        if constraint := self._constraints.get(application.func):
            if constraint.binds_to_constant:  # and so it has one value at all arguments
                application = self._first_seen.setdefault(application.func, application)
            # The leader is made at once, so that the field knows what the derivatives depend on.
            derivatives = self._bound_derivatives(application, constraint)
            excess = orders[0] - getattr(constraint.leader, "derivative_count", 0)
            if excess >= 0:
                while len(derivatives) <= excess:
                    derivatives.append(self._by_argument(derivatives[-1], application))
                return derivatives[excess]
        return self._free_derivative(application, orders)

    def _bound_derivatives(self, application: AppliedUndef, rule: Constraint) -> list[Element]:
        """The value of the leader at this argument, and the higher derivatives made so far."""
        key = application.func, self(application.args[0])
        if key not in self._bound:
            self._bound[key] = []
            function = rule.leader.expr if rule.leader.is_Derivative else rule.leader
            moved = {} if function == application else {function.args[0]: application.args[0]}
            coefficients = [self(substitute(c, moved)) for c in rule.coefficients]
            self._bound[key].append(
                self.tower.zero_of(coefficients, substitute(rule.leader, moved))
            )
        return self._bound[key]

    def _by_argument(self, value: Element, application: AppliedUndef) -> Element:
        """The derivative of a function of the argument of `application` by that argument."""
        ring = self.tower.ring
        for symbol in sorted(application.free_symbols, key=str):
            derivation = Derivation(ring, {symbol: self(sp.S.One)}.get)
            if slope := derivation(self(application.args[0])):
                return derivation(value) / slope
        raise UnsupportedError(f"cannot differentiate {application}, whose argument is a number")

    def _free_derivative(self, application: AppliedUndef, orders: tuple[int, ...]) -> Element:
        def partial(position: int) -> Element:
            higher = tuple(order + (k == position) for k, order in enumerate(orders))
            return self._arbitrary(application, higher)

        arguments = tuple(self(argument) for argument in application.args)
        generator = self.tower.function(
            (application.func, orders, arguments),
            lambda: arbitrary_derivative(application, orders),
            arguments,
            partial,
        )
        return self.tower.polynomial(generator.poly)

    def _special(self, expr: sp.Expr, arguments: list[sp.Expr], slopes: list[sp.Expr]) -> Element:
        partials: list[Element] = []
        generator = self.tower.function(
            expr, lambda: expr, [self(argument) for argument in arguments], partials.__getitem__
        )
        # Entered before the slopes are converted, because they may refer back to it.
        self._done[expr] = self.tower.polynomial(generator.poly)
        partials.extend(self(slope) for slope in slopes)
        return self._done[expr]


def _subject(leader: sp.Expr) -> sp.Basic:
    """The constant or the function that a constraint with this leader binds."""
    parts = as_arbitrary_derivative(leader)
    return parts[0].func if parts else leader
