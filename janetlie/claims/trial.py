"""A system and the conditions claimed for it, compared by reduction in both directions."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import sympy as sp

from janetlie.claims.consequences import Consequences
from janetlie.claims.joint import Joint, Parts
from janetlie.claims.lines import Candidate, Condition, Conditions
from janetlie.claims.verdict import Size
from janetlie.janet import Form
from janetlie.linear.space import UNIT, Space
from janetlie.linear.system import Reduced


class Trial:
    """The claim admits those values of the unknowns for which some new functions satisfy it."""

    def __init__(self, truth: Reduced, conditions: Conditions) -> None:
        self.conditions = conditions
        rows = [*(line.parts for line in conditions.lines), *conditions.implicit]
        self.joint = Joint(truth, conditions.unknowns, rows)

    def forms(self, space: Space, lines: Iterable[Condition] | None = None) -> list[Form]:
        """Some lines, or all, and after them the implicit equations of the new functions."""
        rows = (line.parts for line in (self.conditions.lines if lines is None else lines))
        return [form_of(parts, space) for parts in (*rows, *self.conditions.implicit)]

    @cached_property
    def claimed(self) -> Consequences:
        return Consequences.of(self.joint.eliminating, self.forms(self.joint.eliminating))

    @cached_property
    def substituted(self) -> Consequences:
        """The same, but its remainders are in the new functions."""
        if not self.conditions.unknowns:
            return self.claimed
        return Consequences.of(self.joint.substituting, self.forms(self.joint.substituting))

    @cached_property
    def demands(self) -> list[Form]:
        """What the claim says about the unknowns alone."""
        return self.joint.eliminated(self.claimed)

    @cached_property
    def loses(self) -> bool:
        return not all(map(self.joint.true.implies, self.demands))

    @cached_property
    def adds(self) -> bool:
        return not all(map(self.claimed.implies, self.joint.true.equations))

    def size(self, known: Consequences) -> Size:
        """That of `claimed`, or of the true system."""
        if known.is_contradictory:
            return Size(None)
        return Size.of(known.basis.free_data(range(self.joint.truth.system.sought)))


def form_of(parts: Parts, space: Space) -> Form:
    return space.module.equation(space.linear(parts))


def span_of(
    candidates: Sequence[Candidate], unknowns: Sequence[sp.Expr], taken: Collection[str]
) -> Conditions:
    """Generators as an ansatz: the unknowns are the sum of the families and of constant multiples
    of the others. No two lines share a function."""
    rows: list[dict[sp.Expr, sp.Expr]] = [{unknown: sp.S.NegativeOne} for unknown in unknowns]
    new: list[sp.Expr] = []
    constraints: list[Parts] = []

    def fresh(name: str) -> str:
        while name in taken or any(name == known.name for known in new):
            name += "a"
        return name

    for number, candidate in enumerate(candidates, 1):
        family = candidate.family
        names = {}
        for old in family.unknowns or [UNIT]:
            new.append(
                sp.Function(fresh(old.name))(*old.args)
                if old.args
                else sp.Symbol(fresh(f"c{number}"))
            )
            names[old] = new[-1]
        for row, parts in zip(rows, candidate.parts, strict=True):
            row |= _renamed(parts, names)
        own = (*(line.parts for line in family.lines), *family.implicit)
        constraints += (_renamed(parts, names) for parts in own)
    lines = (
        Condition("ansatz", "", unknown, sp.S.Zero, row)
        for unknown, row in zip(unknowns, rows, strict=True)
    )
    return Conditions(tuple(lines), tuple(new), tuple(new), tuple(constraints))


def _renamed(parts: Parts, names: dict[sp.Expr, sp.Expr]) -> Parts:
    def renamed(atom: sp.Expr) -> sp.Expr:
        if atom.is_Derivative:
            return sp.Derivative(names[atom.expr], *atom.variable_count)
        return names[atom]

    return {renamed(atom): value for atom, value in parts.items() if value != 0}
