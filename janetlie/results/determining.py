"""The determining system as it is derived, before any completion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from janetlie.linear.system import Premises
from janetlie.problem.model import LinearSystem
from janetlie.problem.printing import Conventions
from janetlie.report.common import declarations, premises_blocks, premises_json
from janetlie.report.document import (
    Block,
    Combination,
    Declaration,
    Formulas,
    Heading,
    Paragraph,
    Relation,
    counted,
    listed,
)
from janetlie.results.base import Result


@dataclass(frozen=True, kw_only=True, repr=False)
class SystemResult(Result):
    """A result about a linear system in `unknowns`, which are functions of `variables`."""

    variables: tuple[sp.Symbol, ...]
    unknowns: tuple[sp.Expr, ...]
    _premises: Premises
    _approximation: tuple[sp.Expr, ...] = ()  # of a scheme

    @property
    def assumptions(self) -> tuple[sp.Expr, ...]:
        """The irreducible expressions that were taken to be non-zero."""
        return self._premises.nonzero

    @property
    def _is_given(self) -> bool:
        return isinstance(self.problem, LinearSystem)

    def _conventions(self) -> Conventions:
        problem = self.problem._conventions()
        labels = [f for section in self._sections for f in getattr(section, "_short", ())]
        return Conventions([*problem.functions, *self.unknowns, *labels], problem.steps)

    def _approximation_blocks(self) -> Iterator[Block]:
        if self._approximation:
            yield Heading("Differential approximation")
            yield Formulas.of(map(Relation, self._approximation))

    def _system_json(self) -> dict[str, Any]:
        return {
            "variables": [variable.name for variable in self.variables],
            "unknowns": declarations(self.unknowns, self.variables),
        }


def generator_paragraph(variables: Sequence[sp.Symbol], unknowns: Sequence[sp.Expr]) -> Paragraph:
    generator = dict(zip(variables, unknowns, strict=True))
    named = listed(map(Declaration, unknowns), " and ")
    if len({unknown.args for unknown in unknowns}) == 1:
        named = ["coefficients that depend on ", *listed(variables, " and ")]
    return Paragraph("The generator is ", generator, ", with ", named, ".")


@dataclass(frozen=True, kw_only=True, repr=False)
class DeterminingSystem(SystemResult):
    """Unknown number k is the infinitesimal of variable number k.

    `minimal`, if it was asked for, numbers some equations that imply all, none of them spare.
    """

    minimal: tuple[int, ...] | None = None
    _equations: tuple[Combination, ...]

    @property
    def equations(self) -> tuple[sp.Expr, ...]:
        """Expressions that must vanish. Reports and claims number them from 1."""
        return tuple(equation.expr for equation in self._equations)

    def _blocks(self) -> Iterator[Block]:
        yield from self._approximation_blocks()
        yield Heading(f"Determining system: {counted(len(self._equations), 'equation')}")
        yield generator_paragraph(self.variables, self.unknowns)
        yield Formulas.of(map(Relation, self._equations), numbered=True)
        yield from premises_blocks(self._premises, self.problem, hint=False)

    def _json(self) -> dict[str, Any]:
        plain = self._plain
        return {
            **self._system_json(),
            "equations": [plain(Relation(equation)) for equation in self._equations],
            **premises_json(self._premises, plain),
        }
