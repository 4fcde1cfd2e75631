"""Simpler conditions that hold wherever an expression vanishes identically in the variables.

A condition can become a constraint only if it is a polynomial in its leader, with coefficients
that depend on nothing but the leader's argument. Each step here comes closer to that.
"""

from contextlib import suppress

import sympy as sp

from janetlie.cases.mergers import mergers
from janetlie.cases.quantities import Quantities
from janetlie.errors import UnsupportedError
from janetlie.field import Field, Generator, Poly
from janetlie.field.polynomials import coefficients_in, resultant, split
from janetlie.lie.jets import JetSymbol
from janetlie.problem.functions import (
    as_arbitrary_derivative,
    is_exponential,
    substitute,
    with_real_symbols,
)

_HIGHEST_TAYLOR_ORDER = 5


def consequences(
    field: Field, quantities: Quantities, condition: sp.Expr, leader: sp.Expr
) -> list[sp.Expr] | None:
    """Expressions of which one must vanish if `condition` does; None if it can be a constraint.

    The leader must be free in the field.
    """
    poly = field(condition).numerator
    if coefficient := _simplest_coefficient(field, quantities, poly):
        return [field.expanded(coefficient)]
    argument, *others = _arguments(quantities, condition, leader) or [None]
    if others and not {argument, *others} <= {*quantities.variables(condition)}:
        raise UnsupportedError("a condition relates a function at several arguments")
    if others:
        return [_on_the_diagonal(field, condition, argument, others[0])]
    if argument is not None and (not argument.is_Symbol or isinstance(argument, JetSymbol)):
        return _at_plain_argument(quantities, condition, leader, argument)
    if leader.is_Symbol and (merging := mergers(field, quantities, poly)):
        return merging
    holders = [g for g in field.ring.generators_of(poly) if leader in quantities.within(g.expr)]
    if not holders:  # the lower constraints cancel the leader
        return [field.expanded(poly)]
    # The latest generator first, but those in the variables before those in constants alone.
    top = min(holders, key=lambda g: (g.expr == leader, not quantities.variables(g.expr), g.slot))
    if top.expr != leader and (freed := _without_holder(field, quantities, poly, top, leader)):
        return [field.expanded(freed)]
    # If the condition holds, its ratio to its top term is constant.
    *lower, initial = coefficients_in(poly, top.slot)
    if is_exponential(top.expr):
        initial *= top.poly ** len(lower)
    for variable in quantities.variables(condition):
        if variable != argument or top.expr != leader:
            (slope, initial_slope), _ = field.partial(variable).scaled([poly, initial])
            if drift := field.ring.reduce(slope * initial - poly * initial_slope):
                return [field.expanded(drift)]
    return None if top.expr == leader else _transcendental(condition)


def _simplest_coefficient(field: Field, quantities: Quantities, poly: Poly) -> Poly | None:
    """Split by those variables that occur together with no quantity in one function."""
    generators = field.ring.generators_of(poly)
    tied = set().union(*(g.support for g in generators if quantities.within(g.expr)))
    loose = {v for g in generators for v in quantities.variables(g.expr)} - tied
    if not loose:
        return None
    field.check_separable(loose)
    parts = split(poly, field.ring.slots_depending_on(loose)).values()
    return min(parts, key=lambda part: (len(part), part.total_degree())) if len(parts) > 1 else None


def _arguments(quantities: Quantities, condition: sp.Expr, leader: sp.Expr) -> list[sp.Expr]:
    """Those at which the leader's function occurs; none for a constant."""
    parts = as_arbitrary_derivative(leader)
    if parts is None:
        return []
    function = parts[0]
    if not quantities.variables(function):
        raise UnsupportedError(f"a condition holds a single value of {function.name}")
    present = filter(None, map(as_arbitrary_derivative, quantities.within(condition)))
    return sorted({other.args[0] for other, _ in present if other.func == function.func}, key=str)


def _on_the_diagonal(field: Field, condition: sp.Expr, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """The first Taylor coefficient about the points where two arguments agree."""
    for order in range(_HIGHEST_TAYLOR_ORDER):
        if field(coefficient := substitute(condition.diff(second, order), {second: first})):
            return coefficient
    raise UnsupportedError("a condition holds to a high order where two arguments agree")


def _at_plain_argument(
    quantities: Quantities, condition: sp.Expr, leader: sp.Expr, argument: sp.Expr
) -> list[sp.Expr]:
    """The condition in coordinates of which the argument is one, and where there are none such."""
    symbol = quantities.spare[quantities.subjects[quantities.rank(leader)[0]]]
    for variable in quantities.variables(argument):
        slope = argument.diff(variable)
        is_simple = argument.count(variable) == 1 or not slope.has(variable)
        if is_simple and not argument.has(*quantities.functions):
            with suppress(NotImplementedError):
                for value in sp.solve(argument - symbol, variable, check=False)[-1:]:
                    return [substitute(condition, {argument: symbol, variable: value}), slope]
    raise UnsupportedError(f"cannot take {argument} for a coordinate")


def _without_holder(
    field: Field, quantities: Quantities, poly: Poly, holder: Generator, leader: sp.Expr
) -> Poly | None:
    """Eliminate a root by its relation, and a sine by a derivative; None for other functions."""
    ring = field.ring
    if holder.symbol_value is not None:
        stand_in = field(sp.Dummy()).numerator
        norm = resultant(poly, holder.symbol_value - stand_in, holder.slot)
        images = [holder.symbol_value if g == stand_in else g for g in ring.context.gens()]
        return norm.compose(*images) if norm.compose(*images) != poly else None

    def rational(value: Poly) -> Poly:
        for radical in reversed(ring.radicals):
            is_present = radical.generator in ring.generators_of(value)
            if is_present and leader in quantities.within(radical.generator.expr):
                value = ring.reduce(resultant(value, radical.relation, radical.generator.slot))
        return value

    if rational(poly) != poly:
        return rational(poly)
    for variable in quantities.variables(holder.expr):
        derivation = field.partial(variable)
        if ring.generators_of(poly) == [holder]:  # it would be constant, and so its argument
            slope = derivation(holder.arguments[0]).numerator
        elif isinstance(holder.expr, sp.sin):
            slope = resultant(poly, rational(derivation.scaled([poly])[0][0]), holder.slot)
        else:
            return None
        if slope := ring.reduce(slope):
            return slope
    return None


def _transcendental(condition: sp.Expr) -> list[sp.Expr]:
    if isinstance(condition, sp.log):
        return [condition.args[0] - 1]
    if with_real_symbols(condition).is_nonzero:
        return []
    raise UnsupportedError("a condition is not algebraic")
