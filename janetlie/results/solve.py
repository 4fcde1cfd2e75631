"""The general solution of a linear system."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import sympy as sp

from janetlie.report.common import (
    compatibility_blocks,
    dimension_json,
    premises_blocks,
    premises_json,
    values_json,
)
from janetlie.report.document import (
    Block,
    Combination,
    Formulas,
    Heading,
    Inline,
    Paragraph,
    Relation,
    Row,
    counted,
    listed,
)
from janetlie.report.formulas import Notation
from janetlie.report.free_data import FreeDatum, free_data_json, in_words
from janetlie.results.base import FrozenMap
from janetlie.results.determining import SystemResult
from janetlie.results.families import function_blocks, functions_json

# From each unknown to its value, zeros left out.
Solution: TypeAlias = Mapping[sp.Expr, sp.Expr]


@dataclass(frozen=True)
class SolutionFamily:
    """A solution for each choice of `functions` at which the `constraints` vanish."""

    solution: Solution
    functions: tuple[sp.Expr, ...]
    constraints: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class SeriesSolutions:
    """Taylor polynomials about `point`, exact through the total degree `order`."""

    point: Mapping[sp.Symbol, sp.Expr]
    order: int
    solutions: tuple[Solution, ...]
    particular: Solution | None


@dataclass(frozen=True, kw_only=True, repr=False)
class GeneralSolution(SystemResult):
    """`particular`, plus any combination of `solutions`, plus the `families`.

    `dimension` is an integer, `sympy.oo`, or None if the system is inconsistent. `particular` is
    None if the system is homogeneous, or if none was found. Unless the answer is `complete`, what
    is missing solves the systems in `rest`, and begins like `series`. `compatibility` holds the
    conditions on given right sides, and `constants` are the weights of `solutions` in `general`.
    """

    dimension: int | sp.Expr | None
    free_data: tuple[FreeDatum, ...]
    compatibility: tuple[sp.Expr, ...]
    homogeneous: bool
    solutions: tuple[Solution, ...] = ()
    constants: tuple[sp.Symbol, ...] = ()
    families: tuple[SolutionFamily, ...] = ()
    particular: Solution | None = None
    complete: bool = False
    rest: tuple[SolutionFamily, ...] = ()
    series: SeriesSolutions | None = None

    @property
    def consistent(self) -> bool:
        """False only for an inhomogeneous system without solutions."""
        return self.dimension is not None

    @property
    def general(self) -> Mapping[sp.Expr, sp.Expr] | None:
        """The general solution for each unknown; None if there is none, or only a part of it."""
        if not (self.complete and self.consistent):
            return None
        return FrozenMap((unknown, value.expr) for unknown, value in self._general())

    def _general(self) -> Iterator[tuple[sp.Expr, Combination]]:
        parts = [(sp.S.One, self.particular or {})]
        parts += zip(self.constants, self.solutions, strict=True)
        parts += [(sp.S.One, family.solution) for family in self.families]
        for unknown in self.unknowns:
            terms = (weight * part[unknown] for weight, part in parts if unknown in part)
            yield unknown, Combination.of_terms(terms)

    def _blocks(self) -> Iterator[Block]:
        if not self.consistent:
            yield Heading("The system is inconsistent: it has no solution")
        else:
            yield from compatibility_blocks(self.compatibility)
            yield from self._solution_blocks()
            yield from self._rest_blocks()
        yield from premises_blocks(self._premises, self.problem)

    def _solution_blocks(self) -> Iterator[Block]:
        size = "infinite dimension" if self.dimension is sp.oo else f"dimension {self.dimension}"
        yield Heading(f"{'General' if self.complete else 'Partial'} solution: {size}")
        yield Paragraph(self._summary())
        if self.complete or self.solutions or self.families or self.particular:
            yield Formulas.of(Relation(unknown, value) for unknown, value in self._general())
        yield from function_blocks(self.families)

    def _summary(self) -> list[Inline]:
        count = len(self.solutions)
        if self.dimension is sp.oo:
            parts = [counted(count, "solution")] if count else []
            parts += [counted(len(self.families), "family", "families")] if self.families else []
            found = " and ".join(parts) or "Nothing"
        else:
            found = f"{count} of {counted(len(self.free_data), 'solution')}"
        found += "" if self.homogeneous else " of the homogeneous system"
        if self.complete and self.dimension == 0:
            return ["This is the only solution."]
        if self.particular is not None:
            found = f"A particular solution, and {found[0].lower()}{found[1:]},"
        if self.complete:
            return [f"{found} in closed form; this is all."]
        summary: list[Inline] = [f"{found} in closed form"]
        if self.series and self.series.solutions:
            summary.append(", the rest as series")
        if not self.homogeneous and self.particular is None:
            summary.append(". A particular solution must be added; none was found in closed form")
        if self.dimension is sp.oo:
            summary += [". The general solution has ", *in_words(self.free_data)]
        return [*summary, "."]

    def _rest_blocks(self) -> Iterator[Block]:
        if self.rest:
            yield Heading("The rest, as a linear system")
            yield Formulas(_rows((f"({k})", p.solution) for k, p in enumerate(self.rest, 1)))
            yield from function_blocks(self.rest)
        series = self.series
        if series and (series.solutions or series.particular is not None):
            yield Heading("The rest, as series")
            point = listed(Relation(variable, value) for variable, value in series.point.items())
            some = ", with the lowest free data" if self.dimension is sp.oo else ""
            yield Paragraph("About ", point, f", through total degree {series.order}{some}:")
            labelled = [(f"({k})", solution) for k, solution in enumerate(series.solutions, 1)]
            if series.particular is not None:
                zero = dict.fromkeys(self.unknowns[:1], sp.S.Zero)
                labelled.insert(0, ("particular", series.particular or zero))
            yield Formulas(_rows(labelled, "+ ..."))

    def _json(self) -> dict[str, Any]:
        plain, short, series = Notation.plain(), self._plain, self.series

        def solution(values: Solution | None) -> dict[str, str] | None:
            return None if values is None else values_json(values, plain)

        def family(part: SolutionFamily) -> dict[str, Any]:
            return {"generator": solution(part.solution), **functions_json(part, plain)}

        return {
            **self._system_json(),
            "consistent": self.consistent,
            "compatibility": [short(Relation(condition)) for condition in self.compatibility],
            "dimension": dimension_json(self.dimension),
            "free_data": free_data_json(self.free_data, short),
            "homogeneous": self.homogeneous,
            "solutions": list(map(solution, self.solutions)),
            "families": list(map(family, self.families)),
            "particular": solution(self.particular),
            "general": self.general and {f.name: plain(value) for f, value in self._general()},
            "complete": self.complete,
            "rest": list(map(family, self.rest)),
            "series": series
            and {
                "point": values_json(series.point, plain),
                "order": series.order,
                "solutions": list(map(solution, series.solutions)),
                "particular": solution(series.particular),
            },
            **premises_json(self._premises, short),
        }


def _rows(labelled: Iterable[tuple[str, Solution]], note: str = "") -> list[Row]:
    """A row for each value, with the label before the first."""
    return [
        Row(Relation(unknown, value), "" if place else label, note)
        for label, solution in labelled
        for place, (unknown, value) in enumerate(solution.items())
    ]
