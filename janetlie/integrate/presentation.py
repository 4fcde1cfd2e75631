"""From the pieces of an integration to SymPy expressions with names for people."""

from collections.abc import Collection, Mapping, Sequence

import sympy as sp

from janetlie.field import Element, FieldMap
from janetlie.integrate.combinations import (
    Combination,
    Jet,
    functions_in,
    generators_in,
    meaning_of,
    part_in,
    scaled,
)
from janetlie.integrate.readable import readable
from janetlie.integrate.solutions import Family, Values
from janetlie.integrate.state import State
from janetlie.integrate.tidying import content
from janetlie.linear.space import UNIT
from janetlie.problem.functions import substitute
from janetlie.problem.scope import numbered_names


class Presenter:
    """Calls functions F1, F2, ... and constants C1, C2, ..., passing over the names `taken`."""

    def __init__(self, taken: Collection[str]) -> None:
        self._names = {stem: numbered_names(stem, taken) for stem in "FC"}

    def free(self, state: State) -> list[Family]:
        """One family for each function of a state without equations; a constant is set to 1."""
        for function in functions_in(state.values):
            state = _with_best_multiple(state, function)
        state = _in_original_variables(state)
        families = []
        for function in functions_in(state.values):
            values = _primitive(state, [part_in(value, [function]) for value in state.values])
            name = self._name(state, function) if function.args else sp.S.One
            exprs = tuple(_expression(state, value, {function: name}) for value in values)
            families.append(Family(exprs, (name,)) if function.args else Family(_whole(exprs)))
        return families

    def bound(self, state: State) -> Family:
        """One family for a state with equations, which is in the original variables."""
        names = {function: self._name(state, function) for function in state.functions}
        return Family(
            tuple(_expression(state, value, names) for value in _primitive(state, state.values)),
            tuple(names.values()),
            tuple(_expression(state, _signed(state, e), names) for e in state.equations),
        )

    def _name(self, state: State, function: sp.Expr) -> sp.Expr:
        if not function.args:
            return sp.Symbol(next(self._names["C"]))
        arguments = (substitute(argument, state.coordinates) for argument in function.args)
        return sp.Function(next(self._names["F"]))(*arguments)


def driven_family(state: State) -> Family:
    """A particular solution as a family in the given quantities, so that it can be checked."""
    names = {function: function for function in state.given}
    return Family(
        tuple(_expression(state, value, names) for value in state.values),
        tuple(function for function in state.given if function != UNIT),
        tuple(_expression(state, equation, names) for equation in state.equations),
    )


def with_quadratures(state: State) -> Values:
    """A particular solution with its integrals written out."""
    return tuple(
        sp.Add(*(_coefficient(state, c) * meaning_of(j, state.given) for j, c in value.items()))
        for value in state.values
    )


def _expression(
    state: State, combination: Combination, names: Mapping[sp.Expr, sp.Expr]
) -> sp.Expr:
    return sp.Add(
        *(
            _coefficient(state, c) * Jet(names[jet.function], jet.orders).expression()
            for jet, c in combination.items()
        )
    )


def _coefficient(state: State, element: Element) -> sp.Expr:
    return readable(state.field, element, state.shop.variables)


def _signed(state: State, equation: Combination) -> Combination:
    """With a positive coefficient at the highest derivative by the lowest variable, often time."""
    jet = max(equation, key=lambda jet: [jet.order_in(v) for v in reversed(state.ranked)])
    is_negative = equation[jet].numerator.leading_coefficient() < 0
    return scaled(equation, -state.field.one) if is_negative else equation


def _whole(values: Values) -> Values:
    """Without the number that rewriting can bring out, as in `sin(2*x)/2`."""
    numbers = [value.as_coeff_Mul()[0] for value in values if value != 0]
    if any(value.is_Add for value in values):
        return values
    return tuple(value / (sp.gcd_list([*numbers, 0]) * sp.sign(numbers[0])) for value in values)


def _with_best_multiple(state: State, function: sp.Expr) -> State:
    """A free function may take in a factor of its highest derivative, if that is shorter."""
    own = state.restricted([function])
    terms = [term for value in own.values for term in value.items()]
    if not function.args or not all(argument.is_Symbol for argument in function.args):
        return state
    _, top = max(terms, key=lambda term: term[0].order)
    others = [variable for variable in state.variables if variable not in function.args]
    factor = content(state.field, [top], others)
    if state.field.support(factor).isdisjoint(function.args):
        return state
    image = {function: {Jet.of(function): factor.inverse()}}
    sizes = [sum(map(_weight, s.elements())) for s in (own, own.substituted(image))]
    return state.substituted(image) if sizes[1] < sizes[0] else state


def _weight(element: Element) -> int:
    return element.size + int(element.numerator.total_degree() + element.denominator.total_degree())


def _in_original_variables(state: State) -> State:
    """Only the coefficients change; the arguments do when the functions get their names."""
    if not state.coordinates:
        return state
    used = generators_in(state.field, state.elements())
    field = state.shop.field([substitute(generator, state.coordinates) for generator in used])
    return state.mapped(FieldMap(state.field, field, state.coordinates))


def _primitive(state: State, values: Sequence[Combination]) -> list[Combination]:
    elements = [c for value in values for c in value.values()]
    state.shop.divided_by(state.field, (c.denominator for c in elements))
    scale = content(state.field, elements, state.shop.variables).inverse()
    return [scaled(value, scale) for value in values]
