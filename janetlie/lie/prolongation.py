"""The prolongation of the general vector field: a derivation of the field of the jets.

Its values are linear in the derivatives of the infinitesimals. These are written as labels, so that
a value is one polynomial: `eta_xuu` is `E^k * X * U^2` if eta is unknown number k, counted from 1.
"""

from collections.abc import Sequence

import sympy as sp

from janetlie.field import Derivation, Element, Field, Poly
from janetlie.field.polynomials import cancelled, quotient
from janetlie.field.sparse import Labels
from janetlie.lie.jets import Jets


class Prolongation:
    """Unknown number k is the infinitesimal of `variables[k]`.

    The independent variables come first, then the dependent ones, then the parameters. `labels`
    are the one for the unknown and then one for each variable.
    """

    def __init__(
        self, field: Field, jets: Jets, variables: Sequence[sp.Symbol], labels: Labels
    ) -> None:
        self._field, self._jets = field, jets
        self._total = jets.total_derivatives(field)
        unknown, *self._steps = labels.polys
        self._components = {v: unknown**k for k, v in enumerate(variables, 1)}
        self._shifts: dict[int, Poly] = {}
        self._derivation = Derivation(field.ring, self._rate)

    def apply(self, poly: Poly) -> Poly:
        """The prolonged vector field applied to `poly`, cleared of denominators."""
        (value,), scale = self._derivation.scaled([poly])
        return cancelled(value, scale)[0]

    def _rate(self, symbol: sp.Symbol) -> Element | None:
        is_moved = symbol in self._components or symbol in self._jets.places
        return self._field.element(self.component(symbol)) if is_moved else None

    def component(self, symbol: sp.Symbol) -> Poly:
        """The infinitesimal of a variable or jet: `eta[J,i] = D_i eta[J] - u[J,k] * D_i xi[k]`."""
        if symbol not in self._components:
            jets = self._jets
            variable = max(k for k, order in enumerate(jets.places[symbol][1]) if order)
            lower = jets.shifted(symbol, variable, -1)
            characteristic = component = self.component(lower)
            for k, independent in enumerate(jets.independent):
                characteristic -= self._jet(lower, k) * self._components[independent]
            (derivative,), scale = self._total[variable].scaled([component])
            derivative = quotient(derivative, scale)
            self._components[symbol] = derivative + characteristic * self._shift(variable)
        return self._components[symbol]

    def _shift(self, variable: int) -> Poly:
        """The total derivative of an infinitesimal is its product with this."""
        if variable not in self._shifts:
            by_dependent = zip(
                self._jets.dependent, self._steps[len(self._jets.independent) :], strict=False
            )
            summands = (self._jet(u, variable) * step for u, step in by_dependent)
            self._shifts[variable] = sum(summands, self._steps[variable])
        return self._shifts[variable]

    def _jet(self, lower: sp.Symbol, variable: int) -> Poly:
        return self._field(self._jets.shifted(lower, variable)).numerator
