"""What a report is made of. The renderers beside this module turn it into text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp


@dataclass(frozen=True)
class Combination:
    """A sum of `coefficient * atom`, printed in this order."""

    pairs: Sequence[tuple[sp.Expr, sp.Expr]]

    @staticmethod
    def of_terms(terms: Iterable[sp.Expr]) -> Combination:
        return Combination(tuple((term, sp.S.One) for term in terms))

    @property
    def expr(self) -> sp.Expr:
        return sp.Add(*(coefficient * atom for coefficient, atom in self.pairs))

    def __reduce__(self) -> tuple[object, ...]:
        """SymPy would multiply out a coefficient such as `2*(x + 1)` when it is unpickled."""
        return _refactored, ([(sp.Mul.make_args(c), atom) for c, atom in self.pairs],)


def _refactored(pairs: list[tuple[tuple[sp.Expr, ...], sp.Expr]]) -> Combination:
    return Combination(tuple((sp.Mul(*factors, evaluate=False), atom) for factors, atom in pairs))


@dataclass(frozen=True)
class Relation:
    """`sign` is one of `=`, `!=`, `>`, `>=`, `~` and `->`."""

    left: Math
    right: Math = sp.S.Zero
    sign: str = "="


@dataclass(frozen=True)
class Declaration:
    """A function with its arguments, even where the conventions would leave them out."""

    function: sp.Expr


@dataclass(frozen=True)
class Listing:
    """Formulas side by side. A line ends between two of them, if it can."""

    items: Sequence[Math]


# A mapping from variables to expressions is a vector field.
Math: TypeAlias = (
    sp.Expr | Combination | Relation | Declaration | Listing | Mapping[sp.Symbol, sp.Expr]
)
# A string is always words, and is escaped as such.
Inline: TypeAlias = str | Math
Words: TypeAlias = Inline | list[Inline]


@dataclass(frozen=True)
class Heading:
    text: str


class Paragraph:
    """Words and mathematics, joined without spaces."""

    def __init__(self, *parts: Words) -> None:
        self.parts = [inline for part in parts for inline in inlines(part)]


@dataclass(frozen=True)
class Row:
    """A displayed formula with a label before it, such as its number, and a note after it."""

    math: Math
    label: str = ""
    note: Words = ""


@dataclass(frozen=True)
class Formulas:
    rows: Sequence[Row]

    @staticmethod
    def of(formulas: Iterable[Math], numbered: bool = False) -> Formulas:
        return Formulas([Row(f, f"({k})" if numbered else "") for k, f in enumerate(formulas, 1)])


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Words]


@dataclass(frozen=True)
class Table:
    header: Sequence[Words]
    rows: Sequence[Sequence[Words]]


Block: TypeAlias = Heading | Paragraph | Formulas | Bullets | Table


def inlines(words: Words) -> list[Inline]:
    return words if isinstance(words, list) else [words]


def listed(items: Iterable[Words], last: str = ", ") -> list[Inline]:
    """The items with commas between them; with `last=" and "`, as in a sentence."""
    parts = [inlines(item) for item in items]
    joined: list[Inline] = []
    for place, part in enumerate(parts):
        joined += [last if place == len(parts) - 1 else ", ", *part] if place else part
    return joined


def counted(count: int, noun: str, plural: str = "") -> str:
    """
    >>> counted(1, "constant"), counted(3, "free function")
    ('1 constant', '3 free functions')
    """
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def printable(text: str) -> str:
    """Users' text without line breaks and without anything that a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
