"""Finite transformations: the flow of a vector field, and what it does to a solution."""

from __future__ import annotations

import math
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import overload

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Field, with_room
from janetlie.field.budget import Allowance, SpentError, budget
from janetlie.lie.orbits import Orbits, is_image
from janetlie.lie.terms import as_expression
from janetlie.problem.functions import substitute
from janetlie.problem.latex import LatexPrinter
from janetlie.problem.printing import Conventions, PlainPrinter

SERIES_ORDER = 2

# Limits on the search for one image, in terms of polynomials: in one step, and in all.
_LARGEST_STEP = 1000
_MOST_EFFORT = 20_000


@dataclass(frozen=True, repr=False)
class Flow:
    """The transformations `variable -> image` for each value of `parameter` near zero.

    The images of the variables in `truncated` are Lie series, cut after the power `order`.
    """

    parameter: sp.Symbol
    truncated: tuple[sp.Symbol, ...]
    order: int
    _images: tuple[tuple[sp.Symbol, sp.Expr], ...]
    _dependent: tuple[sp.Expr, ...]

    @property
    def images(self) -> dict[sp.Symbol, sp.Expr]:
        """The variables that stay are left out."""
        return dict(self._images)

    @property
    def exact(self) -> bool:
        """Whether every image is in closed form."""
        return not self.truncated

    def at(self, value: sp.Expr | int) -> dict[sp.Symbol, sp.Expr]:
        """The images for one value of the parameter."""
        values = {self.parameter: as_expression(value)}
        return {variable: substitute(image, values) for variable, image in self._images}

    @overload
    def transform(self, solution: Mapping[sp.Expr, sp.Expr]) -> dict[sp.Expr, sp.Expr]: ...
    @overload
    def transform(self, solution: sp.Expr | int) -> sp.Expr: ...

    def transform(
        self, solution: Mapping[sp.Expr, sp.Expr] | sp.Expr | int
    ) -> dict[sp.Expr, sp.Expr] | sp.Expr:
        """The functions whose graph is the image of the graph of `solution`.

        A solution is a mapping such as `{u(x, t): x/t}`, or for one dependent variable just the
        expression. If the flow is a symmetry, the result is a solution for every `parameter`.
        """
        if not self._dependent:
            raise InvalidInputError(
                "say which variables are dependent: VectorField(components, [u(x, t)])"
            )
        if not self.exact:
            raise UnsupportedError("the flow is known only as a series, so it maps no solution")
        if not isinstance(solution, Mapping):
            return self.transform({self._dependent[0]: solution})[self._dependent[0]]
        names = {str(getattr(key, "name", key)): key for key in solution}
        wanted = [function.name for function in self._dependent]
        if sorted(names) != sorted(wanted):
            raise InvalidInputError(f"a solution must give exactly {', '.join(wanted)}")
        graph = {sp.Symbol(name): as_expression(solution[names[name]]) for name in wanted}
        if any(value.has(*graph, *self._dependent, self.parameter) for value in graph.values()):
            raise InvalidInputError(
                f"a solution must be free of {', '.join(wanted)} and of {self.parameter}"
            )
        return {names[u.name]: _tidied(value) for u, value in self._moved(graph).items()}

    def _moved(self, graph: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
        back = self.at(-self.parameter)
        base = {variable: image for variable, image in back.items() if variable not in graph}
        values = {u: substitute(value, base) for u, value in graph.items()}
        if not any(image.has(*graph) for image in base.values()):
            return {u: substitute(self.images.get(u, u), base | values) for u in graph}
        relations = [sp.numer(sp.together(back.get(u, u) - values[u])) for u in graph]
        if not any(relation.diff(u).has(*graph) for relation in relations for u in graph):
            for row in sp.linsolve(relations, list(graph)):
                return dict(zip(graph, row, strict=True))
        printer = PlainPrinter(Conventions(steps=[self.parameter]))
        implicit = ", ".join(f"{printer(back.get(u, u))} = {printer(values[u])}" for u in graph)
        raise UnsupportedError(f"the new solution is known only implicitly: {implicit}")

    def _written(self, printer: PlainPrinter | LatexPrinter, arrow: str) -> Iterable[str]:
        for variable, image in self._images:
            rest = " + ..." if variable in self.truncated else ""
            yield f"{printer(variable)} {arrow} {printer(image)}{rest}"

    def __repr__(self) -> str:
        printer = PlainPrinter(Conventions(steps=[self.parameter]))
        return ", ".join(self._written(printer, "->")) or "identity"

    def _repr_latex_(self) -> str:
        printer = LatexPrinter(Conventions(steps=[self.parameter]))
        return "$" + r",\quad ".join(self._written(printer, r"\mapsto")) + "$"


def group_parameter(taken: Collection[str]) -> sp.Symbol:
    names = ("epsilon", "s", *(f"epsilon{k}" for k in range(len(taken) + 1)))
    return sp.Symbol(next(name for name in names if name not in taken))


@with_room
def flow_of(
    generator: Mapping[sp.Symbol, sp.Expr],
    dependent: tuple[sp.Expr, ...],
    parameter: sp.Symbol,
    order: int = SERIES_ORDER,
    base: Field | None = None,
) -> Flow:
    """The flow in the region of `base`. A closed form is taken only if it passes the check."""
    z = sp.Dummy("z")
    field = (base or Field.of([])).related([z, *generator, *generator.values()], strict=False)
    orbits = Orbits(field, generator, z, parameter)
    images, truncated = [], []
    for variable in generator:
        candidates = orbits.candidates(variable)
        checked = (c for c in candidates if is_image(c, variable, generator, parameter, field))
        if (image := _first_within_effort(checked)) is None:
            image = orbits.series(variable, order)
            truncated.append(variable)
        images.append((variable, image))
    return Flow(parameter, tuple(truncated), order, tuple(images), dependent)


def _first_within_effort(candidates: Iterator[sp.Expr]) -> sp.Expr | None:
    try:
        with budget(math.inf, sys.maxsize, Allowance(_MOST_EFFORT, _LARGEST_STEP)):
            return next(candidates, None)
    except (SpentError, UnsupportedError):  # the latter from roots with unknown relations
        return None


def _tidied(expr: sp.Expr) -> sp.Expr:
    """Without the nested fractions that a substitution leaves."""

    def is_nested(part: sp.Expr) -> bool:
        if not (part.is_Add or part.is_Mul) or not part.is_rational_function():
            return False
        return any(p.exp.is_negative and p.base.is_Add for p in part.atoms(sp.Pow))

    def is_root_of_reciprocal(part: sp.Expr) -> bool:
        return bool(part.is_Pow and part.base.is_Pow and part.base.exp == -1)

    flat = expr.replace(is_nested, sp.factor)
    return flat.replace(is_root_of_reciprocal, lambda root: root.base.base**-root.exp)
