"""The members of a case written out, such as `k(u) = c1*exp(c2*u)` or `a = sqrt(2)`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from janetlie.cases.domain import Domain
from janetlie.cases.locus import Locus, in_coordinates, specialised, with_values
from janetlie.cases.odes import OdeSolver, explicit_zeros, shifts, tidied
from janetlie.cases.partition import Equations, exclusions
from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Constraint, Field
from janetlie.linear.space import derivative
from janetlie.problem.conditions import Condition
from janetlie.problem.functions import as_arbitrary_derivative
from janetlie.problem.model import Equation, LinearSystem, Scheme
from janetlie.problem.scope import numbered_names

_Values = dict[sp.Expr, sp.Expr]


@dataclass(frozen=True)
class Form:
    """`problem` has the `values` put in, which may bring new constants. Its members belong to the
    case unless they satisfy one of the sets of equations in `excluded`."""

    values: Mapping[sp.Expr, sp.Expr]
    problem: Equation | Scheme | LinearSystem
    domain: Domain
    excluded: tuple[Equations, ...]
    positive: tuple[sp.Expr, ...] = ()

    def where_positive(self, expr: sp.Expr) -> "Form | None":
        """The part with this sign, unless it is empty."""
        condition = Condition(expr, ">")
        domain = Domain(self.domain.cutter, [*self.domain.conditions, condition])
        problem = self.problem._replaced(assume=(*self.problem.assume, condition))
        part = Form(self.values, problem, domain, self.excluded, (*self.positive, expr))
        return part if domain.cut(Locus(), ()) else None


class Forms:
    """The forms within `whole` at which `equations` hold but none of `excluded` does."""

    def __init__(self, whole: Form, equations: Equations, excluded: Sequence[Equations]) -> None:
        self.is_complete = True  # whether every member has one of the forms
        self.found: list[Form] = []
        self._whole, self._excluded = whole, excluded
        domain = whole.domain
        for locus in domain.cut(Locus(), equations):
            if not any(domain.cutter.lies_in(locus, other) for other in excluded):
                for values in self._solutions(locus):
                    self._add(self._named(values), equations)

    def _solutions(self, locus: Locus) -> list[_Values]:
        solutions: list[_Values] = [] if locus.unsolved else [{}]
        self.is_complete &= not locus.unsolved
        for constraint in locus.constraints:
            solutions = [more for known in solutions for more in self._extended(known, constraint)]
        return solutions

    def _extended(self, known: _Values, constraint: Constraint) -> Iterator[_Values]:
        """The values so far, each time with one for the subject of the next constraint."""
        equation = with_values(constraint.equation, known)
        try:
            if (parts := as_arbitrary_derivative(constraint.leader)) is None:
                zeros = explicit_zeros(equation, constraint.leader)
                yield from ({**known, constraint.leader: zero} for zero in zeros)
                return
            function, (order,) = parts
            solver = OdeSolver(function.args[0], order)
            jets = {derivative(function, function.args, [k]): y for k, y in enumerate(solver.jets)}
            for branch in solver.solve(ode := equation.xreplace(jets)):
                values = {key: value.subs(branch.fixed) for key, value in known.items()}
                values |= {key: value for key, value in branch.fixed.items() if not key.is_Dummy}
                free = branch.value.atoms(sp.Dummy).difference(
                    *(value.free_symbols for value in values.values())
                )
                yield {
                    **values,
                    function: _neatest(branch.value, function, free, constraint, values),
                }
            if not solver.is_complete:
                self.is_complete = False
                options = ({**known, function: guess} for guess in solver.guesses(ode))
                yield from (v for v in options if vanishes(with_values(constraint.equation, v)))
        except (UnsupportedError, InvalidInputError):
            self.is_complete = False

    def _named(self, values: _Values) -> _Values:
        """With c1, c2, ... for the constants of integration."""
        names = numbered_names("c", self._whole.problem._scope().names())
        parts = (part for value in values.values() for part in _in_reading_order(value))
        dummies = dict.fromkeys(part for part in parts if part.is_Dummy)
        renamed = {dummy: sp.Symbol(next(names)) for dummy in dummies}
        return {key: value.xreplace(renamed) for key, value in values.items()}

    def _add(self, values: _Values, equations: Equations) -> None:
        whole = self._whole
        if any(value.has(sp.zoo, sp.nan) for value in values.values()):
            return
        if not all(vanishes(with_values(equation, values)) for equation in equations):
            self.is_complete = False
            return
        strict = (c.expr for c in whole.domain.conditions if c.relation != ">=")
        if any(vanishes(with_values(expr, values)) for expr in strict):
            return
        problem = _explicit(whole.problem, values)
        fixed = set(whole.problem._scope().names()) - set(whole.domain.quantities.names)
        members = (*problem.constants, *problem.functions)
        domain = Domain.of(problem, {member.name for member in members} - fixed)
        others = (_remaining(domain, other, values) for other in self._excluded)
        excluded = exclusions(domain, (), [other for other in others if sp.S.One not in other])
        earlier = {key: with_values(value, values) for key, value in whole.values.items()}
        signs = (with_values(expr, values) for expr in whole.positive)
        positive = tuple(expr for expr in signs if not expr.is_number)
        form = Form({**earlier, **values}, problem, domain, excluded, positive)
        if () not in excluded and not any(self._is_special(form, other) for other in self.found):
            self.found.append(form)

    def _is_special(self, form: Form, general: Form) -> bool:
        """Whether `form` is `general`, perhaps with one of its new constants set to zero."""
        new = [c for c in general.problem.constants if c not in self._whole.problem.constants]
        for dropped in (None, *new):
            kept = [constant for constant in new if constant != dropped]
            renamed = {
                **dict(zip(kept, new, strict=False)),
                **({dropped: sp.S.Zero} if dropped else {}),
            }
            if {key: v.xreplace(renamed) for key, v in general.values.items()} == form.values:
                return True
        return False


def _remaining(domain: Domain, equations: Equations, values: _Values) -> Equations:
    """What is left of the equations with the values put in, without factors that cannot vanish."""
    factors = (domain.cutter.factors(Locus(), with_values(e, values)) for e in equations)
    return tuple(sp.Mul(*found) for found in factors if found is not None)


def _neatest(
    value: sp.Expr, function: sp.Expr, free: set[sp.Symbol], rule: Constraint, known: _Values
) -> sp.Expr:
    value = tidied(sp.powsimp(value), function.args[0], free)
    solving = (
        shifted
        for shifted in shifts(value, function.args[0], free)
        if vanishes(with_values(rule.equation, {**known, function: shifted}))
    )
    return next(solving, value)


def vanishes(expr: sp.Expr) -> bool:
    """True only if `expr` is zero for all values of what it holds."""
    try:
        return not Field.of([expr], strict=False)(expr)
    except (InvalidInputError, UnsupportedError):
        return False


def _in_reading_order(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Factors and bases before what they multiply and exponents; constant terms last."""
    yield expr
    if expr.is_Add:
        arguments = sorted(expr.args, key=lambda term: (-sp.count_ops(term), _shape(term)))
    elif expr.is_Mul:
        arguments = sorted(expr.args, key=lambda factor: (not factor.is_Atom, _shape(factor)))
    else:
        arguments = list(expr.args)
    for argument in arguments:
        yield from _in_reading_order(argument)


def _shape(expr: sp.Expr) -> str:
    return str(expr.xreplace(dict.fromkeys(expr.atoms(sp.Dummy), sp.Symbol("c"))))


def _explicit(
    problem: Equation | Scheme | LinearSystem, values: _Values
) -> Equation | Scheme | LinearSystem:
    replaced = {key.name for key in values}
    variables = {argument for key in values for argument in key.args}
    variables |= {in_coordinates(problem, v) for v in (*problem.independent, *problem._sought)}
    brought = set().union(*(value.free_symbols for value in values.values())) - variables
    constants = {c for c in problem.constants if c.name not in replaced} | brought
    return specialised(problem, values)._replaced(
        constants=tuple(sorted(constants, key=str)),
        functions=tuple(f for f in problem.functions if f.name not in replaced),
        title="",
    )
