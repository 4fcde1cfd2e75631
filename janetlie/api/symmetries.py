"""`symmetries`: generators, then their algebra, their flows, and for a scheme what is lost."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from janetlie.api.comparison import compare_with_limit
from janetlie.api.pipeline import Pipeline, Progress, Subject
from janetlie.api.reduction import system_fields
from janetlie.errors import UnsupportedError
from janetlie.field import with_room
from janetlie.integrate import regular_point
from janetlie.lie.algebra import described
from janetlie.lie.brackets import brackets_of
from janetlie.lie.coordinates import Coordinates
from janetlie.lie.determining import Determining, determining_system
from janetlie.lie.flows import flow_of, group_parameter
from janetlie.lie.generators import Generators, generators_of
from janetlie.lie.reid import is_closed_under_brackets, structure_from_basis
from janetlie.linear.given import region_of
from janetlie.linear.system import Premises
from janetlie.problem.model import Scheme
from janetlie.report.free_data import dimension_of, free_data_of
from janetlie.results.algebra import AlgebraSection
from janetlie.results.modified import approximation_blocks
from janetlie.results.symmetries import Labels, Symmetries


@with_room
def symmetries(
    problem: Subject,
    *,
    method: str = "exact",
    degree: int | None = None,
    progress: Progress | None = None,
) -> Symmetries:
    """The Lie point symmetries of an equation, or of a scheme's differential approximation.

    With `method="series"` only polynomial generators are sought, up to `degree`; the others are
    given as series.

    >>> kdv = symmetries("u_t + u*u_x + u_xxx = 0")
    >>> kdv.generators, kdv.complete
    ((d_x, d_t, t*d_x + d_u, x*d_x + 3*t*d_t - 2*u*d_u), True)
    """
    return symmetries_of(Pipeline(problem, progress), method, degree)


def symmetries_of(
    pipeline: Pipeline, method: str = "exact", degree: int | None = None
) -> Symmetries:
    """Each stage leaves what it has found, in case a later one runs out of time."""
    result = bare_symmetries(pipeline, method, degree)
    for add in (_with_comparison, _with_algebra, _with_flows):
        pipeline.offer(partial(replace, result, seconds=pipeline.seconds))
        result = add(pipeline, result)
    return replace(result, seconds=pipeline.seconds, _unfinished=False)


def bare_symmetries(
    pipeline: Pipeline, method: str = "exact", degree: int | None = None
) -> Symmetries:
    """The generators and families, without algebra, flows and comparison."""
    problem, reduced = pipeline.equation_or_scheme, pipeline.reduced
    coordinates = Coordinates.of(problem, reduced.space.variables)
    pipeline.offer(lambda: _result(pipeline, Generators(coordinates)))
    with pipeline.stage("integration"):
        if method == "exact":
            with suppress(UnsupportedError):  # series need a regular point, and may find none
                pipeline.offer(lambda: _result(pipeline, generators_of(reduced, problem, "series")))
        found = generators_of(reduced, problem, method, degree)
    return _result(pipeline, replace(found, premises=found.premises + _hidden(pipeline)))


def _result(pipeline: Pipeline, found: Generators) -> Symmetries:
    problem, reduced = pipeline.equation_or_scheme, pipeline.reduced
    opening = (
        approximation_blocks(problem, pipeline.modified) if isinstance(problem, Scheme) else ()
    )
    return Symmetries(
        dimension=dimension_of(reduced),
        free_data=free_data_of(reduced),
        exhaustive=pipeline.determining.is_exhaustive,
        _found=found,
        _labels=_labels(found, problem._scope().names()),
        _opening=tuple(opening),
        **system_fields(pipeline, reduced.premises() + found.premises),
    )


def _labels(found: Generators, taken: Collection[str]) -> Labels:
    count = len(found.finite)
    return Labels(
        tuple(map(sp.Symbol, _numbered("XVW", count, taken))),
        tuple(
            sp.Function(name)(*family.functions)
            for name, family in zip(
                _numbered("YU", len(found.families), taken), found.families, strict=True
            )
        ),
        tuple(map(sp.Symbol, _numbered("cCk", count, taken))),
    )


def _numbered(letters: Iterable[str], count: int, taken: Collection[str]) -> list[str]:
    """Such as X1, X2, X3, with the first of `letters` that clashes with no name."""
    stems = (letter * length for length in range(1, len(taken) + 2) for letter in letters)
    rows = ([f"{stem}{k}" for k in range(1, count + 1)] for stem in stems)
    return next(row for row in rows if not any(name in taken for name in row))


def _hidden(pipeline: Pipeline) -> Premises:
    """A note if, with the constants fixed, there are symmetries that contain a transformed one."""
    problem = pipeline.equation_or_scheme
    steps = [p for p in problem.parameters if p.symbol not in problem.constants]
    constants = [p.symbol for p in problem.parameters if p not in steps]
    if not constants:
        return Premises()
    with pipeline.stage("completion"):
        if not isinstance(problem, Scheme):
            hiding = _in_basis(constants, determining_system(problem, problem.equations, []))
        elif hiding := _in_basis(
            constants, determining_system(problem, pipeline.modified.limit, [])
        ):
            # The approximation costs far more than its limit, and seldom has more symmetries.
            hiding = _in_basis(
                hiding, determining_system(problem, pipeline.modified.pi_form, steps)
            )
    names = ", ".join(constant.name for constant in hiding)
    note = (
        f"Transforming {names} hides some symmetries, whose coefficients contain {names}. "
        f"Leave {names} out of `transform` to see them."
    )
    return Premises(notes=(note,) if hiding else ())


def _in_basis(constants: list[sp.Symbol], determining: Determining) -> list[sp.Symbol]:
    """The Janet basis is unique to its solutions, so it holds a constant only if they need it."""
    reduced = determining.system.completed()
    coefficients = (c for form in reduced.basis.essential_equations() for c in form.values())
    present = frozenset().union(*map(reduced.field.ring.support, coefficients))
    return [constant for constant in constants if constant in present]


def _with_comparison(pipeline: Pipeline, result: Symmetries) -> Symmetries:
    if not isinstance(result.problem, Scheme):
        return result
    comparison = compare_with_limit(pipeline, result._found)
    premises = result._premises + pipeline.stated(comparison._premises)
    return replace(result, comparison=comparison, _premises=premises)


def _with_algebra(pipeline: Pipeline, result: Symmetries) -> Symmetries:
    with pipeline.stage("algebra"):
        return replace(result, _algebra=_algebra(pipeline, result))


@with_room
def _algebra(pipeline: Pipeline, result: Symmetries) -> AlgebraSection:
    """From the generators if they are all there and close; otherwise from the Janet basis."""
    reduced, found, labels = pipeline.reduced, result._found, result._labels
    positive = [*region_of(result.problem), *result._premises.positive]
    functions = [function for family in found.families for function in family.functions]
    taken = [*result.problem._scope().names(), *(function.name for function in functions)]
    section = AlgebraSection()
    if found.complete or result.dimension is sp.oo:
        names = _numbered("GHK", len(functions), taken)
        brackets = brackets_of(
            reduced.field,
            found.coordinates,
            dict(zip(labels.generators, found.finite, strict=True)),
            {k: f.generator for k, f in zip(labels.families, found.families, strict=True)},
            {f.func: sp.Function(name) for f, name in zip(functions, names, strict=True)},
        )
        structure = brackets.structure if found.finite or result.dimension == 0 else None
        algebra = described(structure, labels.generators, positive) if structure else None
        every = (*labels.generators, *labels.families)
        section = AlgebraSection(algebra, brackets.others, labels.constants, labels=every)
    can_use_basis = result.exhaustive and is_closed_under_brackets(reduced)
    if section.algebra or result.dimension is sp.oo or not can_use_basis:
        return section
    try:
        point = dict(found.series.point) if found.series else regular_point(reduced)
        structure, data = structure_from_basis(reduced, point)
    except UnsupportedError:  # no point at which to work; the generators stand all the same
        return section
    basis, weights = (
        tuple(map(sp.Symbol, _numbered(letters, structure.dimension, taken)))
        for letters in ("ZE", "ab")
    )
    return AlgebraSection(described(structure, basis, positive), (), weights, data)


def _with_flows(pipeline: Pipeline, result: Symmetries) -> Symmetries:
    problem = pipeline.equation_or_scheme
    generators = [*result.generators, *(family.generator for family in result.families)]
    parameter = group_parameter(problem._scope().names())
    base = pipeline.reduced.field
    with pipeline.stage("flows"):
        flows = tuple(flow_of(g, problem.dependent, parameter, base=base) for g in generators)
    return replace(result, flows=flows)
