"""The work that the benchmarks time in process: a determining system and its completion."""

from collections.abc import Callable, Mapping
from typing import Any

from sympy.core.cache import clear_cache

from benchmarks.measure import Measurement, of_function
from janetlie.api.pipeline import Pipeline
from janetlie.api.reduction import reduce
from janetlie.field import with_room
from janetlie.problem.files import problem_from

WARM_UP = "y''' = y*y''"


@with_room
def dimension(problem: Any) -> str:
    found = Pipeline(problem).reduced.free_data.dimension
    return "oo" if found is None else str(found)


def reported_dimension(problem: Any) -> str:
    """With all else that the library returns, such as the basis in SymPy's expressions."""
    return str(reduce(problem).dimension)


def warm_up(work: Callable[[Any], object] = dimension) -> None:
    """Load what SymPy imports on first use, and leave its cache empty."""
    work(problem_from({"equations": [WARM_UP]}))
    clear_cache()


def reduction(
    keys: Mapping[str, Any],
    runs: int = 3,
    limit: int = 60,
    work: Callable[[Any], object] = dimension,
) -> Measurement:
    """From the problem as it was read to the checked Janet basis. The value is the dimension."""
    problem = problem_from(keys)
    return of_function(
        lambda: work(problem), runs, limit, patience=2, prepare=lambda: warm_up(work)
    )
