"""The usual names of generators, read off their form alone.

A name describes the action on the independent and dependent variables; a generator may move steps
and constants besides. Time is the independent variable called `t`.
"""

from collections.abc import Iterable

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.lie.coordinates import Coordinates
from janetlie.lie.terms import Terms, terms_of
from janetlie.lie.vector_field import VectorField
from janetlie.problem.functions import with_real_symbols

_ONE = sp.S.One


def name_of(field: VectorField, coordinates: Coordinates) -> str:
    """Such as "Galilean boost in x"; empty if the generator has no usual name."""
    form = _Form(field, coordinates)
    if not form.point:
        return form.of_parameters()
    rules = (
        form.translation,
        form.scaling,
        form.rotation_or_boost,
        form.galilean,
        form.projective,
        form.conformal,
        form.shift,
        form.linear,
    )
    return next((name for rule in rules if (name := rule())), "")


def name_of_family(
    field: VectorField, functions: Iterable[sp.Expr], constrained: bool, coordinates: Coordinates
) -> str:
    """The name of a generator that is linear in free `functions`."""
    form, functions = _Form(field, coordinates), tuple(functions)
    if not form.point:
        return form.of_parameters()
    if shift := form.shift():
        return "superposition" if constrained else shift
    for variable in form.base or form.point:
        if constrained or not any(_is_multiple(field[variable], f) for f in functions):
            continue
        if all(function.args == (variable,) for function in functions):
            return f"reparametrisation of {variable}"
        if list(form.base) == [variable] and all(f.args == (form.time,) for f in functions):
            return f"time-dependent translation in {variable}"
    return ""


def _is_multiple(expr: sp.Expr, function: AppliedUndef) -> bool:
    return bool(expr.as_coeff_Mul()[1] == function)


def _listed(variables: Iterable[sp.Symbol]) -> str:
    return ", ".join(variable.name for variable in variables)


class _Form:
    """The terms of a generator: `point` for all variables proper, `base` for independent ones."""

    def __init__(self, field: VectorField, coordinates: Coordinates) -> None:
        self._field, self._coordinates = field, coordinates
        variables = frozenset(coordinates.variables)
        self.point: dict[sp.Symbol, Terms] = {
            variable: terms_of(value, variables)
            for variable, value in field.items()
            if variable not in coordinates.parameters
        }
        self.base = {v: terms for v, terms in self.point.items() if v in coordinates.independent}
        self.time = next((v for v in coordinates.independent if v.name == "t"), None)

    def of_parameters(self) -> str:
        if not self._field:
            return ""
        return f"change of {_listed(self._field)}"

    def translation(self) -> str:
        if any(set(terms) != {_ONE} for terms in self.point.values()):
            return ""
        return f"translation in {_listed(self.point)}"

    def scaling(self) -> str:
        shifted = [v for v, terms in self.point.items() if set(terms) == {_ONE}]
        if any(set(terms) != {v} for v, terms in self.point.items() if v not in shifted):
            return ""
        if shifted:
            return f"scaling with translation in {_listed(shifted)}"
        return "scaling" if self.base else f"scaling of {_listed(self.point)}"

    def rotation_or_boost(self) -> str:
        """`a*y*d_x + b*x*d_y`, where dependent variables may follow linearly."""
        plane = self.base if len(self.base) == 2 else self.point
        if len(plane) != 2 or not self._is_linear_beside(plane):
            return ""
        first, second = plane
        if set(plane[first]) != {second} or set(plane[second]) != {first}:
            return ""
        ratio = plane[first][second] / plane[second][first]
        if ratio == -1:
            return f"rotation in {_listed(plane)}"
        if not with_real_symbols(ratio, nonzero=True).is_positive:
            return ""
        if self.time in plane and (plane is self.base or len(self._coordinates.independent) == 1):
            return f"Lorentz boost in {first if second == self.time else second}"
        return f"hyperbolic rotation in {_listed(plane)}"

    def _is_linear_beside(self, plane: dict[sp.Symbol, Terms]) -> bool:
        others = (terms for variable, terms in self.point.items() if variable not in plane)
        return all(f in self._coordinates.dependent for terms in others for f in terms)

    def galilean(self) -> str:
        """`t*d_x`, where x is space, or a position if time is the only independent variable."""
        moved = self.base if len(self._coordinates.independent) > 1 else self.point
        if self.time in moved or len(moved) != 1:
            return ""
        ((variable, terms),) = moved.items()
        return f"Galilean boost in {variable}" if set(terms) == {self.time} else ""

    def projective(self) -> str:
        """`z*(x*d_x + y*d_y + ...)`, z being one of x, y, ...; dependent ones may follow."""
        for moved in (self.base, self.point):
            for pivot in moved:
                has_form = all(set(terms) == {pivot * v} for v, terms in moved.items())
                if has_form and len({terms[pivot * v] for v, terms in moved.items()}) == 1:
                    return "projective"
        return ""

    def conformal(self) -> str:
        """`2*z*(x*d_x + y*d_y + ...) - q*d_z`, with q a sum of squares that holds `z^2` once."""
        for moved in (self.base, self.point):
            for axis in moved if len(moved) > 1 else ():
                if set(moved[axis]) == {v**2 for v in moved} and all(
                    terms == {axis * v: 2 * moved[axis][axis**2]}
                    for v, terms in moved.items()
                    if v != axis
                ):
                    return f"special conformal in {axis}"
        return ""

    def linear(self) -> str:
        """One variable sheared along another, or any antisymmetric matrix."""
        variables = (*self._coordinates.independent, *self._coordinates.dependent)
        matrix = {(v, f): c for v, terms in self.point.items() for f, c in terms.items()}
        if any(function not in variables for _, function in matrix):
            return ""
        if len(matrix) == 1:
            return "shear"
        is_antisymmetric = all(matrix.get((f, v)) == -c for (v, f), c in matrix.items())
        return f"rotation in {_listed(self.point)}" if is_antisymmetric else ""

    def shift(self) -> str:
        """Adds a function of the independent variables to the dependent ones."""
        dependent = self._coordinates.dependent
        if self.base or any(self._field[variable].has(*dependent) for variable in self.point):
            return ""
        return f"shift of {_listed(self.point)}"
