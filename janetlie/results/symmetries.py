"""The symmetry algebra: generators, families, structure and finite transformations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from janetlie.lie.algebra import LieAlgebra
from janetlie.lie.brackets import Bracket
from janetlie.lie.flows import Flow
from janetlie.lie.generators import Family, Generators, SeriesGenerators
from janetlie.lie.vector_field import VectorField
from janetlie.problem.printing import Conventions
from janetlie.report.common import dimension_json, premises_blocks, premises_json, values_json
from janetlie.report.document import (
    Block,
    Combination,
    Formulas,
    Heading,
    Inline,
    Listing,
    Paragraph,
    Relation,
    Row,
    counted,
    listed,
)
from janetlie.report.formulas import Notation
from janetlie.report.free_data import FreeDatum, free_data_json, in_words
from janetlie.results.algebra import AlgebraSection
from janetlie.results.base import FrozenMap
from janetlie.results.comparison import Comparison, with_free_functions
from janetlie.results.determining import SystemResult
from janetlie.results.families import family_json, function_blocks

_LONGEST_SERIES = 16  # terms of a flow's Lie series in the text


@dataclass(frozen=True)
class Labels:
    """What the report calls the generators (`X1`), families (`Y1(F1(t))`) and constants (`c1`)."""

    generators: tuple[sp.Symbol, ...]
    families: tuple[sp.Expr, ...]
    constants: tuple[sp.Symbol, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Symmetries(SystemResult):
    """The Lie point symmetries of an equation, or of a scheme's differential approximation.

    `dimension` is an integer or `sympy.oo`, and only a lower bound unless `exhaustive`. `flows`
    has one entry for each generator, and after them one for each family. A scheme has a
    `comparison` with its limit.
    """

    dimension: int | sp.Expr
    exhaustive: bool
    free_data: tuple[FreeDatum, ...]
    comparison: Comparison | None = None
    flows: tuple[Flow, ...] = ()
    _found: Generators
    _labels: Labels
    _algebra: AlgebraSection = field(default_factory=AlgebraSection)
    _opening: tuple[Block, ...] = field(compare=False)  # about a scheme's modified equation
    _unfinished: bool = True

    @property
    def generators(self) -> tuple[VectorField, ...]:
        """Independent of each other and of the families."""
        return self._found.finite

    @property
    def names(self) -> tuple[str, ...]:
        """The usual name of each generator; empty where it has none."""
        return self._found.names

    @property
    def families(self) -> tuple[Family, ...]:
        """The infinite part."""
        return self._found.families

    @property
    def complete(self) -> bool:
        """True only if the generators and families were shown to span the whole algebra."""
        return self._found.complete and self.exhaustive

    @property
    def rest(self) -> tuple[Family, ...]:
        """What was not integrated, as linear systems; a symbol among `functions` is a constant."""
        return self._found.rest

    @property
    def series(self) -> SeriesGenerators | None:
        """What was not integrated, as Taylor polynomials."""
        return self._found.series

    @property
    def algebra(self) -> LieAlgebra | None:
        """The whole algebra if it is finite; otherwise that of `generators`, if they close."""
        return self._algebra.algebra

    @property
    def brackets(self) -> tuple[Bracket, ...]:
        """Those that are not zero, of generators and of families."""
        return self._algebra.brackets

    @property
    def infinitesimals(self) -> Mapping[sp.Expr, sp.Expr]:
        """The general combination of the generators and families, by unknown."""
        return FrozenMap((unknown, value.expr) for unknown, value in self._general())

    def _general(self) -> Iterator[tuple[sp.Expr, Combination]]:
        parts = [*zip(self._labels.constants, self.generators, strict=True)]
        parts += [(sp.S.One, family.generator) for family in self.families]
        for variable, unknown in zip(self.variables, self.unknowns, strict=True):
            terms = (weight * part[variable] for weight, part in parts if variable in part)
            yield unknown, Combination.of_terms(terms)

    def _conventions(self) -> Conventions:
        compared = self.comparison._members if self.comparison else ()
        usual = with_free_functions(super()._conventions(), (*self.families, *self.rest, *compared))
        seconds = (f for bracket in self._algebra.others for f in bracket.right.args)
        free = [f for f in seconds if all(argument.is_Symbol for argument in f.args)]
        parameter = [flow.parameter for flow in self.flows[:1]]
        return Conventions([*usual.functions, *free], [*parameter, *usual.steps])

    @property
    def _is_whole(self) -> bool:
        """Whether `algebra` is more than a subalgebra."""
        return self.exhaustive and self.dimension is not sp.oo

    def _blocks(self) -> Iterator[Block]:
        yield from self._opening
        yield from self._generator_blocks()
        if self.comparison:
            shown = [*self.generators, *(family.generator for family in self.families)]
            yield from self.comparison._blocks(shown)
        yield from self._rest_blocks()
        if self.generators or self.families:
            yield Heading("General infinitesimals" if self.complete else "Infinitesimals found")
            yield Formulas.of(Relation(unknown, value) for unknown, value in self._general())
        yield from self._algebra.blocks(self._is_whole, bool(self.families))
        yield from self._flow_blocks()
        if self._unfinished:
            yield Heading("The computation was stopped; what would follow here is missing")
        yield from premises_blocks(self._premises, self.problem)

    def _generator_blocks(self) -> Iterator[Block]:
        bound = "" if self.exhaustive else "at least "
        size = (
            "infinite dimension"
            if self.dimension is sp.oo
            else f"dimension {bound}{self.dimension}"
        )
        yield Heading(f"Symmetry algebra: {size}")
        yield Paragraph(self._summary())
        only_steps = self._found.coordinates.moves_only_steps
        for apart in (False, True):
            labelled = zip(self._labels.generators, self.generators, self.names, strict=True)
            rows = [
                Row(g, str(label), name) for label, g, name in labelled if only_steps(g) == apart
            ]
            families = {
                label.name: family
                for label, family in zip(self._labels.families, self.families, strict=True)
                if only_steps(family.generator) == apart
            }
            rows += [Row(f.generator, label, f.name) for label, f in families.items()]
            if apart and rows:
                yield Paragraph("These change only the steps, and leave every solution as it is:")
            if rows:
                yield Formulas(rows)
            yield from function_blocks(families.values())

    def _summary(self) -> list[Inline]:
        found, count = self._found, len(self.generators)
        if self.dimension == 0:
            return ["There is no point symmetry." if self.exhaustive else "None was found."]
        if self.dimension is sp.oo:
            parts = [counted(count, "generator")] if count else []
            parts += [counted(len(self.families), "family", "families")] if self.families else []
            what = " and ".join(parts)
            if not found.complete:
                opening = f"{what} in closed form, but not all" if what else "None in closed form"
                return [f"{opening}: there are ", *in_words(self.free_data), "."]
        else:
            what = f"{count} of {counted(int(self.dimension), 'generator')}"
            if not found.complete:
                return [f"{what} in closed form", ", the rest as series." if self.series else "."]
        verdict = "this is the whole algebra" if self.exhaustive else "there may be more symmetries"
        return [f"{what} in closed form; {verdict}."]

    def _rest_blocks(self) -> Iterator[Block]:
        if self.rest:
            yield Heading("The rest, as a linear system")
            yield Formulas.of(part.generator for part in self.rest)
            yield from function_blocks(self.rest)
        if self.series and self.series.generators:
            yield Heading("The rest, as series")
            point = listed(Relation(variable, value) for variable, value in self.series.point)
            yield Paragraph("About ", point, f", through total degree {self.series.order}:")
            numbered = enumerate(self.series.generators, 1)
            yield Formulas([Row(generator, f"({k})", "+ ...") for k, generator in numbered])

    def _flow_blocks(self) -> Iterator[Block]:
        if not self.flows:
            return
        yield Heading("Finite transformations")
        yield Paragraph("For ", self.flows[0].parameter, " near 0; the other variables stay.")
        flows = dict(self._labelled_flows())
        lengthy = [label for label, flow in flows.items() if _has_long_series(flow)]
        if rows := [
            _flow_row(label, flow) for label, flow in flows.items() if label not in lengthy
        ]:
            yield Formulas(rows)
        if lengthy:
            names = listed(lengthy, " and ")
            yield Paragraph("No closed form was found for ", names, "; the JSON has Lie series.")

    def _labelled_flows(self) -> Iterator[tuple[str, Flow]]:
        labels = (*self._labels.generators, *self._labels.families)
        return ((label.name, flow) for label, flow in zip(labels, self.flows, strict=False))

    def _json(self) -> dict[str, Any]:
        steps = self._conventions().steps
        plain, short = Notation.plain(Conventions(steps=steps)), self._plain
        series = self.series
        return {
            **self._system_json(),
            "dimension": dimension_json(self.dimension),
            "exhaustive": self.exhaustive,
            "free_data": free_data_json(self.free_data, short),
            "generators": [values_json(generator, plain) for generator in self.generators],
            "labels": [label.name for label in self._labels.generators],
            "names": list(self.names),
            "families": [
                {"label": label.name, "name": family.name, **family_json(family, plain)}
                for label, family in zip(self._labels.families, self.families, strict=True)
            ],
            "infinitesimals": {unknown.name: plain(value) for unknown, value in self._general()},
            "complete": self.complete,
            "rest": [family_json(part, plain) for part in self.rest],
            "series": series
            and {
                "point": values_json(dict(series.point), plain),
                "order": series.order,
                "generators": [values_json(generator, plain) for generator in series.generators],
            },
            "algebra": self._algebra.json(plain, self._is_whole),
            "flows": [_flow_json(label, flow, plain) for label, flow in self._labelled_flows()],
            **({"comparison": self.comparison._json()} if self.comparison else {}),
            "finished": not self._unfinished,
            **premises_json(self._premises, short),
        }


def _has_long_series(flow: Flow) -> bool:
    sums = (part for variable in flow.truncated for part in flow.images[variable].atoms(sp.Add))
    return sum(len(part.args) for part in sums) > _LONGEST_SERIES


def _flow_row(label: str, flow: Flow) -> Row:
    remainder = sp.Function("O")(flow.parameter ** (flow.order + 1))
    relations = []
    for variable, image in flow.images.items():
        terms = [image, remainder] if variable in flow.truncated else [image]
        relations.append(Relation(variable, Combination.of_terms(terms), "->"))
    return Row(Listing(relations), label, "" if flow.exact else "Lie series")


def _flow_json(label: str, flow: Flow, plain: Notation) -> dict[str, Any]:
    return {
        "label": label,
        "parameter": flow.parameter.name,
        "images": values_json(flow.images, plain),
        "exact": flow.exact,
        "truncated": [variable.name for variable in flow.truncated],
        "order": None if flow.exact else flow.order,
    }
