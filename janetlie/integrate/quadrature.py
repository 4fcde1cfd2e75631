"""Antiderivatives: inside the field, with a new logarithm or the like, or left as `Integral`."""

from collections.abc import Iterator
from contextlib import suppress
from math import prod

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.field import Element, Field, Generator, Poly, dependencies
from janetlie.field.polynomials import (
    coefficients_in,
    degree_in,
    irreducible_factors,
    split,
)
from janetlie.integrate.readable import readable
from janetlie.integrate.trials import (
    combined,
    coordinates,
    lower_derivatives,
    moving_factors,
    moving_generators,
    remainder,
    separated,
    trials_for,
    trials_over,
)
from janetlie.integrate.workshop import FAILURES, StuckError, Workshop
from janetlie.problem.functions import arbitrary_derivative, as_arbitrary_derivative

_LARGEST_PRIME_SOUGHT = 10**4


def antiderivative(shop: Workshop, integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """It is stuck if an `Integral` would have to hold another variable."""
    terms = [term.as_independent(variable, as_Add=False) for term in sp.Add.make_args(integrand)]
    if all(rest == 1 or _has_power_as_integral(rest, variable) for _, rest in terms):
        raised = [(c, rest * variable) for c, rest in terms]
        return sp.Add(*(c * power / power.as_base_exp()[1] for c, power in raised))
    if (integrand, variable) not in shop.antiderivatives:
        field = shop.field([variable, integrand])
        shop.antiderivatives[integrand, variable] = _by_parts(
            shop, field, field(integrand), variable
        )
    return shop.antiderivatives[integrand, variable]


def exponential(shop: Workshop, rate: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """A function whose logarithmic derivative is `rate`."""
    return normal(shop, sp.exp(antiderivative(shop, rate, variable)))


def normal(shop: Workshop, expr: sp.Expr) -> sp.Expr:
    """`expr` as the field writes it: cancelled, with powers for exponentials of logarithms."""
    field = shop.field([expr])
    return readable(field, field(expr), shop.variables)


def square_part(field: Field, square: Element) -> tuple[Element, Element]:
    """The a and the square-free polynomial b for which `square` is `a**2 * b`."""
    inside = square.numerator * square.denominator
    primes = sp.factorint(int(inside.primitive()[0]), limit=_LARGEST_PRIME_SOUGHT)
    outside = field.ring.one * prod(int(p) ** (power // 2) for p, power in primes.items())
    for factor, power in irreducible_factors(inside):
        outside *= factor ** (power // 2)
    return field.element(outside, square.denominator), field.element(inside / outside**2)


def square_root(field: Field, square: Element) -> sp.Expr:
    """A root, of either sign, of what is positive in the region. Squares are taken out."""
    outside, inside = square_part(field, square)
    return field.factored(outside) * sp.sqrt(field.expanded(inside))


def _has_power_as_integral(expr: sp.Expr, variable: sp.Symbol) -> bool:
    base, exponent = expr.as_base_exp()
    return bool(base == variable and exponent.is_Rational and exponent != -1)


def _termwise(shop: Workshop, field: Field, integrand: Element, variable: sp.Symbol) -> sp.Expr:
    """All at once if possible; else each product of functions alone, and the rest undone."""
    if (whole := _closed_form(shop, field.expanded(integrand), variable)) is not None:
        return whole
    others = [other for other in shop.variables if other != variable]
    total = sp.S.Zero
    for outer, inner in separated(field, integrand, [variable], others):
        done, undone = sp.S.Zero, field.zero
        for term in _terms(field, inner, variable):
            expr = field.expanded(term)
            if (found := _closed_form(shop, expr, variable)) is not None:
                done += found
            elif expr.has(AppliedUndef):
                done += _left_undone(shop, field, term, variable)
            else:
                undone += term
        if undone:
            found = _closed_form(shop, field.expanded(undone), variable)
            done += _left_undone(shop, field, undone, variable) if found is None else found
        total += field.expanded(outer) * done
    return total


def _by_parts(shop: Workshop, field: Field, integrand: Element, variable: sp.Symbol) -> sp.Expr:
    """First rid of a lone integral or derivative of an arbitrary function, so that few remain."""
    for generator in reversed(moving_generators(field, [variable])):
        cofactor = field.element(
            integrand.numerator.derivative(generator.slot), integrand.denominator
        )
        is_linear = degree_in(integrand.numerator, generator.slot) == 1
        if not is_linear or degree_in(integrand.denominator, generator.slot):
            continue
        part = _peeled(shop, generator.expr, field.expanded(cofactor), variable)
        if part is not None:
            whole = field.expanded(integrand)
            wider = shop.field([whole, part])
            rest = wider(whole) - wider.partial(variable)(wider(part))
            return part + antiderivative(shop, wider.expanded(rest), variable)
    return _termwise(shop, field, integrand, variable)


def _peeled(
    shop: Workshop, function: sp.Expr, cofactor: sp.Expr, variable: sp.Symbol
) -> sp.Expr | None:
    """An expression whose derivative has the term `cofactor * function`, and simpler ones."""
    if isinstance(function, sp.Integral) and not cofactor.has(AppliedUndef, sp.Integral):
        integrated = _closed_form(shop, cofactor, variable)
        return None if integrated is None or integrated.has(sp.Integral) else integrated * function
    parts = as_arbitrary_derivative(function)
    if not parts or parts[0].args != (variable,) or not parts[1][0]:
        return None
    # Only lower derivatives may arise, or `f*g'` and `f'*g` would turn into each other for ever.
    atoms = cofactor.diff(variable).atoms(AppliedUndef, sp.Derivative)
    arising = filter(None, map(as_arbitrary_derivative, atoms))
    if any((sum(orders), f.name) >= (parts[1][0], parts[0].name) for f, orders in arising):
        return None
    return cofactor * arbitrary_derivative(parts[0], (parts[1][0] - 1,))


def _terms(field: Field, element: Element, variable: sp.Symbol) -> Iterator[Element]:
    slots = [g.slot for g in moving_generators(field, [variable]) if g.symbol is None]
    for exponents, part in split(element.numerator, slots).items():
        yield field.element(part * field.ring.monomial(slots, exponents), element.denominator)


def _left_undone(shop: Workshop, field: Field, integrand: Element, variable: sp.Symbol) -> sp.Expr:
    [(factor, rest)] = separated(field, integrand, [variable], [])
    shop.integrals.append(sp.Integral(field.factored(rest), variable))
    return field.expanded(factor) * shop.integrals[-1]


def _closed_form(shop: Workshop, integrand: sp.Expr, variable: sp.Symbol) -> sp.Expr | None:
    field = shop.field([variable, integrand])
    if lower := lower_derivatives(field):
        field = shop.field([variable, integrand, *lower])
    target, slope = field(integrand), field.partial(variable)
    highest = _highest_derivatives([integrand, *shop.integrals], variable)
    try:
        trials = trials_for(field, [target], [], [variable], absent=highest)
        shop.charge(len(trials) * target.size)
        images = [{0: slope(trial)} for trial in trials]
        found = coordinates(field, images, {0: target}, [variable])
        if found is None:
            extras = list(_new_functions(shop, field, target, variable))
            extras += [i for i in shop.integrals if i.variables[-1] == variable]
            embedding = field.extended(extras)
            field, target = embedding.target, embedding(target)
            trials = [*map(embedding, trials), *map(field, extras)]
            images = [{0: field.partial(variable)(trial)} for trial in trials]
            found = coordinates(field, images, {0: target}, [variable])
    except FAILURES:
        return None
    if found is None:
        return None
    result = combined(field, found, trials)
    shop.divided_by(field, [result.denominator])
    return field.expanded(result)


def _highest_derivatives(exprs: list[sp.Expr], variable: sp.Symbol) -> list[sp.Expr]:
    """Of arbitrary functions. An antiderivative cannot hold these, as nothing cancels the next."""
    orders: dict[sp.Expr, int] = {}
    for atom in sp.Tuple(*exprs).atoms(AppliedUndef, sp.Derivative):
        parts = as_arbitrary_derivative(atom)
        if parts and parts[0].args == (variable,):
            orders[parts[0]] = max(orders.get(parts[0], 0), parts[1][0])
    return [arbitrary_derivative(function, (order,)) for function, order in orders.items()]


def _new_functions(
    shop: Workshop, field: Field, target: Element, variable: sp.Symbol
) -> Iterator[sp.Expr]:
    """The functions outside the field that an antiderivative may need, the plainest first."""
    generators = moving_generators(field, [variable])
    known = [g for g in generators if not as_arbitrary_derivative(g.expr)]
    slopes = [field.partial(variable)(field.element(g.poly)) for g in known]
    factors = moving_factors(field, (e.denominator for e in (target, *slopes)), [variable])
    cosines = [g.expr for g in generators if isinstance(g.expr, sp.cos)] if factors else []
    yield from (sp.log(shop.positive(cosine)) for cosine in cosines)
    for factor in factors:
        halves = [] if len(factor) == 1 else _halves(field, target, factor, variable)
        yield from (sp.log(shop.positive(part)) for part in (*halves, field.expanded(factor)))
        if quadratic := _Quadratic.of(field, factor, generators):
            yield quadratic.of_reciprocal(shop)
    yield from (sp.log(1 + cosine) for cosine in cosines)
    roots = [r for r in field.ring.radicals if r.generator in generators and r.degree == 2]
    radicands = [root.radicand for root in roots if root.generator.expr.is_Pow]
    radicands += [g.symbol_value for g in generators if g.expr.is_Pow and g.symbol_value]
    for radicand in (
        [*radicands, prod(radicands, start=field.ring.one)] if len(radicands) > 1 else radicands
    ):
        if quadratic := _Quadratic.of(field, radicand, generators, variable):
            yield quadratic.of_reciprocal_root(shop)
    yield from _special_functions(shop, field, target, variable, factors)


def _halves(field: Field, target: Element, norm: Poly, variable: sp.Symbol) -> Iterator[sp.Expr]:
    """A denominator such as `2 + cos(x)`, which the field has multiplied by its conjugate.

    It is the polynomial of half the degree whose product with `target` has no pole at `norm`.
    """
    ring = field.ring
    if not any(degree_in(target.numerator, r.generator.slot) > 0 for r in ring.radicals):
        return
    with suppress(StuckError):
        slots = ring.slots_depending_on([variable])
        trials = trials_over(
            field, ring.one, [variable], (max(map(sum, split(norm, slots))) + 1) // 2
        )
        slot = max(slots, key=lambda slot: degree_in(norm, slot))
        products = (ring.reduce(trial.numerator * target.numerator) for trial in trials)
        remainders = [{0: remainder(field, product, norm, slot)} for product in products]
        for relation in dependencies(ring, field.separate(remainders, [variable])):
            yield field.expanded(combined(field, relation, trials).numerator)


def _special_functions(
    shop: Workshop, field: Field, target: Element, variable: sp.Symbol, poles: list[Poly]
) -> Iterator[sp.Expr]:
    """Error functions and exponential integrals."""
    slopes = (field.partial(variable)(field.element(pole)) for pole in poles)
    distances = [
        field.expanded(field.element(pole) / slope)
        for pole, slope in zip(poles, slopes, strict=True)
        if slope and variable not in field.support(slope)
    ]
    for term in _terms(field, target, variable):
        factors = sp.Mul.make_args(field.factored(term))
        exponent = sp.Add(*(f.exp for f in factors if isinstance(f, sp.exp) and f.has(variable)))
        slope = exponent.diff(variable)
        curvature = slope.diff(variable) / 2
        if curvature != 0 and not curvature.has(variable):
            root = square_root(field, field(shop.positive(curvature)))
            kind = sp.erf if field.sign(curvature) < 0 else sp.erfi
            yield kind(root * sp.expand_mul(slope / (2 * curvature)))
        elif slope != 0 and curvature == 0:
            # An `Integral` cannot hold a second variable; the sum of Shi and Chi is Ei.
            for argument in (sp.expand_mul(slope * distance) for distance in distances):
                if len(argument.free_symbols.intersection(shop.variables)) > 1:
                    yield sp.Shi(argument) + sp.Chi(shop.positive(argument))


class _Quadratic:
    """A polynomial `a*z^2 + b*z + c` in one generator, and the standard integrals by that."""

    def __init__(self, field: Field, poly: Poly, generator: Generator, degree: int) -> None:
        parts = coefficients_in(poly, generator.slot)[::degree]
        c, b, a = map(field.element, parts)
        self._field, self._leading = field, a
        self._value = field.expanded(poly)
        self._slope = field.expanded(a * field.element(generator.poly**degree) * 2 + b)
        self._discriminant = b * b - a * c * 4

    @staticmethod
    def of(
        field: Field, poly: Poly, moving: list[Generator], variable: sp.Symbol | None = None
    ) -> "_Quadratic | None":
        """With `variable`, a root of it counts as that variable."""
        used = [g for g in field.ring.generators_of(poly) if g in moving]
        if len(used) != 1:
            return None
        value = used[0].symbol_value if variable is not None else None
        degree = int(value.total_degree()) if value is not None else 1
        if degree_in(poly, used[0].slot) != 2 * degree:
            return None
        return _Quadratic(field, poly, used[0], degree)

    def _root(self, square: Element) -> tuple[int, sp.Expr]:
        sign = self._field.sign(self._field.expanded(square))
        return sign, square_root(self._field, square * sign)

    def of_reciprocal(self, shop: Workshop) -> sp.Expr:
        sign, root = self._root(self._discriminant)
        if sign < 0:
            return sp.atan(self._slope / root)
        return sp.log(shop.positive((self._slope - root) / (self._slope + root)))

    def of_reciprocal_root(self, shop: Workshop) -> sp.Expr:
        sign, root = self._root(self._leading)
        if sign > 0:
            argument = sp.expand_mul(self._slope / 2) + root * sp.sqrt(self._value)
            return sp.log(shop.positive(argument.as_content_primitive()[1]))
        return sp.asin(self._slope / shop.positive(self._root(self._discriminant)[1]))
