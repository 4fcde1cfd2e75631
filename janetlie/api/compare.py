"""`compare`."""

from collections.abc import Iterable, Mapping, Sequence

from janetlie.api.comparison import comparer_of
from janetlie.api.pipeline import Pipeline, Progress, Subject, problem_of
from janetlie.errors import InvalidInputError
from janetlie.field import with_room
from janetlie.lie.generators import Family
from janetlie.linear.system import Premises
from janetlie.problem.files import named
from janetlie.problem.model import Equation, Problem, Scheme
from janetlie.report.free_data import dimension_of
from janetlie.results.base import FrozenMap, Result
from janetlie.results.compare import ComparedScheme, SchemeTable
from janetlie.schemes.comparison import Comparer
from janetlie.schemes.modified import Forms, region_of_agreement


def compare(
    schemes: Iterable[Subject] | Mapping[str, Subject], *, progress: Progress | None = None
) -> SchemeTable:
    """Which of several schemes for one equation keeps which of its symmetries.

    A mapping gives the schemes their names. A differential equation among them has no column; it
    is checked to be their limit.

    >>> from janetlie import repair
    >>> verlet = "y[n+1] - 2*y[n] + y[n-1] = h^2/y[n]^3"
    >>> table = compare({"Verlet": verlet, "repaired": repair(verlet)})
    >>> [column.keeps for column in table.schemes]
    [(True, True, False), (True, True, True)]
    """
    if isinstance(schemes, str | Problem | Result):
        schemes = [schemes]
    if isinstance(schemes, Mapping):
        return table_of([(str(name), problem_of(s)) for name, s in schemes.items()], progress)
    return table_of([("", problem_of(subject)) for subject in schemes], progress)


@with_room
def table_of(problems: Sequence[tuple[str, Problem]], progress: Progress | None) -> SchemeTable:
    """A problem without a name goes by its title, or else by its number."""
    labelled = [(name or p.title or f"scheme {k}", p) for k, (name, p) in enumerate(problems, 1)]
    schemes = [(name, p) for name, p in labelled if isinstance(p, Scheme)]
    if not schemes:
        raise InvalidInputError("give one or more schemes, with grid values such as u[n+1,i]")
    pipelines = [Pipeline(scheme, progress) for _, scheme in schemes]
    comparers = []
    for (name, _), pipeline in zip(schemes, pipelines, strict=True):
        with named(name):
            comparers.append(comparer_of(pipeline))
    first, limits = comparers[0], iter(comparer.modified.limit for comparer in comparers)
    for name, problem in labelled:
        equations = next(limits) if isinstance(problem, Scheme) else problem.equations
        if difference := _difference(first, problem, equations):
            raise InvalidInputError(f"{name} and {schemes[0][0]} differ in {difference}")
    with pipelines[0].stage("comparison"):
        members = list(dict.fromkeys((*first.of_limit, *first.named_in_families)))
        members.sort(key=lambda member: bool(member.functions))
        columns = [_column(n, c, members) for (n, _), c in zip(schemes, comparers, strict=True)]
    stated = (p.stated(c.premises) for p, c in zip(pipelines, comparers, strict=True))
    stages = dict.fromkeys(stage for pipeline in pipelines for stage in pipeline.seconds)
    return SchemeTable(
        schemes=tuple(columns),
        equation_dimension=dimension_of(first.systems.limit),
        complete=all(comparer.is_complete for comparer in comparers),
        seconds=FrozenMap((s, sum(p.seconds.get(s, 0) for p in pipelines)) for s in stages),
        _members=tuple(members),
        _premises=sum(stated, Premises()),
    )


def _difference(first: Comparer, problem: Problem, equations: Forms) -> str:
    """What keeps a problem with these limit equations out of the table of `first`, if anything."""
    scheme = first.scheme
    if not isinstance(problem, Equation | Scheme):
        return "kind: one is a linear system"
    if (problem.independent, problem.dependent) != (scheme.independent, scheme.dependent):
        return "their variables, or the order of them"
    if region_of_agreement(scheme, first.modified.limit, equations) is None:
        return "the equation that they approximate"
    moved = ({p.symbol for p in each.parameters} & {*each.constants} for each in (problem, scheme))
    if isinstance(problem, Scheme) and next(moved) != next(moved):
        return "the constants that they transform; --transform sets them for all"
    return ""


def _column(name: str, comparer: Comparer, members: Sequence[Family]) -> ComparedScheme:
    return ComparedScheme(
        name=name,
        scheme=comparer.scheme,
        keeps=tuple(map(comparer.keeps, members)),
        kept_dimension=dimension_of(comparer.systems.kept),
        _modified=comparer.modified,
    )
