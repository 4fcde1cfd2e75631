"""The brackets and the structure of a symmetry algebra, as a section of a report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from janetlie.lie.algebra import LieAlgebra
from janetlie.lie.brackets import Bracket
from janetlie.lie.reid import InitialData
from janetlie.lie.vector_field import VectorField
from janetlie.problem.latex import LatexPrinter
from janetlie.report.common import values_json
from janetlie.report.document import (
    Block,
    Bullets,
    Combination,
    Formulas,
    Heading,
    Inline,
    Listing,
    Math,
    Paragraph,
    Relation,
    Table,
    Words,
    counted,
    listed,
)
from janetlie.report.formulas import Notation

_WIDEST_TABLE = 94  # characters
_LONGEST_BRACKET = 12  # terms


class _Commutator(sp.Function):  # type: ignore[misc]
    def _sympystr(self, printer: sp.StrPrinter) -> str:
        return f"[{', '.join(map(printer.doprint, self.args))}]"

    def _latex(self, printer: LatexPrinter) -> str:
        return f"[{', '.join(map(printer.doprint, self.args))}]"


@dataclass(frozen=True)
class AlgebraSection:
    """`algebra` is spanned by the generators, or with `initial_data` by a basis of its own.

    `others` are the brackets that it does not hold, written in `labels`. `weights` are the
    coordinates in which its Killing form is printed.
    """

    algebra: LieAlgebra | None = None
    others: tuple[Bracket, ...] = ()
    weights: tuple[sp.Symbol, ...] = ()
    initial_data: InitialData | None = None
    labels: tuple[sp.Expr, ...] = ()

    @property
    def brackets(self) -> tuple[Bracket, ...]:
        """All that are not zero."""
        return (*(_brackets_within(self.algebra) if self.algebra else ()), *self.others)

    def blocks(self, is_whole: bool, has_families: bool) -> Iterator[Block]:
        """`is_whole` says that `algebra` is not just a subalgebra."""
        algebra = self.algebra if self.algebra and self.algebra.dimension > 1 else None
        if not algebra and not self.others:
            return
        yield Heading("Commutators")
        if algebra:
            yield from self._basis_blocks(algebra)
            yield from _table_blocks(algebra)
        if self.others:
            which = "The other brackets" if algebra else "The brackets"
            meaning = ", with a family's functions in parentheses"
            yield Paragraph(f"{which} that are not zero{meaning if has_families else ''}:")
            shown = [bracket for bracket in self.others if _is_short(bracket)]
            if shown:
                yield _by_left_side(shown, self.labels)
            if left_out := len(self.others) - len(shown):
                yield Paragraph(f"The JSON also has {counted(left_out, 'long bracket')}.")
        if algebra:
            span = "".join(map(str, _all_of(algebra.basis)))
            yield Heading("Structure" if is_whole else f"Structure of the subalgebra of {span}")
            yield Bullets(list(self._facts(algebra)))

    def _basis_blocks(self, algebra: LieAlgebra) -> Iterator[Block]:
        if data := self.initial_data:
            yield Paragraph(
                "These come from the Janet basis, without integration. Each of ",
                _all_of(algebra.basis),
                " is the generator for which, at ",
                listed(Relation(variable, value) for variable, value in data.point),
                ", the corresponding one of ",
                listed(data.derivatives),
                " is 1 and the others are 0.",
            )

    def _facts(self, algebra: LieAlgebra) -> Iterator[Words]:
        yield f"Type: {algebra.name}."
        if len(algebra.centre) < algebra.dimension:
            if algebra.levi_factor and algebra.radical:
                yield ["Levi factor: ", *_span(algebra.levi_factor, algebra.basis), "."]
                yield ["Radical: ", *_span(algebra.radical, algebra.basis), "."]
            if len(algebra.derived_series) > 1:
                yield ["Derived algebra: ", *_span(algebra.derived_series[1], algebra.basis), "."]
            yield (
                f"Dimensions in the derived series: {_dimensions(algebra.derived_series)}; "
                f"in the lower central series: {_dimensions(algebra.lower_central_series)}."
            )
            yield ["Centre: ", *_span(algebra.centre, algebra.basis), "."]
            entries = algebra.killing_form.todok().items()
            form = sp.Add(*(value * self.weights[i] * self.weights[j] for (i, j), value in entries))
            general = Combination([(self.weights[0], algebra.basis[0])])
            yield ["Killing form of ", general, " + ...: ", form, "."]
        if algebra.assumptions:
            conditions = listed(Relation(expr, sign="!=") for expr in algebra.assumptions)
            yield ["This structure is shown for ", *conditions, "."]

    def json(self, plain: Notation, is_whole: bool) -> dict[str, Any]:
        def written(value: sp.Expr | VectorField) -> str | dict[str, str]:
            return values_json(value, plain) if isinstance(value, VectorField) else plain(value)

        brackets = [
            {"left": plain(b.left), "right": plain(b.right), "value": written(b.value)}
            for b in self.brackets
        ]
        structure = self.algebra and self._structure_json(self.algebra, plain, is_whole)
        return {"brackets": brackets, "structure": structure}

    def _structure_json(
        self, algebra: LieAlgebra, plain: Notation, is_whole: bool
    ) -> dict[str, Any]:
        def row(exprs: Iterable[sp.Expr]) -> list[str]:
            return [str(expr) if expr.is_Integer else plain(expr) for expr in exprs]

        data = self.initial_data
        return {
            "name": algebra.name,
            "whole": is_whole,
            "basis": row(algebra.basis),
            "initial_data": data
            and {
                "derivatives": row(data.derivatives),
                "point": values_json(dict(data.point), plain),
            },
            "derived_series": list(map(row, algebra.derived_series)),
            "lower_central_series": list(map(row, algebra.lower_central_series)),
            "centre": row(algebra.centre),
            "killing_form": list(map(row, algebra.killing_form.tolist())),
            "radical": row(algebra.radical),
            "levi_factor": row(algebra.levi_factor),
            "assumptions": row(algebra.assumptions),
        }


def _brackets_within(algebra: LieAlgebra) -> Iterator[Bracket]:
    for (i, j), value in sorted(algebra.table.todok().items()):
        if i < j:
            yield Bracket(algebra.basis[i], algebra.basis[j], value)


def _table_blocks(algebra: LieAlgebra) -> Iterator[Block]:
    if len(algebra.centre) == algebra.dimension:
        yield Paragraph(_all_of(algebra.basis), " commute.")
        return
    rows: list[list[Math]] = [
        [name, *(_in_order(entry, algebra.basis) for entry in row)]
        for name, row in zip(algebra.basis, algebra.table.tolist(), strict=True)
    ]
    plain, width = Notation.plain(), 0
    for column in zip([algebra.basis[-1], *algebra.basis], *rows, strict=True):
        width += 2 + max(len(plain(cell)) for cell in column)
        if width > _WIDEST_TABLE:
            yield Paragraph("The brackets that are not zero:")
            yield _by_left_side(_brackets_within(algebra), algebra.basis)
            return
    yield Paragraph("Each entry is [row, column].")
    yield Table(["", *algebra.basis], rows)


def _all_of(basis: Sequence[sp.Symbol]) -> list[Inline]:
    return [basis[0], " and " if len(basis) == 2 else " to ", basis[-1]]


def _is_short(bracket: Bracket) -> bool:
    value = bracket.value
    whole = sp.Tuple(*value.values()) if isinstance(value, VectorField) else value
    return sum(len(part.args) for part in whole.atoms(sp.Add)) <= _LONGEST_BRACKET


def _by_left_side(brackets: Iterable[Bracket], labels: Sequence[sp.Expr]) -> Formulas:
    lines: dict[sp.Expr, list[Relation]] = {}
    for bracket in brackets:
        value = bracket.value
        written = value if isinstance(value, VectorField) else _in_order(value, labels)
        relation = Relation(_Commutator(bracket.left, bracket.right), written)
        lines.setdefault(bracket.left, []).append(relation)
    return Formulas.of(map(Listing, lines.values()))


def _span(elements: Sequence[sp.Expr], basis: Sequence[sp.Symbol]) -> list[Inline]:
    return listed([_in_order(element, basis) for element in elements] or ["0"])


def _in_order(element: sp.Expr, labels: Sequence[sp.Expr]) -> Combination:
    """With each coefficient in front of its generator or family."""
    names, pairs = [label.name for label in labels], {}
    for term in sp.Add.make_args(element) if element else ():
        (vector,) = (f for f in sp.Mul.make_args(term) if getattr(f, "name", None) in names)
        pairs[names.index(vector.name)] = term.xreplace({vector: sp.S.One}), vector
    return Combination([pairs[place] for place in sorted(pairs)])


def _dimensions(series: Sequence[Sequence[sp.Expr]]) -> str:
    """A series that does not reach zero shows its last term twice."""
    terms = [*series, series[-1]] if series[-1] else series
    return ", ".join(str(len(term)) for term in terms)
