"""A scheme with terms added so that its differential approximation keeps more symmetries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from janetlie.lie.generators import Family
from janetlie.lie.vector_field import VectorField
from janetlie.linear.system import Premises
from janetlie.problem.grid_values import grid_value, shifted
from janetlie.problem.model import Scheme
from janetlie.problem.printing import Conventions
from janetlie.problem.writing import problem_text
from janetlie.report.common import premises_blocks, premises_json, values_json
from janetlie.report.document import (
    Block,
    Formulas,
    Heading,
    Inline,
    Paragraph,
    Relation,
    Row,
    Words,
    counted,
    listed,
)
from janetlie.report.formulas import Notation
from janetlie.results.base import FrozenMap, Result
from janetlie.results.comparison import Comparison, with_free_functions
from janetlie.results.modified import ModifiedEquation, approximation_blocks, approximation_json
from janetlie.schemes.repair import Addition
from janetlie.schemes.stencil import nodes_of


@dataclass(frozen=True, kw_only=True, repr=False)
class Repair(Result):
    """`problem` is the scheme as it was given. All the rest is about the new `scheme`.

    Passed to another function, a repair stands for the new scheme.
    """

    problem: Scheme
    scheme: Scheme
    modified_equation: ModifiedEquation
    comparison: Comparison
    _restored: tuple[Family, ...]
    _additions: tuple[Addition, ...]
    _premises: Premises

    @property
    def added(self) -> tuple[sp.Expr, ...]:
        """For each equation of the scheme, the differences that its left side has gained."""
        return tuple(
            sp.Add(*(addition.added for addition in self._additions if addition.equation == number))
            for number in range(len(self.scheme.scheme))
        )

    @property
    def restored(self) -> tuple[VectorField, ...]:
        """The symmetries that were lost and are now kept, as they were chosen."""
        return tuple(member.generator for member in self._restored)

    @property
    def stencil(self) -> Mapping[sp.Symbol, tuple[sp.Rational, sp.Rational]]:
        """For each index, the lowest and the highest offset in the new scheme."""
        return _extent(self.scheme)

    def to_toml(self) -> str:
        """The new scheme as a problem file."""
        return problem_text(self.scheme)

    @property
    def _subject(self) -> Scheme:
        return self.scheme

    def _conventions(self) -> Conventions:
        return with_free_functions(self.comparison._conventions(), self._restored)

    def _blocks(self) -> Iterator[Block]:
        if self._additions:
            yield from self._repair_blocks()
        else:
            yield Heading("Nothing to repair")
            yield Paragraph("The scheme has the symmetries that were asked for.")
        modified = self.modified_equation._modified
        yield from approximation_blocks(self.scheme, modified)
        if self._additions and not modified.errors:
            yield Paragraph(
                "The correction cancels the whole error of this order, so that the approximation "
                "is the limit itself. The error of the next order may break the symmetries again."
            )
        yield from self.comparison._blocks()
        yield from premises_blocks(self._premises, self.scheme, hint=False)

    def _repair_blocks(self) -> Iterator[Block]:
        yield Heading("Symmetries to win back")
        yield Formulas([Row(member.generator, note=member.name) for member in self._restored])
        count = sum(len(sp.Add.make_args(addition.value)) for addition in self._additions)
        yield Heading(f"Correction: {counted(count, 'term')}")
        stem = "Q"
        while any(name.startswith(stem) for name in self.scheme._scope().names()):
            stem += "Q"
        for place, addition in enumerate(self._additions, 1):
            yield from self._addition_blocks(
                addition, stem + str(place) * (len(self._additions) > 1)
            )
        derivatives = (d for a in self._additions for d in a.value.atoms(sp.Derivative))
        in_time = any(self.scheme.time in derivative.variables for derivative in derivatives)
        change: list[Inline] = [", as before."]
        if self.stencil != _extent(self.problem):
            before = _extent_words(self.problem)
            change = ["; before, over ", *before, ". A wider stencil needs more boundary values."]
        yield Paragraph(
            "The stencil reaches over ",
            _extent_words(self.scheme),
            change,
            " Stability must be checked anew.",
            " The time differences in the correction can make the scheme implicit." * in_time,
        )

    def _addition_blocks(self, addition: Addition, name: str) -> Iterator[Block]:
        axes, is_system = self.scheme.axes, len(self.scheme.scheme) > 1
        where = f"equation {addition.equation + 1}" if is_system else "the scheme"
        node = added = grid_value(name, axes, addition.point)
        role = ""
        if addition.variable is not None:
            step = next(axis.step for axis in axes if axis.variable == addition.variable)
            behind = shifted(node, axes, [-(axis.variable == addition.variable) for axis in axes])
            added, role = (node - behind) / step, ", in conservation form. The flux"
        yield Paragraph(
            f"To the left side of {where} add ", added, role or ", which", " stands for"
        )
        yield Formulas.of([Relation(sp.Symbol(name), addition.value)])
        yield Paragraph("and is written in centred differences as")
        yield Formulas.of([Relation(node, addition.discrete)])

    def _json(self) -> dict[str, Any]:
        plain = self._plain
        stencil = {index.name: list(map(str, ends)) for index, ends in self.stencil.items()}
        return {
            "scheme": [plain(Relation(equation)) for equation in self.scheme.scheme],
            "added": [plain(terms) for terms in self.added],
            "correction": [
                {
                    "equation": addition.equation + 1,
                    "flux_along": addition.variable and addition.variable.name,
                    "terms": plain(addition.value),
                }
                for addition in self._additions
            ],
            "restored": [values_json(generator, Notation.plain()) for generator in self.restored],
            "stencil": stencil,
            **approximation_json(self.scheme, self.modified_equation._modified),
            "comparison": self.comparison._json(),
            **premises_json(self._premises, plain),
        }


def _extent(scheme: Scheme) -> Mapping[sp.Symbol, tuple[sp.Rational, sp.Rational]]:
    columns = zip(*nodes_of(scheme.scheme), strict=True)
    pairs = zip(scheme.axes, columns, strict=True)
    return FrozenMap((axis.index, (min(offsets), max(offsets))) for axis, offsets in pairs)


def _extent_words(scheme: Scheme) -> list[Inline]:
    """Such as "n to n + 1 and i - 2 to i + 2"."""
    ranges: list[Words] = [
        [index + low, " to ", index + high] for index, (low, high) in _extent(scheme).items()
    ]
    return listed(ranges, " and ")
