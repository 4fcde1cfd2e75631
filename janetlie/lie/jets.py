"""Jet coordinates: a symbol for each derivative of each dependent variable."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy as sp

from janetlie.field import Derivation, Element, Field, Poly
from janetlie.janet import Orders
from janetlie.linear.space import derivative
from janetlie.problem.functions import substitute


class JetSymbol(sp.Symbol):  # type: ignore[misc]
    """A proper derivative. Its own class keeps it apart from a constant of the same name."""


class Leaves(NamedTuple):
    """What expressions are made of: some jets, and other symbols and functions."""

    jets: dict[sp.Expr, sp.Symbol]
    others: set[sp.Expr]


class Jets:
    """The jet coordinates of some functions, made as they are needed."""

    def __init__(self, independent: Sequence[sp.Symbol], functions: Sequence[sp.Expr]) -> None:
        self.independent = tuple(independent)
        self.functions = tuple(functions)
        self.places: dict[sp.Symbol, tuple[int, Orders]] = {}
        self._symbols: dict[tuple[int, Orders], sp.Symbol] = {}
        self._separator = "" if all(len(v.name) == 1 for v in independent) else ","
        origin = (0,) * len(independent)
        self.dependent = tuple(self.symbol(k, origin) for k in range(len(functions)))
        self._jets = dict(zip(self.functions, self.dependent, strict=True))

    def symbol(self, function: int, orders: Orders) -> sp.Symbol:
        if (function, orders) not in self._symbols:
            name = self.functions[function].name
            letters: list[str] = []
            for variable, order in zip(self.independent, orders, strict=True):
                letters += [variable.name] * order
            symbol = (
                JetSymbol(f"{name}_{self._separator.join(letters)}")
                if any(orders)
                else sp.Symbol(name)
            )
            self._symbols[function, orders], self.places[symbol] = symbol, (function, orders)
        return self._symbols[function, orders]

    def order(self, jet: sp.Symbol) -> int:
        return sum(self.places[jet][1])

    def shifted(self, jet: sp.Symbol, variable: int, by: int = 1) -> sp.Symbol:
        """The derivative of a jet by the variable of this number."""
        function, orders = self.places[jet]
        return self.symbol(
            function, (*orders[:variable], orders[variable] + by, *orders[variable + 1 :])
        )

    def is_derivative_of(self, jet: sp.Symbol, lower: sp.Symbol) -> bool:
        (function, orders), (other, lowest) = self.places[jet], self.places[lower]
        return function == other and all(map(int.__ge__, orders, lowest))

    @property
    def proper(self) -> list[sp.Symbol]:
        """The derivatives of order one or more that exist so far."""
        return [jet for jet in self.places if isinstance(jet, JetSymbol)]

    def occurring(self, field: Field, poly: Poly) -> list[sp.Symbol]:
        """The proper derivatives on which `poly` depends, in a fixed order."""
        jets = (s for s in field.ring.support(poly) if isinstance(s, JetSymbol))
        return sorted(jets, key=self.places.__getitem__)

    def from_functions(self, expr: sp.Expr) -> sp.Expr:
        """`u_x` for `Derivative(u(x, t), x)` and `u` for `u(x, t)`."""
        return self._jet_of(expr) or substitute(expr, self.leaves([expr]).jets)

    def leaves(self, exprs: Iterable[sp.Expr]) -> Leaves:
        jets, others = {}, set()
        waiting, seen = list(exprs), set()
        while waiting:
            expr = waiting.pop()
            if expr not in seen:
                seen.add(expr)
                if jet := self._jet_of(expr):
                    jets[expr] = jet
                    continue
                if expr.is_Symbol or expr.is_Function:
                    others.add(expr)
                waiting += expr.args
        return Leaves(jets, others)

    def _jet_of(self, expr: sp.Expr) -> sp.Symbol | None:
        if expr.is_Derivative and expr not in self._jets and expr.expr in self.functions:
            orders = dict.fromkeys(self.independent, 0)
            for variable, count in expr.variable_count:
                orders[variable] += int(count)
            self._jets[expr] = self.symbol(self.functions.index(expr.expr), tuple(orders.values()))
        return self._jets.get(expr)

    def to_functions(self, expr: sp.Expr) -> sp.Expr:
        places = {jet: self.places[jet] for jet in expr.free_symbols if jet in self.places}
        values = {
            j: derivative(self.functions[f], self.independent, o) for j, (f, o) in places.items()
        }
        return substitute(expr, values)

    def total_derivatives(self, field: Field) -> list[Derivation]:
        def total(variable: int) -> Derivation:
            def rate(symbol: sp.Symbol) -> Element | None:
                if symbol in self.places:
                    return field(self.shifted(symbol, variable))
                return field.one if symbol == self.independent[variable] else None

            return Derivation(field.ring, rate)

        return [total(variable) for variable in range(len(self.independent))]
