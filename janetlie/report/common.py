"""What every report has: how the problem was read, and the assumptions behind the answer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sympy as sp

from janetlie.linear.system import Premises
from janetlie.problem.model import Equation, LinearSystem, Problem, Scheme
from janetlie.problem.writing import scaling_text
from janetlie.report.document import (
    Block,
    Bullets,
    Combination,
    Declaration,
    Formulas,
    Heading,
    Inline,
    Paragraph,
    Relation,
    Words,
    counted,
    listed,
)
from janetlie.report.formulas import Notation

_LONGEST_ASSUMPTION = 25  # terms


def problem_blocks(problem: Problem) -> Iterator[Block]:
    kind = {Scheme: "Scheme", LinearSystem: "Linear system"}.get(type(problem), "Equation")
    kind += "s" if kind == "Equation" and len(problem.equations) > 1 else ""
    yield Heading(f"{kind}: {problem.title}" if problem.title else kind)
    yield Formulas.of(_as_stated(problem, equation) for equation in problem._stated())
    if isinstance(problem, Scheme) and problem.equations:
        yield Paragraph("It is meant to approximate")
        yield Formulas.of(map(Relation, problem.equations))
    facts: dict[str, Iterable[Words]] = {
        "Unknown": map(Declaration, problem._sought),
        "Steps": problem.steps if isinstance(problem, Scheme) else (),
        "Constants": problem.constants or ["none"],
        "Arbitrary": problem.functions,
        "Also transformed": _transformed(problem),
        "Given": (Relation(c.expr, sign=c.relation) for c in problem.assume),
    }
    sentences = ((name, listed(items)) for name, items in facts.items())
    yield Paragraph(*([f"{name}: ", *parts, ". "] for name, parts in sentences if parts))


def _transformed(problem: Problem) -> list[sp.Symbol]:
    return [p.symbol for p in problem.parameters] if isinstance(problem, Equation | Scheme) else []


def _as_stated(problem: Problem, expr: sp.Expr) -> Relation:
    terms = problem._conventions().ordered_terms(expr) if expr.is_Add else [expr]
    return Relation(Combination.of_terms(terms))


def problem_json(problem: Problem) -> dict[str, Any]:
    plain = Notation.plain(problem._conventions())
    described: dict[str, Any] = {
        "title": problem.title,
        "independent": [variable.name for variable in problem.independent],
        "unknowns" if isinstance(problem, LinearSystem) else "dependent": declarations(
            problem._sought, problem.independent
        ),
        "constants": [constant.name for constant in problem.constants],
        "functions": [plain(function) for function in problem.functions],
        "equations": [plain(Relation(equation)) for equation in problem.equations],
        "assume": [plain(Relation(c.expr, sign=c.relation)) for c in problem.assume],
    }
    if isinstance(problem, Equation | Scheme):
        described["transform"] = {p.symbol.name: list(p.arguments) for p in problem.parameters}
    if isinstance(problem, Scheme):
        described["scheme"] = [plain(Relation(equation)) for equation in problem.scheme]
        described["grid"] = {a.variable.name: [a.index.name, a.step.name] for a in problem.axes}
        if scaling := scaling_text(problem):
            described["scaling"] = scaling
        if problem.order is not None:
            described["order"] = str(problem.order)
    if problem.ranking != "orderly":
        described["ranking"] = problem.ranking
    return described


def declarations(unknowns: Iterable[sp.Expr], variables: Iterable[sp.Symbol]) -> list[str]:
    """Unknowns as a problem file has them: `f` depends on all the variables, `g(x)` on fewer."""
    everything = tuple(variables)
    plain = Notation.plain()
    return [f.name if f.args == everything else plain(f) for f in unknowns]


def is_about_constants(expr: sp.Expr, problem: Problem) -> bool:
    """Whether an assumption restricts the problem, as opposed to the region of its variables."""
    return set(problem.constants).difference(_transformed(problem)).issuperset(expr.free_symbols)


def premises_blocks(premises: Premises, problem: Problem, hint: bool = True) -> Iterator[Block]:
    """With `hint`, an assumption on a constant or a given function points to `--split`."""
    given = [function.func for function in problem.functions]
    groups: dict[str, list[sp.Expr]] = {"constants": [], "functions": [], "variables": []}
    for expr in premises.nonzero:
        is_constant = is_about_constants(expr, problem)
        groups[
            "constants" if is_constant else "functions" if expr.has(*given) else "variables"
        ].append(expr)
    items: list[Words] = [
        [f"On the {name}: ", *_conditions(exprs, "!="), "."]
        for name, exprs in groups.items()
        if exprs
    ]
    if premises.positive:
        items.append(
            [
                "For real roots and logarithms, and for signs: ",
                *_conditions(premises.positive, ">"),
                ".",
            ]
        )
    items += premises.notes
    if hint and (groups["constants"] or groups["functions"]):
        items.append("Where one of these fails the answer may differ; --split finds such cases.")
    if items:
        yield Heading("Assumptions")
        yield Bullets(items)


def _conditions(exprs: Iterable[sp.Expr], sign: str) -> list[Inline]:
    conditions: list[Words] = []
    lengthy = 0
    for expr in exprs:
        if len(sp.Add.make_args(expr)) > _LONGEST_ASSUMPTION:
            lengthy += 1
        else:
            conditions.append(Relation(expr, sign=sign))
    if lengthy:
        conditions.append(f"{counted(lengthy, 'long condition')} that the JSON has in full")
    return listed(conditions)


def premises_json(premises: Premises, plain: Notation) -> dict[str, Any]:
    return {
        "assumptions": [plain(expr) for expr in premises.nonzero],
        "positive": [plain(expr) for expr in premises.positive],
        "notes": list(premises.notes),
    }


def dimension_json(dimension: int | sp.Expr | None) -> int | str | None:
    return None if dimension is None else "infinite" if dimension is sp.oo else int(dimension)


def values_json(values: Mapping[sp.Expr, sp.Expr], plain: Notation) -> dict[str, str]:
    """A vector field, a point or a solution: the value for each name."""
    return {key.name: plain(value) for key, value in values.items()}


def seconds_json(seconds: Mapping[str, float]) -> dict[str, float]:
    return {stage: round(time, 4) for stage, time in seconds.items()}


def compatibility_blocks(conditions: Sequence[sp.Expr]) -> Iterator[Block]:
    if conditions:
        yield Heading("Compatibility conditions")
        yield Paragraph("There are solutions only if the given functions satisfy")
        yield Formulas.of(map(Relation, conditions))
