"""Rankings of derivatives.

A derivative is packed into one integer, a `Term`, so that the ranking is the order of integers and
differentiation is the addition of a constant.
"""

import operator
from collections.abc import Iterable, Sequence
from typing import TypeAlias

Term: TypeAlias = int
Orders: TypeAlias = tuple[int, ...]  # how often each variable is differentiated by

_BITS = 14
_MASK = (1 << _BITS) - 1


class Ranking:
    """Compares two derivatives by the block of their unknown, then as follows.

    Orderly: by total order, then by unknown, then reverse lexicographically by variables.
    Lexicographic: by the order in each variable in turn, then by unknown.
    `blocks` and `variables` list the numbers of the unknowns and variables from the highest down.
    """

    def __init__(
        self, blocks: Sequence[Sequence[int]], variables: Sequence[int], lexicographic: bool = False
    ) -> None:
        self.blocks = tuple(tuple(block) for block in blocks if block)
        self.variables = tuple(variables)
        self.lexicographic = lexicographic
        self._ascending = [unknown for block in self.blocks for unknown in block][::-1]
        count = len(self.variables)
        # The fields of a term, from the least significant:
        #   orderly        highest variable ... lowest variable (both counted down), unknown, order
        #   lexicographic  unknown, lowest variable ... highest variable
        self._shifts = [0] * count
        for place, variable in enumerate(self.variables):
            self._shifts[variable] = _BITS * (count - place if lexicographic else place)
        self._unknown_shift = 0 if lexicographic else _BITS * count
        if lexicographic:
            self.steps = tuple(1 << shift for shift in self._shifts)
        else:
            self.steps = tuple((1 << _BITS * (count + 1)) - (1 << s) for s in self._shifts)
        self._order_bits = (1 << _BITS * count) - 1
        zero_orders = 0 if lexicographic else self._order_bits
        self._origins = {
            unknown: (height << _BITS * (count + 2))
            + (self._ascending.index(unknown) << self._unknown_shift)
            + zero_orders
            for height, block in enumerate(reversed(self.blocks))
            for unknown in block
        }
        self._direction = 1 if lexicographic else -1  # in which the orders are counted
        self._top_bits = sum(1 << shift + _BITS - 1 for shift in self._shifts)
        self._unpacked: dict[Term, tuple[int, Orders]] = {}

    def term(self, unknown: int, orders: Sequence[int] = ()) -> Term:
        return sum(map(operator.mul, orders, self.steps), self._origins[unknown])

    def unpack(self, term: Term) -> tuple[int, Orders]:
        """The unknown of a term, and its order in each variable."""
        unpacked = self._unpacked.get(term)
        if unpacked is None:
            fields = term if self.lexicographic else ~term
            orders = tuple([(fields >> shift) & _MASK for shift in self._shifts])
            unknown = self._ascending[(term >> self._unknown_shift) & _MASK]
            unpacked = self._unpacked[term] = unknown, orders
        return unpacked

    def unknown(self, term: Term) -> int:
        return self._ascending[(term >> self._unknown_shift) & _MASK]

    def divides(self, leader: Term, term: Term) -> bool:
        """Whether `term` is a derivative of a `leader` of the same unknown."""
        # An order that is too high borrows in the subtraction, which sets the top bit of its field.
        return not self._direction * (term - leader) & self._top_bits

    # The next three spell `divides` out, because they run in the innermost loops.

    def divisors(self, term: Term, leaders: Iterable[Term]) -> list[Term]:
        """Those `leaders`, which belong to the unknown of `term`, of which it is a derivative."""
        return [t for t in leaders if not self._direction * (term - t) & self._top_bits]

    def first_divisor(self, term: Term, leaders: Iterable[Term]) -> Term | None:
        for leader in leaders:
            if not self._direction * (term - leader) & self._top_bits:
                return leader
        return None

    def derivatives(self, leader: Term, terms: Iterable[Term]) -> list[Term]:
        """Those `terms`, which belong to the unknown of `leader`, that are derivatives of it."""
        return [t for t in terms if not self._direction * (t - leader) & self._top_bits]

    def bits_of(self, variables: Iterable[int]) -> int:
        """The bits in which two terms agree if their orders in these variables do."""
        return sum([_MASK << self._shifts[variable] for variable in variables])

    def common_derivative(self, first: Term, second: Term) -> Term:
        """The lowest derivative of two terms of the same unknown."""
        for step, own, other in zip(
            self.steps, self.orders(first), self.orders(second), strict=True
        ):
            if other > own:
                first += (other - own) * step
        return first

    def precedence(self, term: Term) -> int:
        """Compares the orders from the lowest variable up. Janet division favours the least."""
        if not self.lexicographic:
            return ~term & self._order_bits
        pairs = enumerate(self.variables)
        return sum(self.orders(term)[variable] << _BITS * place for place, variable in pairs)

    def orders(self, term: Term) -> Orders:
        return (self._unpacked.get(term) or self.unpack(term))[1]

    def order(self, term: Term) -> int:
        return sum(self.orders(term))


def divides(low: Orders, high: Orders) -> bool:
    """Whether the derivative with orders `high` is a derivative of that with orders `low`."""
    return all(map(int.__le__, low, high))


def lowered(orders: Orders) -> tuple[int, Orders]:
    """The first variable by which there is a derivative, and the orders with one less of it."""
    variable = next(v for v, order in enumerate(orders) if order)
    return variable, tuple(order - (v == variable) for v, order in enumerate(orders))
