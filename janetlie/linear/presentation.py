"""The choice of free functions that a person would make.

Their number depends on the ranking. Where `eta = f''(t)*x`, an orderly ranking takes `f''` for the
free function and `f(0)`, `f'(0)` for two more constants; one that eliminates `eta` takes just `f`.
"""

from contextlib import suppress

from janetlie.errors import LimitError
from janetlie.field.budget import Allowance, SpentError
from janetlie.janet import Ranking
from janetlie.linear.system import Reduced, System

_BUDGET = 10_000  # terms


def leanest(reduced: Reduced) -> Reduced:
    """The same system under the ranking, among a few, that leaves the least free data."""
    if reduced.free_data.dimension is not None:
        return reduced
    ranking, variables = reduced.space.ranking, reduced.space.variables
    blocks = [[unknown] for block in ranking.blocks for unknown in block]
    rankings = [Ranking(blocks, ranking.variables)]
    if any(variable.name == "t" for variable in variables):
        # Initial values at one time come first, to win a tie.
        time_first = sorted(ranking.variables, key=lambda k: variables[k].name != "t")
        rankings[:0] = [
            Ranking(blocks, time_first, lexicographic=True),
            Ranking(ranking.blocks, time_first),
        ]
    candidates = []
    for candidate in rankings:
        with suppress(SpentError, LimitError):
            candidates.append(_reranked(reduced, candidate))
    return min([*candidates, reduced], key=_amount)


def _reranked(reduced: Reduced, ranking: Ranking) -> Reduced:
    source, space = reduced.space, reduced.space.ranked(ranking)
    equations = (space.adopt(form, source) for form in reduced.basis.essential_equations())
    return System.of(space, equations, reduced.system.sought).completed(Allowance(_BUDGET))


def _amount(reduced: Reduced) -> list[int]:
    return sorted((len(cone.variables) for cone in reduced.free_data.cones), reverse=True)
