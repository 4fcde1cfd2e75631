"""The verdict on a claim: for each line, for the whole, and what is missing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from janetlie.claims.verdict import Kind, Size
from janetlie.problem.printing import Conventions
from janetlie.report.common import (
    dimension_json,
    premises_blocks,
    premises_json,
    values_json,
)
from janetlie.report.document import (
    Block,
    Combination,
    Declaration,
    Formulas,
    Heading,
    Inline,
    Math,
    Paragraph,
    Relation,
    Row,
    counted,
    listed,
)
from janetlie.report.formulas import Notation
from janetlie.results.determining import SystemResult, generator_paragraph
from janetlie.results.families import functions_json

# A vector field; for a linear system, the value of each unknown, by a symbol of its name.
Solution = Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Example:
    """A solution of one system that violates another.

    If none was found in closed form, `free` is a derivative whose value at a point the first
    system leaves open and the second does not.
    """

    solution: Solution | None
    free: sp.Expr | None = None

    def _json(self, plain: Notation) -> dict[str, Any]:
        return {
            "solution": None if self.solution is None else values_json(self.solution, plain),
            "free": None if self.free is None else plain(self.free),
        }


@dataclass(frozen=True)
class MissingFamily:
    """A generator for each choice of `functions` at which the `constraints` vanish."""

    generator: Solution
    functions: tuple[sp.Expr, ...]
    constraints: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class ClaimLine:
    """One line of a claim, and what was found about it.

    A condition that does not follow `excludes` a true solution, and has a `remainder`: its left
    minus its right side for the true solutions. For an ansatz it is the remainder of `demand`,
    which must vanish if the ansatz is to be possible. A false generator has a `leftover` for each
    invariance condition or equation that it violates. All `redundant` lines can go together.
    """

    number: int
    kind: Kind
    text: str
    follows: bool
    redundant: bool
    demand: sp.Expr | None
    remainder: sp.Expr | None
    excludes: Example | None
    _leftover: tuple[Combination, ...] = field(repr=False)
    _violated: tuple[int, ...] = field(repr=False)  # the numbers of the equations
    _shown: Math = field(repr=False)
    _constraints: tuple[Math, ...] = field(repr=False)

    @property
    def leftover(self) -> tuple[sp.Expr, ...]:
        return tuple(part.expr for part in self._leftover)

    def _json(self, plain: Notation) -> dict[str, Any]:
        return {
            "number": self.number,
            "kind": self.kind,
            "text": self.text,
            "follows": self.follows,
            "redundant": self.redundant,
            "demand": None if self.demand is None else plain(self.demand),
            "remainder": None if self.remainder is None else plain(self.remainder),
            "excludes": self.excludes and self.excludes._json(plain),
            "leftover": [plain(part) for part in self._leftover],
            "violates": list(self._violated),
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class Verification(SystemResult):
    """Whether a claim about the solutions of a determining system, or a linear system, holds.

    It `loses` if it excludes a true solution, and `adds` if it admits a false one; `admits` is
    then an example. `functions` are the new functions and constants of an ansatz. Together with
    the `missing_conditions`, a claim would add nothing. Unless the determining system is
    `exhaustive`, there may be symmetries that it does not know.
    """

    loses: bool
    adds: bool
    partial: bool
    exhaustive: bool
    lines: tuple[ClaimLine, ...]
    functions: tuple[sp.Expr, ...] = ()
    missing_conditions: tuple[sp.Expr, ...] = ()
    admits: Example | None = None
    missing_generators: tuple[Solution, ...] = ()
    missing_families: tuple[MissingFamily, ...] = ()
    _is_about_generators: bool
    _true_size: Size
    _claimed_size: Size
    _lost_count: int | sp.Expr | None = None
    _short: tuple[sp.Expr, ...] = ()

    @property
    def holds(self) -> bool:
        """Nothing is lost and nothing added; a partial claim needs only its own half."""
        if self.partial:
            return not (self.adds if self._is_about_generators else self.loses)
        return not (self.loses or self.adds)

    @property
    def dimension(self) -> int | sp.Expr | None:
        """Of the true solutions: an integer, `sympy.oo`, or None if there are none."""
        return self._true_size.dimension

    @property
    def claimed_dimension(self) -> int | sp.Expr | None:
        return self._claimed_size.dimension

    def __bool__(self) -> bool:
        return self.holds

    @property
    def _exit_code(self) -> int:  # type: ignore[override]
        return int(not self.holds)

    def _conventions(self) -> Conventions:
        inherited = super()._conventions()
        return Conventions([*inherited.functions, *self._short], inherited.steps)

    # The report

    @property
    def _noun(self) -> str:
        return "solution" if self._is_given else "symmetry"

    @property
    def _nouns(self) -> str:
        return "solutions" if self._is_given else "symmetries"

    def _blocks(self) -> Iterator[Block]:
        yield from self._approximation_blocks()
        yield from self._claim_blocks()
        for line in self.lines:
            if not line.follows:
                describe = self._false_blocks if self._is_about_generators else self._failure_blocks
                yield from describe(line)
        yield from self._missing_condition_blocks()
        yield from self._missing_generator_blocks()
        yield from premises_blocks(self._premises, self.problem, hint=False)
        yield from self._verdict_blocks()

    def _claim_blocks(self) -> Iterator[Block]:
        if self._is_about_generators:
            claim = f"these are {self._nouns}" if self.partial else f"these span all {self._nouns}"
        elif self.partial:
            claim = f"every {self._noun} satisfies these lines"
        else:
            claim = f"these lines can replace the {'' if self._is_given else 'determining '}system"
        yield Heading(f"Claim: {claim}")
        if not (self._is_given or self._is_about_generators):
            yield generator_paragraph(self.variables, self.unknowns)
        functions = [Declaration(function) for function in self.functions if function.args]
        constants = [symbol for symbol in self.functions if not symbol.args]
        for name, items in (("New functions", functions), ("New constants", constants)):
            if items:
                yield Paragraph(f"{name}: ", listed(items), ".")
        yield Formulas(
            [Row(line._shown, f"{line.number}.", self._note(line)) for line in self.lines]
        )

        if self._has_false_ansatz and any(line.kind == "equation" for line in self.lines):
            yield Paragraph(
                f"Equations in the new functions are judged on the {self._nouns} that fit the "
                "ansatz, although it does not follow."
            )

    def _note(self, line: ClaimLine) -> list[Inline]:
        if self._is_about_generators:
            note = f"a {self._noun}" if line.follows else f"NO {self._noun.upper()}"
        else:
            note = "follows" if line.follows else "DOES NOT FOLLOW"
        where = ["with ", *listed(line._constraints, " and "), ": "] if line._constraints else []
        return [*where, note, "; redundant" if line.redundant else ""]

    def _failure_blocks(self, line: ClaimLine) -> Iterator[Block]:
        yield Heading(f"Line {line.number} does not follow")
        if line.demand is not None:
            yield Paragraph("It is possible only if")
            yield Formulas.of([Relation(line.demand)])
        yield Paragraph(f"For the true {self._nouns} this leaves a remainder that need not vanish:")
        yield Formulas.of([line.remainder])
        yield from self._example_blocks(line.excludes, f"So it excludes the {self._noun}")

    @property
    def _has_false_ansatz(self) -> bool:
        return any(line.kind == "ansatz" and not line.follows for line in self.lines)

    def _example_blocks(self, example: Example | None, opening: str) -> Iterator[Block]:
        if example and example.solution is not None:
            yield Paragraph(opening)
            yield Formulas.of(self._solution(example.solution))
        elif example and example.free is not None:
            yield Paragraph(
                f"{opening} that arises from almost any value of ", example.free, " at a point."
            )

    def _solution(self, solution: Solution) -> list[Math]:
        if not self._is_given:
            return [solution]
        values = {symbol.name: value for symbol, value in solution.items()}
        return [Relation(f, values.get(f.name, sp.S.Zero)) for f in self.unknowns]

    def _false_blocks(self, line: ClaimLine) -> Iterator[Block]:
        yield Heading(f"Line {line.number} is no {self._noun}")
        numbers = ", ".join(f"({number})" for number in line._violated)
        which = "equation" + "s" * (len(line._violated) > 1)
        if self._is_given:
            yield Paragraph(f"Of the {which} {numbers} it leaves")
        else:
            yield Paragraph(
                f"It violates the determining {which} {numbers}. Of the invariance condition, "
                "on the solutions and with denominators cleared, it leaves"
            )
        yield Formulas.of(line._leftover)

    def _missing_condition_blocks(self) -> Iterator[Block]:
        if not self.missing_conditions or (self.partial and self.loses):
            return
        count = counted(len(self.missing_conditions), "condition")
        yield Heading(f"Still to be solved: {count}" if self.partial else f"Missing: {count}")
        if self._has_false_ansatz:
            yield Paragraph("With the ansatz as it stands:")
        yield Formulas.of(map(Relation, self.missing_conditions))
        yield from self._example_blocks(
            self.admits, f"As it is, the claim admits the false {self._noun}"
        )

    def _missing_generator_blocks(self) -> Iterator[Block]:
        if not (self._is_about_generators and self.loses) or self.partial:
            return
        count = self._lost_count
        if count is None or count is sp.oo:
            yield Heading(
                f"Missing: {'some' if count is None else 'infinitely many'} {self._nouns}"
            )
        else:
            yield Heading(f"Missing: {counted(count, self._noun, self._nouns)}")
        for solution in self.missing_generators:
            yield Formulas.of(self._solution(solution))
        for family in self.missing_families:
            constraints = listed(map(Relation, family.constraints), " and ")
            yield Paragraph(
                "The list does not have all of this family in ",
                listed(map(Declaration, family.functions), " and "),
                [", where ", *constraints] if constraints else "",
                ":",
            )
            yield Formulas.of(self._solution(family.generator))
        if not self.missing_families and len(self.missing_generators) < (count or 1):
            which = "No others" if self.missing_generators else "None"
            yield Paragraph(f"{which} were found in closed form.")

    def _verdict_blocks(self) -> Iterator[Block]:
        yield Heading(f"Verdict: the claim {'holds' if self.holds else 'does not hold'}")
        allowed = ", which a partial claim may" if self.holds and (self.loses or self.adds) else ""
        if self._is_about_generators:
            first = f"has false {self._nouns}" if self.adds else f"has no false {self._noun}"
            second = "loses true ones" if self.loses else "loses no true one"
        else:
            first = f"loses {self._nouns}" if self.loses else f"loses no {self._noun}"
            second = "admits false ones" if self.adds else "admits no false one"
        yield Paragraph(f"It {first} and {second}{allowed}.")
        yield Paragraph(
            f"True dimension: {_size(self._true_size)}. Claimed: {_size(self._claimed_size)}."
        )

        if not self.exhaustive:
            yield Paragraph(
                "This verdict is about the determining system. The equations may have more "
                "symmetries than that admits; see the assumptions."
            )

    def _json(self) -> dict[str, Any]:
        plain = self._plain
        families = [
            {"generator": values_json(family.generator, plain), **functions_json(family, plain)}
            for family in self.missing_families
        ]
        return {
            **self._system_json(),
            "holds": self.holds,
            "loses": self.loses,
            "adds": self.adds,
            "partial": self.partial,
            "exhaustive": self.exhaustive,
            "dimension": dimension_json(self.dimension),
            "claimed_dimension": dimension_json(self.claimed_dimension),
            "functions": [plain(Declaration(function)) for function in self.functions],
            "lines": [line._json(plain) for line in self.lines],
            "missing_conditions": [plain(Relation(expr)) for expr in self.missing_conditions],
            "admits": self.admits and self.admits._json(plain),
            "missing_generators": [values_json(g, plain) for g in self.missing_generators],
            "missing_families": families,
            **premises_json(self._premises, plain),
        }


def _size(size: Size) -> str:
    if size.dimension is sp.oo:
        functions = counted(size.functions, "free function")
        return f"infinite, with {functions} of {counted(size.width, 'variable')}"
    return (
        "none, as the equations are inconsistent" if size.dimension is None else str(size.dimension)
    )
