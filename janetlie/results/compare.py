"""Several schemes for one equation, set against its symmetries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from janetlie.lie.generators import Family
from janetlie.lie.vector_field import VectorField
from janetlie.linear.system import Premises
from janetlie.problem.model import Scheme
from janetlie.problem.printing import Conventions
from janetlie.report.common import (
    dimension_json,
    premises_blocks,
    premises_json,
    problem_json,
    seconds_json,
)
from janetlie.report.document import (
    Block,
    Bullets,
    Formulas,
    Heading,
    Paragraph,
    Relation,
    Row,
    Table,
    Words,
)
from janetlie.report.formulas import Notation
from janetlie.results.base import FORMAT, Report
from janetlie.results.comparison import with_free_functions
from janetlie.results.families import family_json, function_blocks
from janetlie.results.modified import accuracy_words, approximation_json, order_words
from janetlie.schemes.modified import Modified


@dataclass(frozen=True, kw_only=True)
class ComparedScheme:
    """`keeps` has an entry for each of the table's generators; a family counts if all of it is."""

    name: str
    scheme: Scheme
    keeps: tuple[bool, ...]
    kept_dimension: int | sp.Expr
    _modified: Modified = field(repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class SchemeTable(Report):
    """Which scheme keeps which symmetry of their common limit; `complete` if those are all."""

    schemes: tuple[ComparedScheme, ...]
    equation_dimension: int | sp.Expr
    complete: bool
    seconds: Mapping[str, float] = field(compare=False)
    _members: tuple[Family, ...]
    _premises: Premises

    @property
    def generators(self) -> tuple[VectorField, ...]:
        """The symmetries of the limit; those with free functions come last."""
        return tuple(member.generator for member in self._members)

    def to_json(self) -> dict[str, Any]:
        plain, first = self._plain, self.schemes[0]
        return {
            "format": FORMAT,
            "equations": [plain(Relation(limit)) for limit in first._modified.limit],
            "equation_dimension": dimension_json(self.equation_dimension),
            "generators": [
                {"name": member.name, **family_json(member, Notation.plain())}
                for member in self._members
            ],
            "schemes": [
                {
                    "name": column.name,
                    "problem": problem_json(column.scheme),
                    **approximation_json(column.scheme, column._modified),
                    "keeps": list(column.keeps),
                    "kept_dimension": dimension_json(column.kept_dimension),
                }
                for column in self.schemes
            ],
            "complete": self.complete,
            **premises_json(self._premises, plain),
            "seconds": seconds_json(self.seconds),
        }

    def _conventions(self) -> Conventions:
        return with_free_functions(self.schemes[0].scheme._conventions(), self._members)

    def _document(self) -> Iterator[Block]:
        first, size = self.schemes[0], dimension_json(self.equation_dimension)
        yield Heading("Equation")
        yield Formulas.of(map(Relation, first._modified.limit))
        yield Heading(
            f"Its symmetries: dimension {size}{'' if self.complete else ', not all found'}"
        )
        yield Formulas([Row(m.generator, f"X{k}", m.name) for k, m in enumerate(self._members, 1)])
        yield from function_blocks(member for member in self._members if member.functions)
        yield Heading("Schemes against symmetries")
        yield Table(["", *(column.name for column in self.schemes)], list(self._rows()))
        yield Paragraph(
            "A combination of lost generators may be kept; the dimension counts those too. The "
            "table concerns these differential approximations, not the difference equations "
            "themselves:"
        )
        yield Bullets([_description(column) for column in self.schemes])
        yield from premises_blocks(self._premises, first.scheme, hint=False)

    def _rows(self) -> Iterator[list[Words]]:
        for place, member in enumerate(self._members):
            lost = "not whole" if member.functions else "LOST"
            cells = ("kept" if column.keeps[place] else lost for column in self.schemes)
            yield [f"X{place + 1} {member.name}", *cells]
        sizes = (str(dimension_json(column.kept_dimension)) for column in self.schemes)
        yield ["dimension kept", *sizes]


def _description(column: ComparedScheme) -> Words:
    both = column.scheme, column._modified
    return [f"{column.name}: ", *order_words(*both), ". ", *accuracy_words(*both)]
