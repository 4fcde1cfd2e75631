"""`determining_system` and `reduce`."""

import functools
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from janetlie.api.pipeline import AnyProblem, Pipeline, Progress, Subject
from janetlie.field import with_room
from janetlie.janet import Form, FreeData
from janetlie.linear.hilbert import hilbert_polynomial, hilbert_series
from janetlie.linear.presentation import leanest
from janetlie.linear.queries import Queries
from janetlie.linear.system import Premises
from janetlie.problem.declarations import Item
from janetlie.problem.model import Scheme
from janetlie.report.document import Combination
from janetlie.report.free_data import dimension_of, free_data_of
from janetlie.results.base import FrozenMap, Recomputed, Section
from janetlie.results.determining import DeterminingSystem
from janetlie.results.reduction import BasisEquation, Reduction

_ORDERS_COUNTED = 7


@with_room
def determining_system(
    problem: Subject,
    *,
    minimal: bool = False,
    steps: bool = False,
    progress: Progress | None = None,
) -> DeterminingSystem:
    """The linear equations that the infinitesimals of a point symmetry must satisfy.

    With `minimal`, some are selected that can replace all. With `steps`, the report shows where
    each comes from.

    >>> len(determining_system("y_xx = 0").equations)
    4
    """
    pipeline = Pipeline(problem, progress)
    system = pipeline.determining.system
    result = DeterminingSystem(
        _equations=tuple(terms_of(pipeline, form) for form in system.equations),
        **system_fields(pipeline, system.premises),
    )
    if not (steps or minimal):
        return result
    from janetlie.api import workings  # only now, so that it costs no time otherwise

    if steps:
        result = result._with(workings.steps_section(pipeline))
    if minimal:
        selection = workings.minimal_section(pipeline)
        result = replace(result._with(selection), minimal=selection.numbers)
    return replace(result, seconds=pipeline.seconds)


@with_room
def reduce(
    problem: Subject,
    *,
    explain: bool | Item = False,
    certificate: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Reduction:
    """The Janet basis of the determining system, or of a linear system, and its free data.

    With `explain`, the report shows how the basis, or one given equation, follows from the numbered
    equations. `certificate` names a file for a proof that `check` can replay.

    >>> burgers = reduce("u_t + u*u_x = u_xx")
    >>> burgers.dimension, burgers.implies("xi2_x = 0")
    (5, True)
    """
    pipeline = Pipeline(problem, progress)
    if explain is False and certificate is None:
        return reduction_of(pipeline)
    from janetlie.api import workings  # only now, so that it costs no time otherwise

    sections: list[Section] = []
    if certificate is not None:
        sections.append(workings.certificate_section(pipeline, certificate))
    if explain is not False:
        sections.insert(
            0, workings.explanation_section(pipeline, None if explain is True else explain)
        )
    return replace(reduction_of(pipeline), _sections=tuple(sections))


def reduction_of(pipeline: Pipeline) -> Reduction:
    reduced, given = pipeline.reduced, pipeline.given
    consistent = pipeline.compatibility is not None
    data = reduced.free_data if consistent else FreeData((), len(reduced.space.variables))
    order = max([1, *(reduced.space.ranking.order(term) for term, _ in reduced.basis.leaves())])
    with pipeline.stage("free_data"):
        lean = leanest(reduced) if consistent else reduced
    return Reduction(
        ranking=str(given.ranking if given else pipeline.determining.ranking),
        basis=_basis(pipeline) if consistent else (_CONTRADICTION,),
        compatibility=pipeline.compatibility or (),
        dimension=dimension_of(reduced) if consistent else None,
        exhaustive=pipeline.is_exhaustive,
        free_data=free_data_of(reduced) if consistent else (),
        parametric_by_order=tuple(map(data.count, range(max(_ORDERS_COUNTED, order + 2)))),
        hilbert_series=hilbert_series(data),
        hilbert_polynomial=hilbert_polynomial(data),
        cartan_characters=tuple(data.cartan_characters(order)),
        cartan_order=order,
        _input_count=len(pipeline.system.equations),
        _leanest_data=free_data_of(lean) if consistent else (),
        _degrees=tuple(_degrees(pipeline, unknown) for unknown in range(len(reduced.unknowns))),
        _queries=Recomputed(
            functools.partial(_new_queries, pipeline.problem), queries_of(pipeline)
        ),
        **system_fields(pipeline, reduced.premises()),
    )


_CONTRADICTION = BasisEquation(Combination.of_terms([sp.S.One]), sp.S.One, ())


def system_fields(pipeline: Pipeline, premises: Premises) -> dict[str, Any]:
    """The fields of a `SystemResult`."""
    system, problem = pipeline.system, pipeline.problem
    return {
        "problem": problem,
        "variables": system.space.variables,
        "unknowns": system.unknowns,
        "_premises": pipeline.stated(premises),
        "_approximation": pipeline.modified.pi_form if isinstance(problem, Scheme) else (),
        "seconds": pipeline.seconds,
    }


def terms_of(pipeline: Pipeline, form: Form) -> Combination:
    """An equation of the pipeline's system, from its leader down."""
    pairs = pipeline.system.space.pairs(form)
    if given := pipeline.given:
        pairs = [(coefficient, given.restored(atom)) for coefficient, atom in pairs]
    return Combination(tuple(pairs))


def queries_of(pipeline: Pipeline) -> Queries:
    return Queries(pipeline.reduced, pipeline.scope(), pipeline.given)


def _new_queries(problem: AnyProblem) -> Queries:
    return queries_of(Pipeline(problem))


def _basis(pipeline: Pipeline) -> tuple[BasisEquation, ...]:
    """Without the equations in given functions alone, which are the compatibility conditions."""
    reduced, space = pipeline.reduced, pipeline.reduced.space
    return tuple(
        BasisEquation(
            terms_of(pipeline, form),
            space.derivative(max(form)),
            tuple(space.variables[variable] for variable in multiplicative),
        )
        for form, multiplicative in reduced.basis.equations()
        if space.ranking.unknown(max(form)) < reduced.system.sought
    )


def _degrees(pipeline: Pipeline, unknown: int) -> Mapping[sp.Symbol, int | None] | None:
    reduced = pipeline.reduced
    is_zero = not reduced.basis.reduce(
        {reduced.space.ranking.term(unknown): reduced.field.ring.one}
    )
    return None if is_zero else FrozenMap(reduced.degrees(unknown))
