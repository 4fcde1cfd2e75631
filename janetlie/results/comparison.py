"""The symmetries of an equation that a scheme's differential approximation keeps and loses."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from janetlie.lie.generators import Family
from janetlie.lie.vector_field import VectorField
from janetlie.linear.system import Premises
from janetlie.problem.model import Scheme
from janetlie.problem.printing import Conventions
from janetlie.report.common import dimension_json, values_json
from janetlie.report.document import (
    Block,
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
from janetlie.results.base import FORMAT, Report
from janetlie.results.families import family_json, function_blocks
from janetlie.results.modified import order_words
from janetlie.schemes.modified import Modified

_MOST_TERMS_SHOWN = 12


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Report):
    """A scheme's differential approximation against the limit of that scheme.

    The dimensions are integers or `sympy.oo`, and do not rest on the generators; `complete` says
    whether those are all. `breaking_terms` gives the error terms that a lost generator does not
    leave invariant.
    """

    equation_dimension: int | sp.Expr
    kept_dimension: int | sp.Expr
    complete: bool
    breaking_terms: Mapping[VectorField, tuple[sp.Expr, ...]]
    _scheme: Scheme
    _modified: Modified
    _is_linear: bool
    _loses: bool
    _premises: Premises
    # A single generator is a family without functions here.
    _kept: tuple[Family, ...]
    _lost: tuple[Family, ...]
    _gained: tuple[Family, ...]
    _steps_only: tuple[Family, ...]

    @property
    def kept(self) -> tuple[VectorField, ...]:
        """Symmetries of the limit that the approximation has, with their action on the steps."""
        return _singles(self._kept)

    @property
    def lost(self) -> tuple[VectorField, ...]:
        """Symmetries of the limit, no combination of which is kept."""
        return _singles(self._lost)

    @property
    def gained(self) -> tuple[VectorField, ...]:
        """Symmetries of the approximation, no combination of which the limit has."""
        return _singles(self._gained)

    @property
    def kept_families(self) -> tuple[Family, ...]:
        return _families(self._kept)

    @property
    def lost_families(self) -> tuple[Family, ...]:
        """The families of the limit that are not kept as a whole."""
        return _families(self._lost)

    @property
    def gained_families(self) -> tuple[Family, ...]:
        return _families(self._gained)

    @property
    def names(self) -> Mapping[VectorField, str]:
        """The usual name of each generator above; empty where it has none."""
        return {member.generator: member.name for member in self._members}

    @property
    def _members(self) -> tuple[Family, ...]:
        return (*self._kept, *self._lost, *self._gained, *self._steps_only)

    def to_json(self) -> dict[str, Any]:
        return {"format": FORMAT, **self._json()}

    def _document(self) -> Iterable[Block]:
        return self._blocks()

    def _conventions(self) -> Conventions:
        return with_free_functions(self._scheme._conventions(), self._members)

    def _blocks(self, shown: Collection[VectorField] = ()) -> Iterator[Block]:
        """The generators in `shown` stand in the report already, and are not repeated."""
        yield Heading(f"Kept and lost: {self._share()}")
        size = self.equation_dimension
        algebra = "an infinite algebra" if size is sp.oo else f"an algebra of dimension {size}"
        limit = listed(map(Relation, self._modified.limit))
        yield Paragraph("The limit ", limit, f" has {algebra}.")
        is_all_above = self.complete and not self._gained
        if is_all_above and self._kept and all(member.generator in shown for member in self._kept):
            yield Paragraph("Kept: every symmetry above, each with its action on the steps.")
        else:
            yield from _section("Kept, each with its action on the steps:", self._kept)
        yield from self._lost_blocks()
        yield from _section("Gained; the limit does not have these:", self._gained)
        if not any({*generator} <= {*self._scheme.steps} for generator in shown):
            yield from _section("Set apart, as they move only the steps:", self._steps_only)
        yield Paragraph(self._remarks())

    def _share(self) -> str:
        """Such as "4 of 6 kept"."""
        if self.kept_dimension is sp.oo:
            return "infinitely many kept, but not all" if self._loses else "all kept"
        whole = "infinitely many" if self.equation_dimension is sp.oo else self.equation_dimension
        return f"{self.kept_dimension} of {whole} kept"

    def _lost_blocks(self) -> Iterator[Block]:
        if not self._loses:
            yield Paragraph("Nothing is lost.")
        rows = [
            Row(member.generator, f"L{number}", self._why(member))
            for number, member in enumerate(self._lost, 1)
        ]
        singles = len(self.lost)
        if rows[:singles]:
            yield Paragraph("Lost:")
            yield Formulas(rows[:singles])
        if rows[singles:]:
            yield Paragraph("Lost, except for any members that are kept:")
            yield Formulas(rows[singles:])
            yield from function_blocks(self.lost_families)

    def _why(self, member: Family) -> list[Inline]:
        terms = self.breaking_terms.get(member.generator, ())
        if not terms:
            return [member.name]
        shown: list[Inline] = list(terms[:_MOST_TERMS_SHOWN])
        if rest := len(terms) - len(shown):
            shown.append(counted(rest, "more term"))
        return [f"{member.name}, " * bool(member.name), "broken by ", *listed(shown, " and ")]

    def _remarks(self) -> list[Inline]:
        words: list[Inline] = []
        if not self.complete:
            words.append("Not all generators were found, so these lists are partial. ")
        dependent = [sp.Symbol(function.name) for function in self._scheme.dependent]
        actions = (g.get(step, sp.S.Zero) for g in self.kept for step in self._scheme.steps)
        if any(action.has(*dependent) for action in actions):
            words.append(
                "In some of these actions the steps change with the solution; a table in "
                "`transform` can forbid that. "
            )
        if self._is_linear and self._modified.errors:
            words.append(
                "The scheme is linear and has a superposition principle of its own: it adds its "
                "own solutions, which depend on the steps and so are not among the generators. "
            )
        if any(limit.has(*self._scheme.steps) for limit in self._modified.limit):
            words.append(
                "The steps in the limit count as fixed constants, and a generator that contains "
                "them as lost. "
            )
        return [
            *words,
            "This concerns the differential approximation ",
            *order_words(self._scheme, self._modified),
            ", not the difference equations themselves.",
        ]

    def _json(self) -> dict[str, Any]:
        plain, short = Notation.plain(), Notation.plain(self._scheme._conventions())
        described: dict[str, Any] = {
            "equations": [short(Relation(limit)) for limit in self._modified.limit],
            "equation_dimension": dimension_json(self.equation_dimension),
            "kept_dimension": dimension_json(self.kept_dimension),
        }
        lists = {
            "kept": self._kept,
            "lost": self._lost,
            "gained": self._gained,
            "steps_only": self._steps_only,
        }
        for key, members in lists.items():
            described[key] = [values_json(generator, plain) for generator in _singles(members)]
            described[f"{key}_names"] = [member.name for member in members if not member.functions]
            described[f"{key}_families"] = [
                {"name": family.name, **family_json(family, plain)} for family in _families(members)
            ]
        terms = (self.breaking_terms.get(generator, ()) for generator in self.lost)
        return described | {
            "breaking_terms": [list(map(short, row)) for row in terms],
            "linear": self._is_linear,
            "complete": self.complete,
        }


def with_free_functions(conventions: Conventions, members: Iterable[Family]) -> Conventions:
    """So that the functions of the families are printed as `F1_t`."""
    functions = (f for member in members for f in member.functions)
    free = [function for function in functions if all(a.is_Symbol for a in function.args)]
    return Conventions([*conventions.functions, *free], conventions.steps)


def _singles(members: Iterable[Family]) -> tuple[VectorField, ...]:
    return tuple(member.generator for member in members if not member.functions)


def _families(members: Iterable[Family]) -> tuple[Family, ...]:
    return tuple(member for member in members if member.functions)


def _section(words: str, members: Sequence[Family]) -> Iterator[Block]:
    if members:
        yield Paragraph(words)
        yield Formulas([Row(member.generator, note=member.name) for member in members])
        yield from function_blocks(_families(members))
