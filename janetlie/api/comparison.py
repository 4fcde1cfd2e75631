"""A scheme's differential approximation compared with its limit, for several commands."""

import sympy as sp

from janetlie.api.pipeline import Pipeline
from janetlie.errors import CheckFailedError
from janetlie.lie.determining import determining_system
from janetlie.lie.generators import Generators
from janetlie.report.free_data import dimension_of
from janetlie.results.base import FrozenMap
from janetlie.results.comparison import Comparison
from janetlie.schemes.comparison import Comparer
from janetlie.schemes.kept import Intersection


def compare_with_limit(pipeline: Pipeline, found: Generators | None = None) -> Comparison:
    """`found` are the generators of the approximation, if they are known already."""
    return comparison_of(pipeline, comparer_of(pipeline, found))


def comparer_of(pipeline: Pipeline, found: Generators | None = None) -> Comparer:
    scheme, modified, whole = pipeline.scheme, pipeline.modified, pipeline.reduced
    constants = [p for p in scheme.parameters if p.symbol not in scheme.steps]
    with pipeline.stage("comparison"):
        limit = determining_system(scheme, modified.limit, constants)
        comparer = Comparer(scheme, modified, Intersection(whole, limit.system.completed()), found)
    comparer.is_complete = limit.is_exhaustive and pipeline.determining.is_exhaustive
    return comparer


def comparison_of(pipeline: Pipeline, comparer: Comparer) -> Comparison:
    with pipeline.stage("comparison"):
        comparison = Comparison(
            equation_dimension=dimension_of(comparer.systems.limit),
            kept_dimension=dimension_of(comparer.systems.kept),
            _kept=tuple(comparer.kept),
            _lost=tuple(comparer.lost),
            _gained=tuple(comparer.gained),
            _steps_only=tuple(comparer.steps_only),
            breaking_terms=FrozenMap(comparer.breaking_terms()),
            complete=comparer.is_complete,
            _scheme=comparer.scheme,
            _modified=comparer.modified,
            _is_linear=comparer.is_linear,
            _loses=comparer.systems.loses,
            _premises=comparer.premises,
        )
    whole, kept = comparison.equation_dimension, comparison.kept_dimension
    counts = len(comparison.kept), len(comparison.lost)
    if comparison.complete and whole is not sp.oo and counts != (kept, whole - kept):
        raise CheckFailedError("the kept and the lost generators do not fit the dimensions")
    return comparison
