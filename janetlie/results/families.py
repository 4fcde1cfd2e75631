"""Families of generators in reports: their functions and constraints."""

from collections.abc import Iterable, Iterator
from typing import Any, Protocol

import sympy as sp

from janetlie.lie.generators import Family
from janetlie.report.common import values_json
from janetlie.report.document import (
    Block,
    Declaration,
    Formulas,
    Paragraph,
    Relation,
    Words,
    listed,
)
from janetlie.report.formulas import Notation


class HasFunctions(Protocol):
    @property
    def functions(self) -> tuple[sp.Expr, ...]: ...
    @property
    def constraints(self) -> tuple[sp.Expr, ...]: ...


def function_blocks(families: Iterable[HasFunctions]) -> Iterator[Block]:
    """Which functions are free, and the constraints on the others."""
    free: list[Words] = []
    for family in families:
        declared: list[Words] = [Declaration(function) for function in family.functions]
        if family.constraints:
            is_one = len(declared) == 1
            role = " is any solution of" if is_one else " are any solutions of"
            yield Paragraph(listed(declared, " and "), role)
            yield Formulas.of(map(Relation, family.constraints))
        else:
            free += declared
    if free:
        yield Paragraph(
            listed(free, " and "), " is arbitrary." if len(free) == 1 else " are arbitrary."
        )


def family_json(family: Family, plain: Notation) -> dict[str, Any]:
    return {"generator": values_json(family.generator, plain), **functions_json(family, plain)}


def functions_json(family: HasFunctions, plain: Notation) -> dict[str, Any]:
    return {
        "functions": [plain(Declaration(function)) for function in family.functions],
        "constraints": [plain(Relation(constraint)) for constraint in family.constraints],
    }
