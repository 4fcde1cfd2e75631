"""A Janet basis, and what can be read from it without integrating."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import sympy as sp

from janetlie.errors import InvalidInputError
from janetlie.field import with_room
from janetlie.integrate import power_series
from janetlie.linear.queries import Queries, Value
from janetlie.problem.declarations import Item
from janetlie.report.common import (
    compatibility_blocks,
    dimension_json,
    premises_blocks,
    premises_json,
)
from janetlie.report.document import (
    Block,
    Bullets,
    Combination,
    Declaration,
    Formulas,
    Heading,
    Inline,
    Paragraph,
    Relation,
    Row,
    Table,
    counted,
    listed,
)
from janetlie.report.free_data import FreeDatum, free_data_json, in_words
from janetlie.results.base import Recomputed
from janetlie.results.determining import SystemResult, generator_paragraph
from janetlie.results.series import SeriesSection

_Answer = TypeVar("_Answer")
_DEGREES = {1: "linear", 2: "quadratic"}


@dataclass(frozen=True)
class BasisEquation:
    """An element of a Janet basis."""

    _terms: Combination = field(repr=False)
    leader: sp.Expr
    multiplicative: tuple[sp.Symbol, ...]

    @property
    def equation(self) -> sp.Expr:
        """The expression that must vanish."""
        return self._terms.expr

    def _row(self, number: int) -> Row:
        first, *rest = self._terms.pairs
        solved = Relation(Combination([first]), Combination([(-c, atom) for c, atom in rest]))
        return Row(solved, f"B{number}", ["[", *listed(self.multiplicative), "]"])


@dataclass(frozen=True, kw_only=True, repr=False)
class Reduction(SystemResult):
    """The Janet basis of a determining system, or of a linear system given directly.

    `dimension` is an integer, `sympy.oo`, or None if the system is inconsistent. `compatibility`
    holds the conditions on given right sides. `exhaustive` is false if the dimension is only a
    lower bound. The Hilbert series is in `s`, the Hilbert polynomial in `q`, and the Cartan
    characters are those of the order `cartan_order`.
    """

    ranking: str
    basis: tuple[BasisEquation, ...]
    compatibility: tuple[sp.Expr, ...]
    dimension: int | sp.Expr | None
    exhaustive: bool
    free_data: tuple[FreeDatum, ...]
    parametric_by_order: tuple[int, ...]
    hilbert_series: sp.Expr
    hilbert_polynomial: sp.Expr
    cartan_characters: tuple[int, ...]
    cartan_order: int
    _input_count: int
    _leanest_data: tuple[FreeDatum, ...]
    _degrees: tuple[Mapping[sp.Symbol, int | None] | None, ...]  # None for an unknown that is zero
    _queries: Recomputed[Queries] = field(compare=False)

    @property
    def consistent(self) -> bool:
        """False only for an inhomogeneous system without solutions."""
        return self.dimension is not None

    def normal_form(self, expr: Item) -> sp.Expr:
        """An expression that is linear in the unknowns, in parametric derivatives alone."""
        if not self.consistent:
            return sp.S.Zero
        return self._ask(lambda queries: queries.normal_form(expr))

    def implies(self, equation: Item) -> bool:
        """Whether every solution satisfies a linear equation; an expression stands for `= 0`."""
        return bool(self.normal_form(equation) == 0)

    def power_series(
        self, data: Mapping[Item, Value], point: Mapping[Item, Value] | None = None, order: int = 6
    ) -> dict[sp.Expr, sp.Expr]:
        """For each unknown its Taylor polynomial about `point`, through total degree `order`.

        `data` gives each derivative in `free_data` a value, which may depend on its arguments.
        What is left out, of the data or of the point, is zero.
        """
        return dict(self._series(data, point or {}, order).values)

    def _series(
        self, data: Mapping[Item, Value], point: Mapping[Item, Value], order: int
    ) -> SeriesSection:
        def expand(queries: Queries) -> SeriesSection:
            at = dict.fromkeys(self.variables, sp.S.Zero) | queries.read_values(point, "point")
            initial = queries.read_values(data, "initial data")
            placeholders = queries.given.placeholders if queries.given else None
            values = power_series(queries.reduced, initial, at, order, placeholders)
            return SeriesSection(dict(zip(self.unknowns, values, strict=True)), at, order)

        if not self.consistent:
            raise InvalidInputError("the system is inconsistent, and so has no power series")
        return self._ask(expand)

    def _ask(self, question: Callable[[Queries], _Answer]) -> _Answer:
        attempts = iter([self._queries])
        # A field that has run out of room is built again, larger.
        return with_room(lambda: question(next(attempts, self._queries.recipe)()))()

    def _blocks(self) -> Iterator[Block]:
        yield from self._approximation_blocks()
        yield from self._basis_blocks()
        if self.consistent:
            yield from self._dependence_blocks()
            yield from self._size_blocks()
        else:
            yield Heading("The system is inconsistent: it has no solution")
        yield from premises_blocks(self._premises, self.problem)

    def _basis_blocks(self) -> Iterator[Block]:
        source = counted(
            self._input_count, "equation" if self._is_given else "determining equation"
        )
        yield Heading(f"Janet basis: {counted(len(self.basis), 'equation')} from {source}")
        if not self._is_given:
            yield generator_paragraph(self.variables, self.unknowns)
        yield Paragraph(f"Ranking: {self.ranking}.")
        if self.consistent:
            yield Paragraph("Leaders stand on the left, multiplicative variables in brackets.")
        yield Formulas([equation._row(k) for k, equation in enumerate(self.basis, 1)])
        yield from compatibility_blocks(self.compatibility)

    def _dependence_blocks(self) -> Iterator[Block]:
        yield Heading(f"What each {'unknown' if self._is_given else 'infinitesimal'} can depend on")
        yield Bullets(list(map(_dependence, self.unknowns, self._degrees)))

    def _size_blocks(self) -> Iterator[Block]:
        bound = "" if self.exhaustive or self.dimension is sp.oo else "at least "
        yield Heading(f"Dimension: {bound}{dimension_json(self.dimension)}")
        if self.dimension is not sp.oo:
            if self.free_data:
                data = listed((datum.derivative for datum in self.free_data), " and ")
                yield Paragraph("A solution is fixed by ", data, " at a regular point.")
            return
        yield Paragraph("The general solution has ", in_words(self._leanest_data), ".")
        yield Paragraph("Under this ranking, these data fix a solution:")
        rows: dict[tuple[sp.Symbol, ...], list[sp.Expr]] = {}
        for datum in self.free_data:
            rows.setdefault(datum.arguments, []).append(datum.derivative)
        yield Table(
            ["free in", "derivatives"],
            [[listed(arguments) or "(constant)", listed(data)] for arguments, data in rows.items()],
        )
        counts = ", ".join(map(str, self.parametric_by_order))
        characters = ", ".join(map(str, self.cartan_characters))
        yield Bullets(
            [
                f"Parametric derivatives by order, from 0: {counts}, ...",
                ["Hilbert series: ", self.hilbert_series],
                ["Hilbert polynomial: ", self.hilbert_polynomial],
                f"Cartan characters at order {self.cartan_order}: {characters}",
            ]
        )

    def _json(self) -> dict[str, Any]:
        plain = self._plain
        return {
            **self._system_json(),
            "ranking": self.ranking,
            "basis": [
                {
                    "equation": plain(Relation(element._terms)),
                    "leader": plain(element.leader),
                    "multiplicative": [variable.name for variable in element.multiplicative],
                }
                for element in self.basis
            ],
            "compatibility": [plain(Relation(condition)) for condition in self.compatibility],
            "consistent": self.consistent,
            "dimension": dimension_json(self.dimension),
            "exhaustive": self.exhaustive,
            "parametric_by_order": list(self.parametric_by_order),
            "free_data": free_data_json(self.free_data, plain),
            "in_words": "".join(map(str, in_words(self._leanest_data))),
            "hilbert_series": plain(self.hilbert_series),
            "hilbert_polynomial": plain(self.hilbert_polynomial),
            "cartan_characters": list(self.cartan_characters),
            "cartan_order": self.cartan_order,
            **premises_json(self._premises, plain),
        }


def _dependence(unknown: sp.Expr, degrees: Mapping[sp.Symbol, int | None] | None) -> list[Inline]:
    if degrees is None:
        return [Relation(unknown)]
    if not degrees:
        return [unknown, " is constant"]
    phrases = (
        [f"at most {name} in ", *listed(variables, " and in ")]
        for degree, name in _DEGREES.items()
        if (variables := [variable for variable in degrees if degrees[variable] == degree])
    )
    return listed([Declaration(unknown.func(*degrees)), *phrases])
