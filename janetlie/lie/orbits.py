"""The image of each variable under the flow of a vector field X, from its Lie series.

The series `v + s*X(v) + s^2*X(X(v))/2 + ...` is summed directly if it is a sum of exponentials or
a rational function. Otherwise `X(v) = a*v + b` is solved by variation of constants, for which the
series of `a` and `b` are summed and integrated. Last, the same is tried with a logarithm for time.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Derivation, Element, Field, with_room
from janetlie.field.polynomials import single_terms
from janetlie.field.special import special_derivative
from janetlie.lie.time_functions import Quadrature, Ratio, TimeFunctions
from janetlie.problem.functions import as_arbitrary_derivative

_RECURRENCE_LENGTHS = (2, 3, 5, 9)
_PADE_LENGTHS = (6, 10, 14)
_MOST_SUMMANDS = 4  # of an integrand that is taken term by term
_LARGEST_COEFFICIENT = 120  # terms of a Lie derivative


class Orbits:
    """`field` holds the components and the spare symbol `z`."""

    def __init__(
        self,
        field: Field,
        components: Mapping[sp.Symbol, sp.Expr],
        z: sp.Symbol,
        parameter: sp.Symbol,
    ) -> None:
        self._field, self._z, self._parameter = field, z, parameter
        self._rates = {variable: field(value) for variable, value in components.items()}
        self._along = Derivation(field.ring, self._rates.get)
        self._time = TimeFunctions(field, z, parameter)

    def series(self, variable: sp.Symbol, order: int) -> sp.Expr:
        """The Lie series through this power of the parameter."""
        coefficients = [self._field(variable)]
        for n in range(1, order + 1):
            coefficients.append(self._along(coefficients[-1]) / n)
        return self._time.lie_series(coefficients)

    def candidates(self, variable: sp.Symbol) -> Iterator[sp.Expr]:
        """Closed forms that fit the first terms of the series, the simplest kinds first."""
        yield from self._summed(variable)
        for slope in self._slopes():
            # By the time log(1 + slope*s), powers of 1 + slope*s are exponentials.
            rates = {v: self._field.expanded(rate / slope) for v, rate in self._rates.items()}
            time = sp.log(1 + self._field.factored(slope) * self._parameter)
            for image in Orbits(self._field, rates, self._z, self._parameter)._summed(variable):
                yield image.xreplace({self._parameter: time})

    def _summed(self, variable: sp.Symbol) -> Iterator[sp.Expr]:
        field, start = self._field, self._field(variable)
        if (image := self._exponential_sum([start], field.zero)) is not None:
            yield image
        rate = self._rates[variable]
        slope, ratio = field.partial(variable)(rate), rate / start
        is_linear = variable not in field.support(slope)
        is_product = rate.denominator == ratio.denominator or (not is_linear and rate.size == 1)
        for bend in self._bends():
            if is_linear and (turned := self._turned(variable, slope, bend)) is not None:
                yield turned
            if is_product and (growth := self._growth(ratio, bend)) is not None:
                yield variable * growth
            if rational := self._rational(start, field.zero, bend):
                yield self._time.written(rational, bend)
            twist = slope if is_linear else field.zero
            if (source := rate - twist * start) and (growth := self._growth(twist, bend)):
                total = self._sum(source, twist, bend)
                yield from [] if total is None else [growth * (variable + total)]

    def _turned(self, variable: sp.Symbol, slope: Element, bend: Element) -> sp.Expr | None:
        """For the real and imaginary part of a quantity that is multiplied by a function."""
        field = self._field
        start, rest = field(variable), self._rates[variable] - slope * field(variable)
        for partner in [v for v in self._rates if v in field.support(rest)]:
            speed = rest / field(partner)
            is_pair = self._rates[partner] == slope * field(partner) - speed * start
            if is_pair and {variable, partner}.isdisjoint(
                field.support(speed) | field.support(slope)
            ):
                angle, growth = self._sum(speed, field.zero, bend), self._growth(slope, bend)
                if angle is not None and growth is not None:
                    return growth * (variable * sp.cos(angle) + partner * sp.sin(angle))
        return None

    def _growth(self, rate: Element, bend: Element) -> sp.Expr | None:
        """The exponential of the integral of `rate` along the orbit."""
        zero = self._field.zero
        if (exponent := self._exponential_sum([zero, rate], zero)) is not None:
            return sp.exp(exponent)
        if (integral := self._integral(rate, zero, bend)) is None:
            return None
        powers = (base**weight for base, weight in integral.logarithms.items())
        return sp.Mul(*powers) * sp.exp(
            self._time.written(integral.rational, bend) + integral.others
        )

    def _sum(self, source: Element, twist: Element, bend: Element) -> sp.Expr | None:
        """The integral along the orbit of `source` over the growth of `twist`."""
        if (total := self._exponential_sum([self._field.zero, source], twist)) is not None:
            return total
        if (total := self._power_sum(source, twist)) is not None:
            return total
        if integral := self._integral(source, twist, bend):
            logarithms = (weight * sp.log(base) for base, weight in integral.logarithms.items())
            return sp.Add(self._time.written(integral.rational, bend), integral.others, *logarithms)
        if not 1 < len(source.numerator) <= _MOST_SUMMANDS:
            return None
        total = sp.S.Zero
        for term in single_terms(source.numerator):
            part = self._sum(self._field.element(term, source.denominator), twist, bend)
            if part is None:
                return None
            total += part
        return total

    def _power_sum(self, source: Element, twist: Element) -> sp.Expr | None:
        """The same, if the integrand is `source * (1 + slope*s)^power` and has roots."""
        growth = self._along(source) / source - twist
        if not (change := self._along(growth)):
            return None
        power = -(growth**2) / change
        if self._along(power) or (power.is_rational and power.denominator.is_one()):
            return None
        return self._time.power_integral(source, growth / power, power)

    def _exponential_sum(self, first: list[Element], twist: Element) -> sp.Expr | None:
        """The function whose derivatives at zero are `first`, continued by `X - twist`."""
        *constants, last = first
        values = [last]
        for length in _RECURRENCE_LENGTHS:
            if not self._extend(values, length, twist):
                return None
            if (modes := self._time.modes(values, self._rates)) is not None:
                modes = self._time.integrated(modes) if constants else modes
                return self._time.exponential_sum([*constants, *values], modes)
        return None

    def _extend(
        self, values: list[Element], length: int, twist: Element, bend: Element | None = None
    ) -> bool:
        """Continue derivatives, or with `bend` Taylor coefficients in z, if they stay tame."""
        while (n := len(values)) < length:
            if values[-1].size > _LARGEST_COEFFICIENT or (n > 1 and self._is_wild(values[-1])):
                return False
            following = self._along(values[-1]) - twist * values[-1]
            if bend is not None:
                following = (following + bend * values[n - 2] * max(n - 2, 0)) / n
            values.append(following)
        return True

    def _is_wild(self, value: Element) -> bool:
        """Whether it holds a function that is not elementary and changes along the orbit."""
        ring = self._field.ring
        generators = [*ring.generators_of(value.numerator), *ring.generators_of(value.denominator)]
        moving = (
            g.expr for g in generators if g.arguments and not g.support.isdisjoint(self._rates)
        )
        return any(as_arbitrary_derivative(expr) or special_derivative(expr) for expr in moving)

    def _rational(self, start: Element, twist: Element, bend: Element) -> Ratio | None:
        coefficients = [start]
        for length in _PADE_LENGTHS:
            if not self._extend(coefficients, length, twist, bend):
                return None
            if function := self._time.rational(coefficients):
                return function
        return None

    def _integral(self, start: Element, twist: Element, bend: Element) -> Quadrature | None:
        function = self._rational(start, twist, bend)
        return self._time.integral(function, bend) if function else None

    def _bends(self) -> Iterator[Element]:
        """Rational functions are sought in the parameter, then in its tangent or tanh."""
        if not self._riccati_bends:
            yield self._field.zero
        yield from self._riccati_bends

    @cached_property
    def _riccati_bends(self) -> list[Element]:
        """For `1 + x^2`, `sin(x)` and the like, the reciprocal of the rate oscillates or grows."""
        bends = []
        for variable, rate in self._leading_rates.items():
            speeds = [rate]
            if sp.log(variable) in self._field.generators:
                speeds.append(rate / self._field(variable))  # that of the logarithm
            for speed in speeds:
                values = [speed.inverse()]
                is_tame = self._extend(values, 4, self._field.zero)
                modes = self._time.modes(values, self._rates) if is_tame else None
                bends += [mode.square / 4 for mode in modes or () if mode.square]
        return list(dict.fromkeys(bends))

    def _slopes(self) -> Iterator[Element]:
        """Those for which a rate, such as `exp(t)`, goes as a power of `1 + slope*s`."""
        for rate in self._leading_rates.values():
            growth = self._along(rate) / rate
            slope = growth and -self._along(growth) / growth
            if slope and self._along(slope) == -(slope**2):
                yield slope

    @cached_property
    def _leading_rates(self) -> dict[sp.Symbol, Element]:
        """Those of the variables that move whatever the others do."""
        moved, support = self._rates.keys(), self._field.support
        return {v: rate for v, rate in self._rates.items() if support(rate) & moved == {v}}


@with_room
def is_image(
    image: sp.Expr,
    variable: sp.Symbol,
    components: Mapping[sp.Symbol, sp.Expr],
    parameter: sp.Symbol,
    base: Field,
) -> bool:
    """Whether `image` starts at `variable`, and its derivative by the parameter is X applied to it.

    That equation has the flow's ODE as its characteristic system, so it has no other solution.
    """
    try:
        start = image.xreplace({parameter: sp.S.Zero})
        field = base.related([parameter, variable, image, start, *components.values()], False)
    except (UnsupportedError, InvalidInputError):  # the candidate is not real, or has a pole
        return False
    rates = {variable: field(value) for variable, value in components.items()}
    transport = Derivation(field.ring, {**rates, parameter: -field.one}.get)
    return field(start) == field(variable) and not transport(field(image))
