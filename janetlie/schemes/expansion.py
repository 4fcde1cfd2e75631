"""The Taylor expansion of a scheme about the node of zero offsets."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import factorial, prod

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Element, Field
from janetlie.janet.ranking import lowered
from janetlie.lie.jets import Jets
from janetlie.problem.functions import (
    RealAbs,
    arbitrary_derivative,
    as_arbitrary_derivative,
    substitute,
)
from janetlie.problem.grid_values import offsets_of
from janetlie.problem.model import Scheme
from janetlie.problem.printing import plain
from janetlie.schemes.series import Series

# Fitted schemes have such terms as h*coth(h): the pole needs a Laurent series.
_RECIPROCALS = {sp.cot: sp.tan, sp.coth: sp.tanh, sp.csc: sp.sin, sp.csch: sp.sinh}


class Expansion:
    """Expands in `eps`, where each step stands for `eps**weight` times itself.

    `stages` are names on the grid whose value at the node of zero offsets is a known series.
    """

    def __init__(
        self,
        scheme: Scheme,
        field: Field,
        jets: Jets,
        weights: Mapping[sp.Symbol, int],
        stages: Mapping[str, Series] | None = None,
    ) -> None:
        self._scheme, self._field, self._jets, self._weights = scheme, field, jets, weights
        self._total = jets.total_derivatives(field)
        self._stages = stages or {}
        self._derivatives: dict[tuple[str, tuple[int, ...]], Series] = {}
        self._done: dict[sp.Expr, Series] = {}

    def __call__(self, expr: sp.Expr) -> Series:
        if expr not in self._done:
            try:
                self._done[expr] = self._expand(expr)
            except ZeroDivisionError:
                raise InvalidInputError(f"the scheme divides by zero in {plain(expr)}") from None
        return self._done[expr]

    def _expand(self, expr: sp.Expr) -> Series:
        field = self._field
        if (weight := self._weight(expr)) is not None:
            return Series.single(field(expr), weight)
        if expr.is_Indexed:
            return self._grid_value(expr)
        if expr.is_Add:
            return Series.sum(field.zero, [self(term) for term in expr.args])
        if expr.is_Mul:
            simple = sp.Mul(*(factor for factor in expr.args if self._weight(factor) is not None))
            product, *others = (
                self(factor) for factor in expr.args if self._weight(factor) is None
            )
            return prod(others, start=product).scaled(field(simple), self._weight(simple) or 0)
        if expr.is_Pow and expr.exp.is_Integer:
            return self(expr.base) ** int(expr.exp)
        if expr.func in _RECIPROCALS and not self(expr.args[0])[0]:
            return self(_RECIPROCALS[expr.func](*expr.args)).inverse()
        return self._composition(expr)

    def _weight(self, expr: sp.Expr) -> int | None:
        """The power of eps in a monomial of the steps, or None for anything else."""
        total = 0
        for factor in sp.Mul.make_args(expr):
            base, exponent = factor.as_base_exp()
            if base in self._weights and exponent.is_Integer:
                total += self._weights[base] * int(exponent)
            elif factor.has(sp.Indexed, *self._weights):
                return None
        return total

    def _grid_value(self, value: sp.Indexed) -> Series:
        field, jets, axes = self._field, self._jets, self._scheme.axes
        name = str(value.base)
        offsets = dict(zip((axis.variable for axis in axes), offsets_of(value), strict=True))
        steps = {axis.variable: axis.step for axis in axes}
        distances = [field(offsets[variable] * steps[variable]) for variable in jets.independent]
        weights = [self._weights[steps[v]] if offsets[v] else 0 for v in jets.independent]

        def rule(power: int) -> Element:
            total = field.zero
            for inner in range(power + 1 if name in self._stages else 1):
                for orders in _of_weight(weights, power - inner):
                    pairs = zip(distances, orders, strict=True)
                    powers = (distance**n / factorial(n) for distance, n in pairs if n)
                    total += prod(powers, start=self._derivative(name, orders)[inner])
            return total

        return Series(field.zero, 0, rule)

    def _derivative(self, name: str, orders: tuple[int, ...]) -> Series:
        """A derivative of a function or a stage, at the node of zero offsets."""
        if (name, orders) not in self._derivatives:
            if name not in self._stages:
                function = [f.name for f in self._jets.functions].index(name)
                series = Series.single(self._field(self._jets.symbol(function, orders)))
            elif any(orders):
                variable, lower = lowered(orders)
                series = self._derivative(name, lower).mapped(self._total[variable])
            else:
                series = self._stages[name]
            self._derivatives[name, orders] = series
        return self._derivatives[name, orders]

    def _composition(self, expr: sp.Expr) -> Series:
        """A function, expanded about the limits of its arguments."""
        field = self._field
        parts = as_arbitrary_derivative(expr)
        arguments = parts[0].args if parts else expr.args
        moving = [k for k, a in enumerate(arguments) if a.has(sp.Indexed, *self._weights)]
        dummies = [sp.Dummy() if k in moving else argument for k, argument in enumerate(arguments)]
        general = (
            arbitrary_derivative(parts[0].func(*dummies), parts[1])
            if parts
            else expr.func(*dummies)
        )
        inner = [self(arguments[k]) for k in moving]
        shift = 0
        if degree := _homogeneous_degree(expr):
            # The root of a sum of squared differences is a step times a smooth function.
            start = inner[0].start() or 0
            if (start * degree).is_Integer:
                inner, shift = [inner[0].scaled(field.one, -start)], int(start * degree)
        if any(series.valuation(-1) is not None for series in inner):
            raise UnsupportedError(
                f"{plain(expr)} has no Taylor series: its argument grows as the steps shrink"
            )
        limits = {
            dummies[k]: field.expanded(series[0]) for k, series in zip(moving, inner, strict=True)
        }
        self._check_smooth(expr, list(limits.values()))
        return self._taylor(general, limits, inner).scaled(field.one, shift)

    def _taylor(
        self, function: sp.Expr, limits: dict[sp.Dummy, sp.Expr], inner: Sequence[Series]
    ) -> Series:
        """`function` of the keys of `limits`, at series that begin with those values."""
        field = self._field
        terms: dict[tuple[int, ...], Series] = {}

        def term(orders: tuple[int, ...]) -> Series:
            if orders not in terms:
                counts = [(dummy, n) for dummy, n in zip(limits, orders, strict=True) if n]
                slope = field(substitute(function.diff(*counts) if counts else function, limits))
                powers = (series.tail() ** n for series, n in zip(inner, orders, strict=True) if n)
                terms[orders] = prod(
                    powers, start=Series.single(slope / prod(map(factorial, orders)))
                )
            return terms[orders]

        def rule(power: int) -> Element:
            every = (orders for n in range(power + 1) for orders in _of_weight([1] * len(inner), n))
            return sum((term(orders)[power] for orders in every), field.zero)

        return Series(field.zero, 0, rule)

    def _check_smooth(self, expr: sp.Expr, limits: list[sp.Expr]) -> None:
        if isinstance(expr, RealAbs) and expr.has(sp.Indexed):
            signed = [
                self._jets.from_functions(c.expr)
                for c in self._scheme.assume
                if c.relation[0] == ">"
            ]
            _, argument = limits[0].as_independent(*self._weights, as_Add=False)[0].as_coeff_Mul()
            if not any((argument / known).is_number for known in signed) or limits[0] == 0:
                raise UnsupportedError(
                    f"abs and sign are not smooth; if {plain(expr.args[0])} keeps one sign, say "
                    f'so as in assume = ["{plain(argument)} > 0"]'
                )
        is_singular = isinstance(expr, sp.log | RealAbs) or (
            expr.is_Pow and expr.base.has(sp.Indexed, *self._weights)
        )
        if is_singular and limits[0] == 0:
            raise UnsupportedError(
                f"{plain(expr)} is not smooth: its argument vanishes with the steps"
            )


def _homogeneous_degree(expr: sp.Expr) -> sp.Rational | None:
    """The power with which a positive factor comes out of a root or an absolute value."""
    if isinstance(expr, RealAbs):
        return sp.S.One
    return expr.exp if expr.is_Pow and expr.exp.is_Rational else None


def _of_weight(weights: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """The exponents of this weighted degree; where the weight is zero, the exponent is too."""
    if not weights:
        yield from [()] * (total == 0)
        return
    for order in range(total // weights[0] + 1 if weights[0] else 1):
        yield from ((order, *rest) for rest in _of_weight(weights[1:], total - order * weights[0]))


def without_mixed_denominators(
    expr: sp.Expr, steps: Sequence[sp.Symbol]
) -> tuple[sp.Expr, sp.Expr]:
    """`expr` times denominators such as `h^2 + 2*tau`, and their product.

    The expansion of such a denominator would depend on the scaling.
    """
    cleared, below = _cleared(expr, steps)
    return cleared, sp.Mul(*(base**power for base, power in below.items()))


def _cleared(expr: sp.Expr, steps: Sequence[sp.Symbol]) -> tuple[sp.Expr, Counter[sp.Expr]]:
    if expr.is_Pow and expr.exp.is_Integer and expr.exp < 0 and _is_mixed(expr.base, steps):
        return sp.S.One, Counter({expr.base: -int(expr.exp)})
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        top, below = _cleared(expr.base, steps)
        return top**expr.exp, Counter(
            {base: power * int(expr.exp) for base, power in below.items()}
        )
    if not (expr.is_Add or expr.is_Mul):
        return expr, Counter()
    parts = [_cleared(argument, steps) for argument in expr.args]
    common: Counter[sp.Expr] = Counter()
    for _, below in parts:
        common = common | below if expr.is_Add else common + below
    if not common:
        return expr, common
    if expr.is_Mul:
        return sp.Mul(*(top for top, _ in parts)), common
    return sp.Add(
        *(sp.Mul(top, *(b**p for b, p in (common - below).items())) for top, below in parts)
    ), common


def _is_mixed(base: sp.Expr, steps: Sequence[sp.Symbol]) -> bool:
    """Whether `base` is a sum of monomials in the steps, none of which divides all the others."""
    if base.has(sp.Indexed) or not (base.is_Add and base.has(*steps)):
        return False
    powers = [term.as_powers_dict() for term in sp.Add.make_args(sp.expand(base))]
    exponents = [tuple(power.get(step, 0) for step in steps) for power in powers]
    return tuple(map(min, zip(*exponents, strict=True))) not in exponents
