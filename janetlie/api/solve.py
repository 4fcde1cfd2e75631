"""`solve`."""

import itertools
from dataclasses import replace

import sympy as sp

from janetlie.api.pipeline import AnyProblem, Pipeline, Progress, Subject, problem_of
from janetlie.api.reduction import system_fields
from janetlie.errors import InvalidInputError
from janetlie.field import with_room
from janetlie.integrate import Family, Solutions, Values, integrate
from janetlie.integrate.readable import length
from janetlie.integrate.state import State
from janetlie.problem.model import Equation, LinearSystem, Scheme
from janetlie.problem.scope import numbered_names
from janetlie.report.free_data import dimension_of, free_data_of
from janetlie.results.base import FrozenMap
from janetlie.results.determining import DeterminingSystem
from janetlie.results.reduction import Reduction
from janetlie.results.solve import GeneralSolution, SeriesSolutions, Solution, SolutionFamily


@with_room
def solve(
    problem: Subject,
    *,
    method: str = "exact",
    degree: int | None = None,
    progress: Progress | None = None,
) -> GeneralSolution:
    """The general solution of a linear system of differential equations.

    An `Equation` is taken as a system for its dependent variables. The result of
    `determining_system` or `reduce` stands for the linear system that it shows. With
    `method="series"` only polynomial solutions are sought, up to `degree`; the others are given
    as series.

    >>> solve(["f_x = y*f", "f_y = x*f"]).general
    {f(x, y): c1*exp(x*y)}
    """
    pipeline = Pipeline(_linear(problem), progress)
    bare = _without_solutions(pipeline)
    if not bare.consistent:
        return replace(bare, complete=True)
    pipeline.offer(lambda: bare)
    names = pipeline.problem._scope().names()
    meanings = (
        {name: e for e, name in pipeline.given.placeholders.items()} if pipeline.given else {}
    )
    with pipeline.stage("integration"):
        found = integrate(pipeline.reduced, method, degree, names, meanings)
    return _with_solutions(pipeline, bare, found)


def _linear(subject: Subject) -> AnyProblem:
    problem = problem_of(subject)
    if isinstance(problem, LinearSystem) or isinstance(subject, DeterminingSystem | Reduction):
        return problem
    if isinstance(problem, Scheme) or problem.parameters:
        raise InvalidInputError(
            "solve takes linear differential equations; a scheme, or a constant to transform, "
            "is a matter for symmetries"
        )
    return _as_system(problem)


def _as_system(equation: Equation) -> LinearSystem:
    system = LinearSystem(
        equation.equations,
        unknowns=equation.dependent,
        independent=equation.independent,
        constants=equation.constants,
        functions=equation.functions,
        ranking=equation.ranking,
        title=equation.title,
    )
    return system._replaced(assume=equation.assume)


def _without_solutions(pipeline: Pipeline) -> GeneralSolution:
    reduced, consistent = pipeline.reduced, pipeline.compatibility is not None
    return GeneralSolution(
        dimension=dimension_of(reduced) if consistent else None,
        free_data=free_data_of(reduced) if consistent else (),
        compatibility=pipeline.compatibility or (),
        homogeneous=consistent and not State.of(reduced).is_driven,
        **system_fields(pipeline, reduced.premises()),
    )


def _with_solutions(pipeline: Pipeline, bare: GeneralSolution, found: Solutions) -> GeneralSolution:
    def solution(values: Values) -> Solution:
        return FrozenMap(pair for pair in zip(bare.unknowns, values, strict=True) if pair[1] != 0)

    def optional(values: Values | None) -> Solution | None:
        return None if values is None else solution(values)

    def family(part: Family) -> SolutionFamily:
        return SolutionFamily(solution(part.values), part.functions, part.constraints)

    names, series = numbered_names("c", pipeline.problem._scope().names()), found.series
    return replace(
        bare,
        solutions=tuple(map(solution, sorted(found.basis, key=_complexity))),
        constants=tuple(map(sp.Symbol, itertools.islice(names, len(found.basis)))),
        families=tuple(map(family, found.families)),
        particular=optional(found.particular),
        complete=found.complete,
        rest=tuple(map(family, found.rest)),
        series=None
        if series is None
        else SeriesSolutions(
            FrozenMap(series.point),
            series.order,
            tuple(map(solution, series.solutions)),
            optional(series.particular),
        ),
        **system_fields(pipeline, pipeline.reduced.premises() + found.premises),
    )


def _complexity(values: Values) -> tuple[int, list[bool], str]:
    """Short solutions come first, and among equals those in the first unknowns."""
    total = sum(length(value) for value in values if value != 0)
    return total, [value == 0 for value in values], str(values)
