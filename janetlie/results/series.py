"""A power series solution, as a section of a report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from janetlie.report.common import values_json
from janetlie.report.document import (
    Block,
    Combination,
    Formulas,
    Heading,
    Paragraph,
    Relation,
    listed,
)
from janetlie.report.formulas import Notation


@dataclass(frozen=True)
class SeriesSection:
    values: Mapping[sp.Expr, sp.Expr]
    point: Mapping[sp.Symbol, sp.Expr]
    order: int

    def _blocks(self) -> Iterator[Block]:
        yield Heading("Power series solution")
        at = listed(Relation(variable, value) for variable, value in self.point.items())
        yield Paragraph("About ", at, f", through total degree {self.order}:")
        yield Formulas.of(Relation(f, self._rising(value)) for f, value in self.values.items())

    def _rising(self, series: sp.Expr) -> Combination:
        def degrees(term: sp.Expr) -> tuple[int, ...]:
            powers = term.as_powers_dict()
            found = [powers.get(variable - value, 0) for variable, value in self.point.items()]
            return sum(found), *found[::-1]

        return Combination.of_terms(sorted(series.as_ordered_terms(), key=degrees))

    def _json(self) -> dict[str, Any]:
        plain = Notation.plain()
        return {
            "series": {
                "point": values_json(self.point, plain),
                "order": self.order,
                "values": {f.name: plain(value) for f, value in self.values.items() if value != 0},
            }
        }
