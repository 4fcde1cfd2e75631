"""Janet division: the Janet tree of the leaders of one unknown.

Level k of the tree branches on the order in the k-th variable. That variable is multiplicative for
exactly the leaders under the last branch, so a derivative has at most one Janet divisor. The tree
is grown complete: every derivative of a leader has one.
"""

from collections.abc import Sequence
from typing import NamedTuple

from janetlie.janet.ranking import Orders, divides


class Leaf(NamedTuple):
    """A derivative, which stands for its derivatives by the `multiplicative` variables too."""

    orders: Orders
    multiplicative: tuple[int, ...]


class JanetTree:
    """The minimal Janet basis of some leaders, none of which is a derivative of another.

    The cones of its `leaves` and of its `complement` hold every derivative once.
    """

    def __init__(self, leaders: Sequence[Orders], variables: Sequence[int], width: int) -> None:
        """`variables` are the arguments, the highest first; orders have length `width`."""
        self.leaves: list[Leaf] = []
        self.complement: list[Leaf] = []
        self._grow(leaders, tuple(variables), (0,) * width, ())

    def _grow(
        self,
        leaders: Sequence[Orders],
        variables: tuple[int, ...],
        orders: Orders,
        multiplicative: tuple[int, ...],
    ) -> None:
        if len(leaders) > 1:
            top = tuple(map(max, *leaders))
        else:
            top = leaders[0] if leaders else (0,) * len(orders)
        # A variable in which no leader is differentiated needs no node.
        while variables and not top[variables[0]]:
            multiplicative, variables = (*multiplicative, variables[0]), variables[1:]
        if not variables:
            leaf = Leaf(orders, tuple(sorted(multiplicative)))
            (self.leaves if leaders else self.complement).append(leaf)
            return
        variable, later = variables[0], variables[1:]
        for order in range(top[variable] + 1):
            self._grow(
                _minimal([leader for leader in leaders if leader[variable] <= order], later),
                later,
                (*orders[:variable], order, *orders[variable + 1 :]),
                (*multiplicative, variable) if order == top[variable] else multiplicative,
            )


def _minimal(leaders: list[Orders], variables: Sequence[int]) -> list[Orders]:
    """Those leaders that are no derivative of another if only `variables` are looked at."""
    if len(leaders) < 2:
        return leaders
    shadows = {tuple([leader[v] for v in variables]): leader for leader in leaders}
    kept: list[Orders] = []
    for shadow in sorted(shadows):
        if not any(divides(other, shadow) for other in kept):
            kept.append(shadow)
    return [shadows[shadow] for shadow in kept]
