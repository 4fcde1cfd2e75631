"""The terms of a polynomial, listing only the generators that occur.

In a ring of hundreds of generators, FLINT's exponent vectors cost far more than its text does.
"""

import functools
from collections.abc import Callable, Iterator
from typing import TypeAlias, TypeVar

import sympy as sp

from janetlie.field.polynomials import Poly
from janetlie.field.ring import Ring

Monomial: TypeAlias = tuple[tuple[int, int], ...]  # pairs of a slot and its power, by rising slot

_Label = TypeVar("_Label")


def sparse_terms(poly: Poly) -> Iterator[tuple[int, Monomial]]:
    """Each coefficient with its monomial, the leading term first."""
    return ((number, _monomial(text)) for number, text in _term_texts(poly))


class Labels:
    """Generators without a meaning, by whose monomials one polynomial holds a whole vector.

    They must be the first of their ring, and every term must have the first label in it.
    """

    def __init__(self, ring: Ring, count: int) -> None:
        generators = [ring.new_generator(sp.S.One, ()) for _ in range(count)][::-1]
        self.polys = [generator.poly for generator in generators]
        self._first = generators[0].slot

    def terms(
        self, poly: Poly, read: Callable[[Monomial], _Label]
    ) -> Iterator[tuple[Monomial, list[tuple[_Label, int]]]]:
        """Each monomial in the other generators, with the labels of its terms and their numbers.

        A label is what `read` makes of its powers, in which the slots count from 0.
        """
        mark = f"g{self._first}"
        labels: dict[str, _Label] = {}
        groups: dict[str, list[tuple[_Label, int]]] = {}
        for number, text in _term_texts(poly):
            head, _, tail = text.partition(mark)
            if tail not in labels:
                powers = _monomial(mark + tail)
                labels[tail] = read(tuple([(slot - self._first, n) for slot, n in powers]))
            groups.setdefault(head, []).append((labels[tail], number))
        return ((_monomial(head[:-1]), group) for head, group in groups.items())


def _term_texts(poly: Poly) -> Iterator[tuple[int, str]]:
    texts = (text.lstrip("-0123456789*") for text in str(poly).split(" ")[::2])
    return zip(map(int, poly.coeffs()), texts, strict=False)


def _monomial(text: str) -> Monomial:
    return tuple(map(_power, text.split("*"))) if text else ()


@functools.cache
def _power(text: str) -> tuple[int, int]:
    slot, _, power = text[1:].partition("^")
    return int(slot), int(power or 1)
