"""Rewriting equations whose leader stands inside a function, so that it can be solved for."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

import sympy as sp

from janetlie.errors import UnsupportedError
from janetlie.field import Field
from janetlie.lie.jets import JetSymbol
from janetlie.lie.manifold import HeldLeaderError
from janetlie.linear.system import Premises
from janetlie.problem.functions import INVERSES, substitute

# What is positive if a function can take this value.
_RANGES: dict[type, Callable[[sp.Expr], list[sp.Expr]]] = {
    sp.atan: lambda value: [sp.pi / 2 - value, sp.pi / 2 + value],
    sp.asin: lambda value: [sp.pi / 2 - value, sp.pi / 2 + value],
    sp.acos: lambda value: [value, sp.pi - value],
    sp.acosh: lambda value: [value],
}


class Rewriting:
    """Equivalent `equations`, where none of `nonzero` vanishes and none of `positive` is below 0.

    The functions that were `inverted` can lose branches or add some.
    """

    def __init__(self, equations: Iterable[sp.Expr]) -> None:
        self.equations = list(equations)
        self.inverted: set[sp.Expr] = set()
        self.nonzero: list[sp.Expr] = []
        self.positive: list[sp.Expr] = []
        self.premises = Premises()

    def release(self, obstacle: HeldLeaderError) -> None:
        """One step towards equations, in jet symbols, that have the leader inside no function."""
        jet, value = obstacle.jet, obstacle.value
        if self._invert_a_lone_function():
            return
        self.nonzero += obstacle.nonzero
        for number, equation in enumerate(self.equations):
            holders = sorted(_holders(equation, jet), key=sp.default_sort_key)
            if holders and value is not None:
                images = {holder: substitute(holder, {jet: value}) for holder in holders}
                self.equations[number] = substitute(equation, images)
            elif holders:
                self.equations[number] = self._inverted(equation, jet, holders)
                return

    def _invert_a_lone_function(self) -> bool:
        """An equation such as `exp(u_xx) = 2` has no other way out, and may spare the others."""
        for number, equation in enumerate(self.equations):
            jets = sorted(equation.atoms(JetSymbol), key=str)
            holders = list(set().union(*(_holders(equation, jet) for jet in jets)))
            if len(holders) == 1 and not equation.xreplace({holders[0]: sp.Dummy()}).has(*jets):
                with suppress(UnsupportedError):
                    self.equations[number] = self._inverted(equation, jets[0], holders)
                    return True
        return False

    def _inverted(self, equation: sp.Expr, jet: sp.Symbol, holders: Sequence[sp.Expr]) -> sp.Expr:
        holder, unknown = holders[0], sp.Dummy()
        if holder.is_Pow and holder.exp.is_Rational:
            result = self._without_root(equation, holders)
        else:
            value = _linear_zero(equation.xreplace({holder: unknown}), unknown)
            if value is None or value.has(jet) or not (holder.is_Pow or type(holder) in INVERSES):
                raise UnsupportedError(
                    f"cannot solve for {jet}, which occurs inside {holder}; rewrite the equation "
                    "as a polynomial in one of its derivatives"
                )
            result = _with_inverse(holder, jet, value)
            self.positive += _RANGES.get(type(holder), lambda _: [])(value)
        self.inverted.update(holders)
        return result

    def _without_root(self, equation: sp.Expr, holders: Sequence[sp.Expr]) -> sp.Expr:
        base, root = holders[0].base, sp.Dummy()
        powers = [h for h in holders if h.is_Pow and h.base == base and h.exp.is_Rational]
        degree = sp.ilcm(1, *(power.exp.q for power in powers))
        rational = equation.xreplace({power: root ** (power.exp * degree) for power in powers})
        if degree % 2 == 0 and (value := _linear_zero(rational, root)):
            self.positive.append(value)

        def eliminate(field: Field) -> sp.Expr:
            left, right = (field(_numerator(e)).numerator for e in (rational, root**degree - base))
            return field.expanded(field.ring.reduce(left.resultant(right, field.slot(root))))

        return Field.run(eliminate, size=16)


def _holders(expr: sp.Expr, jet: sp.Symbol) -> set[sp.Expr]:
    """The outermost functions and roots in `expr` that depend on `jet`."""
    if expr == jet or not expr.has(jet):
        return set()
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return set().union(*(_holders(argument, jet) for argument in expr.args))
    return {expr}


def _numerator(expr: sp.Expr) -> sp.Expr:
    return sp.numer(sp.together(expr))


def _linear_zero(equation: sp.Expr, unknown: sp.Symbol) -> sp.Expr | None:
    """The value of `unknown`, if the equation is linear in it."""
    outside = _numerator(equation)
    slope = outside.diff(unknown)
    return None if slope == 0 or slope.has(unknown) else -outside.xreplace({unknown: 0}) / slope


def _with_inverse(holder: sp.Expr, jet: sp.Symbol, value: sp.Expr) -> sp.Expr:
    """The equation `holder = value`, with the inverse of the outermost function applied."""
    if holder.is_Pow and not holder.exp.has(jet):
        return holder.base - value ** (1 / holder.exp)
    if holder.is_Pow:
        return holder.exp * sp.log(holder.base) - sp.log(value)
    # Expanded, so that tan(1 - atan(u_x)) is seen to be rational in u_x.
    return holder.args[0] - sp.expand_trig(INVERSES[type(holder)](value))
