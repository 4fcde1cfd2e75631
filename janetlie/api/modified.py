"""`modified_equation`."""

from dataclasses import replace

from janetlie.api.pipeline import Pipeline, Progress, Subject
from janetlie.field import with_room
from janetlie.lie.jets import Jets
from janetlie.linear.given import unstated
from janetlie.results.modified import ModifiedEquation


@with_room
def modified_equation(scheme: Subject, *, progress: Progress | None = None) -> ModifiedEquation:
    """The differential equation that a scheme really solves, by Warming and Hyett's method.

    >>> upwind = modified_equation("(u[n+1,i] - u[n,i])/tau + (u[n,i] - u[n,i-1])/h = 0")
    >>> upwind.accuracy, upwind.scaling
    ({h: 1, tau: 1}, 'tau ~ h')
    """
    return modified_of(Pipeline(scheme, progress))


def modified_of(pipeline: Pipeline) -> ModifiedEquation:
    scheme, modified = pipeline.scheme, pipeline.modified
    jets = Jets(scheme.independent, scheme.dependent)
    premises = unstated(modified.premises, scheme, jets.from_functions)
    nonzero, positive = (
        tuple(map(jets.to_functions, exprs)) for exprs in (premises.nonzero, premises.positive)
    )
    return ModifiedEquation(
        problem=scheme,
        seconds=pipeline.seconds,
        _modified=modified,
        _premises=replace(premises, nonzero=nonzero, positive=positive),
    )
