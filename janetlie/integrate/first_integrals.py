"""First integrals of `dy/dx = slope`, which are the invariants of a characteristic direction."""

from collections.abc import Iterator, Mapping

import sympy as sp

from janetlie.field import Echelon, Element, Field, Poly, dependencies
from janetlie.field.polynomials import coefficients_in
from janetlie.integrate.ode import Operator, homogeneous_solutions
from janetlie.integrate.quadrature import antiderivative, exponential, normal, square_root
from janetlie.integrate.readable import readable
from janetlie.integrate.tidying import content
from janetlie.integrate.trials import combined, moving_generators, trials_over
from janetlie.integrate.workshop import FAILURES, StuckError, Workshop
from janetlie.problem.functions import INVERSES, substitute

_HIGHEST_DEGREE = 3
_TOLERANCE = sp.Rational(1, 10**30)  # only chooses a branch, which is then checked exactly


def first_integral(
    shop: Workshop,
    slope: sp.Expr,
    x: sp.Symbol,
    y: sp.Symbol,
    coordinates: Mapping[sp.Symbol, sp.Expr],
) -> sp.Expr:
    """A function that is constant along the solutions, tidy in the original `coordinates`."""
    curve = _Curves(shop, slope, x, y, y)
    for method in (curve.linear, curve.bernoulli, curve.by_integrating_factor, curve.riccati):
        try:
            integral = method()
        except FAILURES:
            continue
        field = shop.field([integral, slope, x, y])
        across = field.partial(y)(field(integral))
        if across and not field.partial(x)(field(integral)) + field(slope) * across:
            return _tidied(shop, integral, coordinates)
    raise StuckError


def linear_integral(
    shop: Workshop,
    direction: Mapping[sp.Symbol, sp.Expr],
    time: sp.Symbol,
    y: sp.Symbol,
    coordinates: Mapping[sp.Symbol, sp.Expr],
) -> sp.Expr:
    """If the other variables follow linear ODEs in `time`: an integral that is linear in them."""
    field = shop.field([*direction, *direction.values()])
    pace, others = field(direction[time]), [v for v in direction if v != time]
    chain, echelon = [field(y)], Echelon[sp.Symbol](field.ring)
    while True:
        gradient = {variable: field.partial(variable)(chain[-1]) for variable in others}
        if any(not field.support(slope).isdisjoint(others) for slope in gradient.values()):
            raise StuckError
        if relation := echelon.add(gradient):
            break
        moves = (field(c) * field.partial(v)(chain[-1]) for v, c in direction.items())
        chain.append(sum(moves, field.zero) / pace)
    coefficients = [field.expanded(relation.get(k, field.zero)) for k in range(len(chain))]
    operator = Operator.of(shop, coefficients, time)
    for factor in homogeneous_solutions(shop, operator.adjoint().exprs, time):
        operator = operator.holding([factor])
        weights = map(operator.field.expanded, operator.integrated(operator.field(factor)))
        source = normal(shop, factor * field.expanded(combined(field, relation, chain)))
        terms = (w * field.expanded(link) for w, link in zip(weights, chain, strict=False))
        return _tidied(shop, sp.Add(*terms) - antiderivative(shop, source, time), coordinates)
    raise StuckError


def polynomial_integrals(shop: Workshop, direction: Mapping[sp.Symbol, sp.Expr]) -> list[sp.Expr]:
    """The polynomials of low degree that are constant along a direction, the lowest first."""
    field = shop.field([*direction, *direction.values()])
    trials = trials_over(field, field.ring.one, direction, _HIGHEST_DEGREE)[1:]
    images = [
        {0: sum((field(c) * field.partial(v)(trial) for v, c in direction.items()), field.zero)}
        for trial in trials
    ]
    relations = dependencies(field.ring, field.separate(images, direction))
    return [field.expanded(combined(field, relation, trials)) for relation in relations]


def _tidied(shop: Workshop, integral: sp.Expr, coordinates: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The multiple or power that is plainest in the original coordinates."""
    original = normal(shop, substitute(integral, coordinates))
    offset, original = original.as_independent(*shop.variables, as_Add=True)
    integral -= offset
    exponents = [f.as_base_exp()[1] for f in sp.Mul.make_args(original) if f.has(*shop.variables)]
    power = 1 / sp.gcd_list([*exponents, 0]) if all(e.is_Rational for e in exponents) else 1
    integral, original = integral**power, original**power
    field = shop.field([integral, original])
    scale = content(field, [field(original)], shop.variables)
    sign = _leading_sign(readable(field, field(original) / scale, shop.variables), shop)
    return readable(field, field(integral) / scale * sign, shop.variables)


def _leading_sign(expr: sp.Expr, shop: Workshop) -> int:
    """The sign that makes `x - t` of `t - x`."""
    if expr.is_Mul:
        return -1 if expr.as_coeff_Mul()[0] < 0 else 1
    slopes = (expr.diff(variable) for variable in shop.variables if expr.has(variable))
    return -1 if next(slopes).could_extract_minus_sign() else 1


class _Curves:
    """Each method gives a first integral, or is stuck."""

    def __init__(
        self, shop: Workshop, slope: sp.Expr, x: sp.Symbol, y: sp.Symbol, power: sp.Expr
    ) -> None:
        self._shop, self._x, self._y = shop, x, y
        self._field = shop.field([x, y, slope, power])
        self._power = self._field(power)
        self._slope = self._field(slope)

    def _across(self, element: Element) -> Element:
        return self._field.partial(self._y)(element)

    def _free_of(self, variable: sp.Symbol, element: Element) -> sp.Expr:
        if variable in self._field.support(element):
            raise StuckError
        return self._field.expanded(element)

    def linear(self) -> sp.Expr:
        """If the equation is linear in the given power of y."""
        power = self._power
        velocity = self._slope * self._across(power)
        rate = self._across(velocity) / self._across(power)
        factor = exponential(self._shop, -self._free_of(self._y, rate), self._x)
        source = normal(self._shop, factor * self._free_of(self._y, velocity - rate * power))
        return factor * self._field.expanded(power) - antiderivative(self._shop, source, self._x)

    def bernoulli(self) -> sp.Expr:
        y = self._field(self._y)
        first = self._across(self._slope / y) * y
        if not first:
            raise StuckError
        exponent = self._free_of(self._x, self._across(first) * y / first)
        if exponent.has(self._y) or exponent == 0:
            raise StuckError
        power, slope = self._y**-exponent, self._field.expanded(self._slope)
        return _Curves(self._shop, slope, self._x, self._y, power).linear()

    def riccati(self) -> sp.Expr:
        field, y = self._field, self._field(self._y)
        a = self._across(self._across(self._slope)) / 2
        if not a:
            raise StuckError
        b = self._across(self._slope) - a * y * 2
        c = self._slope - (a * y + b) * y
        linear = [a * c, -b - field.partial(self._x)(a) / a, field.one]
        self._free_of(self._y, a)
        found = homogeneous_solutions(self._shop, [field.expanded(e) for e in linear], self._x)
        if len(found) < 2:
            raise StuckError
        field = self._shop.field([self._x, *found, field.expanded(a * y)])
        weight, along = field(self._field.expanded(a * y)), field.partial(self._x)
        above, below = (along(field(u)) + weight * field(u) for u in found)
        return field.factored(above / below)

    def by_integrating_factor(self) -> sp.Expr:
        shop, field, x, y = self._shop, self._field, self._x, self._y
        for factor in self._integrating_factors():
            if not field.partial(x)(factor) + self._across(factor * self._slope):
                across = antiderivative(shop, field.expanded(factor), y)
                rest = normal(shop, -field.expanded(factor * self._slope) - across.diff(x))
                integral = across + antiderivative(shop, rest, x)
                terms = sp.Add.make_args(sp.expand_mul(integral))
                logarithms = [term for term in terms if term.has(sp.log) and term.has(y)]
                if not logarithms:
                    return integral
                scale = logarithms[0].as_independent(x, y)[0]
                return normal(shop, sp.exp(integral / scale))
        raise StuckError

    def _integrating_factors(self) -> Iterator[Element]:
        """Those of exact, of separable and of homogeneous equations."""
        field, slope = self._field, self._slope
        yield field.element(slope.denominator)
        if slope:
            yield content(field, [slope], [self._y]) / slope
        if characteristic := field(self._y) - field(self._x) * slope:
            yield characteristic.inverse()


def solved_for(shop: Workshop, expr: sp.Expr, y: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """The y at which `expr` is `value`, on the branch that the region lies on."""
    if expr == y:
        return value
    field = shop.field([expr, value, y])
    equation = (field(expr) - field(value)).numerator
    inner = [g for g in field.ring.generators_of(equation) if g in moving_generators(field, [y])]
    if len(inner) != 1:
        raise StuckError
    function = inner[0].expr
    roots = _roots(shop, field, coefficients_in(equation, inner[0].slot))
    root = next((r for r in roots if field.sign(_TOLERANCE - (r - function) ** 2) > 0), roots[0])
    if function == y:
        return root
    if function.is_Pow and not function.exp.has(y):
        return solved_for(shop, function.base, y, root ** (1 / function.exp))
    if type(function) not in INVERSES:
        raise StuckError
    return solved_for(shop, function.args[0], y, INVERSES[type(function)](root))


def _roots(shop: Workshop, field: Field, polys: list[Poly]) -> list[sp.Expr]:
    """The real roots of a binomial or of a quadratic, and perhaps others."""
    last, *middle, top = map(field.element, polys)
    if not middle:
        return [field.factored(-last / top)]
    if not any(middle):
        root = shop.positive(field.factored(last / top)) ** sp.Rational(1, len(middle) + 1)
        return [root, -root]
    if len(middle) > 1:
        raise StuckError
    root = square_root(field, middle[0] ** 2 - last * top * 4)
    return [(r - field.expanded(middle[0])) / field.expanded(top * 2) for r in (root, -root)]
