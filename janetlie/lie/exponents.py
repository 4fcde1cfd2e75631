"""The values of symbolic exponents and rates at which two monomials of a splitting would merge."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence

import sympy as sp

from janetlie.field import Field, Generator, Poly, Ring
from janetlie.field.polynomials import gcd_of, split
from janetlie.field.sparse import Monomial


def exponent_conditions(
    ring: Ring, monomials: Collection[Monomial], jets: Collection[sp.Symbol]
) -> list[sp.Expr]:
    """Expressions in the constants that must not vanish, such as `n - 1` for `u_x^n` beside `u_x`.

    `monomials` are those by which one invariance condition is split.
    """
    slots = sorted({slot for monomial in monomials for slot, _ in monomial}, reverse=True)
    generators = [ring.generators[slot] for slot in slots]
    symbolic = {
        k: power for k, g in enumerate(generators) if (power := _symbolic_power(g.expr, jets))
    }
    if not any(exponent.free_symbols for _, exponent in symbolic.values()):
        return []
    bases = list(dict.fromkeys(base for base, _ in symbolic.values()))
    groups: dict[tuple[sp.Expr, ...], list[tuple[int, ...]]] = {}
    for monomial in map(dict, monomials):
        exponents = tuple(monomial.get(slot, 0) for slot in slots)
        for totals in itertools.product(*(_totals(base, symbolic, exponents) for base in bases)):
            groups.setdefault(totals, []).append(exponents)
    conditions = []
    for first, second in itertools.combinations(groups, 2):
        # All gaps must close for a merger, so it is enough that one stays open.
        gaps = zip(bases, first, second, strict=True)
        base, gap = next((base, high - low) for base, high, low in gaps if high != low)
        shifts = _closing_shifts(generators, base, groups[first], groups[second], jets)
        conditions += [gap + shift for shift in shifts]
    return [condition for condition in dict.fromkeys(conditions) if condition.free_symbols]


def argument_rates(
    field: Field, jets: Collection[sp.Symbol], variables: Collection[sp.Symbol]
) -> Iterator[Poly]:
    """The constants at whose zero a function of jets is free of them, as `a` in `asin(a*u_x)`."""
    for generator in list(field.ring.generators.values()):
        for argument in generator.arguments:
            inside = sorted(field.support(argument).intersection(jets), key=str)
            slopes = [field.partial(jet)(argument).numerator for jet in inside]
            if any(slopes):
                slots = field.ring.slots_depending_on([*jets, *variables])
                yield gcd_of(part for slope in slopes for part in split(slope, slots).values())


def coincidences(
    field: Field, jets: Collection[sp.Symbol], variables: Collection[sp.Symbol]
) -> Iterator[str]:
    """A warning if constants can relate functions of jets in ways that the above do not list."""
    functions = [g for g in field.ring.generators.values() if g.symbol is None]
    functions = [g for g in functions if not g.support.isdisjoint(jets)]
    constants = {symbol for g in functions for symbol in g.support}.difference(jets, variables)
    if constants and not all(_is_of_one_jet(g.expr, jets) for g in functions):
        yield (
            "The functions of derivatives are taken to be unrelated. Special values of "
            f"{', '.join(sorted(map(str, constants)))} can relate them, and so change the answer; "
            "--split looks for these."
        )


def _is_of_one_jet(expr: sp.Expr, jets: Collection[sp.Symbol]) -> bool:
    """As `u_x^n`, `log(u_x)` and `exp(a*u_x)` are."""
    base, _ = _symbolic_power(expr, jets) or (expr, None)
    return base in jets or (isinstance(base, sp.exp | sp.sin | sp.log) and base.args[0] in jets)


def _totals(
    base: sp.Expr, symbolic: Mapping[int, tuple[sp.Expr, sp.Expr]], exponents: Sequence[int]
) -> list[sp.Expr]:
    """The exponent of `base` in a monomial; for sines and cosines, all of its frequencies."""
    summands = []
    for place, (own, exponent) in symbolic.items():
        if own == base:
            count = exponents[place]
            counts = range(-count, count + 1, 2) if isinstance(base, sp.sin) else [count]
            summands.append([k * exponent for k in counts])
    return list(dict.fromkeys(sp.Add(*choice) for choice in itertools.product(*summands)))


def _symbolic_power(expr: sp.Expr, jets: Collection[sp.Symbol]) -> tuple[sp.Expr, sp.Expr] | None:
    """`u_x^n` as (u_x, n), `exp(a*u_x)` as (exp(u_x), a), and `a^u_x` or a sine likewise."""
    if expr.is_Pow and not expr.base.has(*jets):
        expr = sp.exp(expr.exp * sp.log(expr.base), evaluate=False)
    if isinstance(expr, sp.exp | sp.sin | sp.cos):
        factor, rest = expr.args[0].as_independent(*jets, as_Add=False)
        return (sp.exp if isinstance(expr, sp.exp) else sp.sin)(rest), factor
    return expr.args if expr.is_Pow and not expr.exp.is_Rational else None


def _closing_shifts(
    generators: Sequence[Generator],
    base: sp.Expr,
    first: list[tuple[int, ...]],
    second: list[tuple[int, ...]],
    jets: Collection[sp.Symbol],
) -> list[sp.Rational]:
    """The powers of `base` by which the two groups of monomials can differ, judged by degree."""
    for place, generator in enumerate(generators):
        jet = generator.symbol
        if jet in jets and base.has(jet) and base.is_polynomial(jet):
            unit = generator.expr.as_base_exp()[1] / sp.degree(base, jet)
            left, right = ({powers[place] for powers in group} for group in (first, second))
            shifts = {gap * unit for gap in {a - b for a in left for b in right}}
            return sorted(shift for shift in shifts if base.is_Symbol or shift.is_Integer)
    return [sp.S.Zero]
