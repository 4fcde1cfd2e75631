"""The state of an integration: the sought values in new unknowns, and what these must satisfy."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from janetlie.field import Element, Field, FieldMap
from janetlie.integrate.combinations import (
    Combination,
    Draft,
    Jet,
    Substitution,
    Translator,
    functions_in,
    generators_in,
    held,
    mapped,
    part_in,
    symbols_of,
)
from janetlie.integrate.completed import Completed
from janetlie.integrate.workshop import Workshop
from janetlie.linear.system import Reduced


@dataclass(frozen=True)
class State:
    """Every solution of the problem is `values` for some solution of `equations`, and conversely.

    It `is_faithful` while different solutions of the equations are known to give different values.
    """

    shop: Workshop
    field: Field
    variables: tuple[sp.Symbol, ...]
    ranked: tuple[sp.Symbol, ...]  # the variables, from the highest down
    functions: tuple[sp.Expr, ...]  # a constant is a function without arguments
    equations: tuple[Combination, ...]
    values: tuple[Combination, ...]
    # Right sides, from the highest down, each with its meaning: itself, or a quadrature of others.
    given: Mapping[sp.Expr, sp.Expr]
    # The meaning of the variables that a change has brought in.
    coordinates: Mapping[sp.Symbol, sp.Expr]
    is_faithful: bool = True

    @staticmethod
    def of(reduced: Reduced) -> State:
        """The beginning: each unknown is its own value."""
        space, sought = reduced.space, len(reduced.unknowns)
        by_rank = (k for block in space.ranking.blocks for k in block if k < sought)
        forms = reduced.basis.essential_equations()
        return State(
            Workshop(space.field, space.variables, len(reduced.free_data.cones)),
            space.field,
            space.variables,
            ranked=tuple(space.variables[v] for v in space.ranking.variables),
            functions=tuple(space.unknowns[k] for k in by_rank),
            equations=tuple(map(Translator(space).combination, forms)),
            values=tuple({Jet.of(unknown): space.field.one} for unknown in reduced.unknowns),
            given={function: function for function in reduced.system.given},
            coordinates={},
        )

    @property
    def is_driven(self) -> bool:
        """Whether an equation for the unknowns has a right side."""
        return any(0 < len(part_in(e, self.given)) < len(e) for e in self.equations)

    @property
    def conditions(self) -> list[Jet]:
        """The leaders of the completed equations that hold given quantities only."""
        leaders = (next(iter(equation)) for equation in self.equations)
        return [leader for leader in leaders if leader.function in self.given]

    @property
    def size(self) -> int:
        return sum(element.size for element in self.elements())

    def homogeneous(self) -> State:
        return replace(self.restricted(self.functions), given={})

    def completed(
        self, blocks: Sequence[Sequence[sp.Expr]] | None = None, lexicographic: bool = False
    ) -> Completed:
        """By default, functions of many variables are expressed through those of fewer."""
        if blocks is None:
            by_width = sorted(self.functions, key=lambda function: -len(function.args))
            blocks = [list(b) for _, b in itertools.groupby(by_width, lambda f: len(f.args))]
        blocks = [*blocks, *([function] for function in self.given)]
        return Completed.of(
            self.field, self.ranked, blocks, self.equations, self.shop.charge, lexicographic
        )

    def variables_in(self, combination: Combination) -> list[sp.Symbol]:
        symbols = symbols_of(self.field, combination)
        return [variable for variable in self.variables if variable in symbols]

    def is_within(self, combination: Combination, function: sp.Expr) -> bool:
        """Whether the combination holds no variable but the arguments of `function`."""
        return set(self.variables_in(combination)).issubset(function.args)

    def function_without(self, function: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
        """A new function of the other arguments."""
        return self.shop.function([v for v in function.args if v not in variables])

    def elements(self) -> list[Element]:
        return [c for combination in (*self.equations, *self.values) for c in combination.values()]

    def holding(self, exprs: Iterable[sp.Expr]) -> State:
        """The same state over a field that holds `exprs`, and nothing that it does not need."""
        known = set(self.field.generators)
        missing = [expr for expr in dict.fromkeys(exprs) if not _is_rational_in(expr, known)]
        if not missing:
            return self
        used = generators_in(self.field, self.elements())
        field = self.shop.field([*self.variables, *used, *exprs])
        return self.mapped(FieldMap(self.field, field))

    def mapped(self, embedding: FieldMap) -> State:
        return replace(
            self,
            field=embedding.target,
            equations=tuple(mapped(equation, embedding) for equation in self.equations),
            values=tuple(mapped(value, embedding) for value in self.values),
        )

    def substituted(
        self, images: Mapping[sp.Expr, Combination], added: Sequence[Combination] = ()
    ) -> State:
        """With `images` for some functions, here and in the equations `added`.

        New functions take the rank of those that they replace.
        """
        substitution = Substitution(self.field, images)
        equations = tuple(filter(None, map(substitution, (*self.equations, *added))))
        values = tuple(map(substitution, self.values))
        self.shop.charge(sum(c.size for value in values for c in value.values()) // 4)
        old = set(self.functions)
        successors = (
            [g for g in functions_in([images[f]]) if g == f or g not in old] if f in images else [f]
            for f in self.functions
        )
        functions = dict.fromkeys([*itertools.chain(*successors), *functions_in(equations)])
        kept = tuple(function for function in functions if function not in self.given)
        return replace(self, functions=kept, equations=equations, values=values)

    def with_drafts(self, images: Mapping[sp.Expr, Draft], added: Sequence[Draft] = ()) -> State:
        state = self.holding([c for draft in (*images.values(), *added) for c in draft.values()])
        field = state.field
        return state.substituted(
            {function: held(field, draft) for function, draft in images.items()},
            [held(field, draft) for draft in added],
        )

    def restricted(self, functions: Sequence[sp.Expr]) -> State:
        """The part in some functions, which no equation couples to the others."""
        chosen = set(functions)
        return replace(
            self,
            functions=tuple(functions),
            equations=tuple(filter(None, (part_in(e, chosen) for e in self.equations))),
            values=tuple(part_in(value, chosen) for value in self.values),
        )

    def components(self) -> list[State]:
        """Independent states whose values add up to these. Those without equations come as one."""
        groups: list[set[sp.Expr]] = []
        for equation in self.equations:
            members = set(functions_in([equation]))
            touched = [group for group in groups if group & members]
            groups = [*(g for g in groups if g not in touched), members.union(*touched)]
        free = set(self.functions).difference(*groups)
        return [
            self.restricted([function for function in self.functions if function in group])
            for group in (free, *sorted(groups, key=len))
            if group
        ]


def _is_rational_in(expr: sp.Expr, generators: set[sp.Expr]) -> bool:
    if expr.is_Rational or (expr.is_Symbol and expr in generators):
        return True
    if expr.is_Pow and expr.exp.is_Integer:
        return _is_rational_in(expr.base, generators)
    return (expr.is_Add or expr.is_Mul) and all(_is_rational_in(a, generators) for a in expr.args)
