"""The determining system: prolong, restrict to the solutions, and split by the free derivatives."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import comb

import sympy as sp

from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.field import Field, Poly
from janetlie.field.sparse import Labels, Monomial
from janetlie.janet import Ranking
from janetlie.lie.cleared import cleared
from janetlie.lie.exponents import argument_rates, coincidences, exponent_conditions
from janetlie.lie.factors import essential_factors, is_definite, may_vanish
from janetlie.lie.jets import Jets, JetSymbol
from janetlie.lie.leaders import solution_manifolds
from janetlie.lie.manifold import HeldLeaderError, Manifold
from janetlie.lie.prolongation import Prolongation
from janetlie.lie.release import Rewriting
from janetlie.lie.signs import within_region
from janetlie.lie.splitting import Numbering, Part, parts_of, unsplit_jets
from janetlie.linear.given import region_of, time_last
from janetlie.linear.space import Space, Unknown, ranking_of
from janetlie.linear.system import Premises, System
from janetlie.problem.model import Equation, Parameter, Scheme
from janetlie.problem.ranking import RankingChoice, choose_ranking

_MOST_REWRITINGS = 12
_MANY_TO_ONE = (sp.sin, sp.cos, sp.tan, sp.cot, sp.cosh)


@dataclass(frozen=True)
class Determining:
    """The determining system. Unknown number k is the infinitesimal of variable number k."""

    system: System
    ranking: RankingChoice
    jets: Jets
    is_exhaustive: bool  # false if consequences may be missing, or false branches present


@dataclass(frozen=True)
class Invariance:
    """The invariance condition of one equation on one component, split by monomials."""

    equation: Poly
    component: Manifold
    parts: dict[Monomial, Part]


@dataclass(frozen=True)
class Working:
    """A determining system with the work behind it, which lives in the field of the jets."""

    determining: Determining
    field: Field
    equations: list[Poly]
    prolongation: Prolongation
    labels: Labels
    conditions: list[Invariance]
    numbering: Numbering


def determining_system(
    problem: Equation | Scheme,
    equations: Sequence[sp.Expr],
    parameters: Sequence[Parameter],
    branching: Collection[sp.Basic] = (),
) -> Determining:
    """For `equations` in the variables of `problem`, with the `parameters` transformed too.

    `branching` are constants and classes of functions that will be specialised. A jet inside a
    function that has one of them is not split by: it becomes a further variable of the system, on
    which no unknown depends.
    """
    return working(problem, equations, parameters, branching).determining


def working(
    problem: Equation | Scheme,
    equations: Sequence[sp.Expr],
    parameters: Sequence[Parameter],
    branching: Collection[sp.Basic] = (),
) -> Working:
    jets = Jets(problem.independent, problem.dependent)
    rewriting, jet = Rewriting(equations), None
    for _ in range(_MOST_REWRITINGS):
        try:
            return _Derivation(problem, jets, rewriting, parameters, branching).run()
        except HeldLeaderError as obstacle:
            rewriting.equations = [jets.from_functions(expr) for expr in rewriting.equations]
            rewriting.release(obstacle)
            jet = obstacle.jet
        except _OneBranchError as branch:
            rewriting.equations, rewriting.premises = [branch.equation], branch.premises
    raise UnsupportedError(f"cannot solve for {jet}, which occurs inside a function")


def _infinitesimals(
    problem: Equation | Scheme, jets: Jets, parameters: Sequence[Parameter]
) -> list[Unknown]:
    """xi, eta, zeta and chi, numbered where a family has more than one."""
    point = (*jets.independent, *jets.dependent)
    symbols = {symbol.name: symbol for symbol in (*point, *(p.symbol for p in parameters))}
    moved: dict[bool, list[Sequence[sp.Symbol]]] = {False: [], True: []}
    for parameter in parameters:
        arguments = [symbols[name] for name in parameter.arguments if name in symbols]
        moved[parameter.symbol in problem.constants].append(arguments)
    families: dict[str, Sequence[Sequence[sp.Symbol]]] = {
        "xi": [point] * len(jets.independent),
        "eta": [point] * len(jets.dependent),
        "zeta": moved[False],
        "chi": moved[True],
    }
    taken = {*problem._scope().names()}
    return [
        Unknown(name, arguments)
        for stem, members in families.items()
        if members
        for name, arguments in zip(_free_names(stem, len(members), taken), members, strict=True)
    ]


def _free_names(stem: str, count: int, taken: set[str]) -> list[str]:
    """A variable called eta keeps its name, and the infinitesimal yields."""
    numbers = range(1, count + 1) if count > 1 else [""]
    stems = (stem, stem.capitalize(), stem.upper(), *map(stem.__add__, "abcdef"))
    return next(filter(taken.isdisjoint, ([f"{s}{n}" for n in numbers] for s in stems)))


class _OneBranchError(Exception):
    """The equation has complex branches, and is to be replaced by this real one."""

    def __init__(self, equation: sp.Expr, premises: Premises) -> None:
        self.equation, self.premises = equation, premises


class _Derivation:
    def __init__(
        self,
        problem: Equation | Scheme,
        jets: Jets,
        rewriting: Rewriting,
        parameters: Sequence[Parameter],
        branching: Collection[sp.Basic],
    ) -> None:
        self._problem, self._jets, self._equations = problem, jets, rewriting.equations
        self._branching, self._rewriting = branching, rewriting
        self._region = [*map(jets.from_functions, region_of(problem)), *rewriting.positive]
        self._variables = [*jets.independent, *jets.dependent, *(p.symbol for p in parameters)]
        self._unknowns = _infinitesimals(problem, jets, parameters)
        count = len(jets.independent)
        # Ranked so that the basis gives eta in terms of xi, and xi as functions of time.
        variables = [v.name for v in self._variables[count:][::-1]] + time_last(jets.independent)
        by_variable = dict(zip((v.name for v in self._variables), self._unknowns, strict=True))
        self._choice = choose_ranking(
            problem.ranking, variables, [by_variable[v].name for v in variables]
        )

    def run(self) -> Working:
        jets = self._jets
        leaves = jets.leaves(self._equations)
        atoms = {*leaves.jets.values(), *leaves.others}
        order = max((jets.order(atom) for atom in atoms if atom in jets.places), default=0)
        expected = len(jets.functions) * comb(len(jets.independent) + order, order)
        size = len(atoms) + len(self._variables) + expected * min(2, len(self._equations)) + 4
        return Field.run(self._derive, size, self._region)

    def _derive(self, field: Field) -> Working:
        field.read_through(self._jets.from_functions)
        labels = Labels(field.ring, 1 + len(self._variables))
        for variable in self._variables:
            field(variable)
        equations, dropped, components = self._solutions(field)
        if len(components) == 1 and (branch := components[0].only_real_branch()) is not None:
            raise _OneBranchError(branch, self._premises(field, dropped, [], []))
        unsplit = unsplit_jets(field, self._jets.proper, self._branching) if self._branching else []
        ranking = self._ranking(len(unsplit))
        prolongation = Prolongation(field, self._jets, self._variables, labels)
        conditions = []
        for component in components:
            for equation in (*equations, *component.hidden):
                (restricted,) = component.reduce([prolongation.apply(equation)])
                slots = field.ring.slots_depending_on(set(self._jets.proper).difference(unsplit))
                parts = parts_of(restricted, labels, ranking, set(slots))
                conditions.append(Invariance(equation, component, parts))
        split = [jet for jet in self._jets.proper if jet not in unsplit]
        field.check_separable(split)
        premises = self._premises(field, dropped, components, conditions)
        base = field.related(
            g.expr for g in field.ring.generators.values() if g.support.isdisjoint(split)
        )
        space = Space(base, [*self._variables, *unsplit], self._unknowns, ranking)
        numbering = Numbering(field, space, (p for c in conditions for p in c.parts.values()))
        system = System(space, numbering.equations, len(self._unknowns), premises)
        is_passive = all(component.is_passive for component in components)
        is_exhaustive = is_passive and not self._may_have_false_branches(components)
        determining = Determining(system, self._choice, self._jets, is_exhaustive)
        return Working(determining, field, equations, prolongation, labels, conditions, numbering)

    def _ranking(self, extra: int) -> Ranking:
        """The chosen ranking, with some further variables on top."""
        chosen = ranking_of(self._choice, self._variables, self._unknowns)
        if not extra:
            return chosen
        further = range(len(self._variables), len(self._variables) + extra)
        return Ranking(chosen.blocks, [*further, *chosen.variables], chosen.lexicographic)

    def _solutions(self, field: Field) -> tuple[list[Poly], list[Poly], list[Manifold]]:
        """The equations, the factors that they have lost, and the components of their solutions."""
        jets = self._jets
        quotients = [cleared(field, jets, expr) for expr in self._equations]
        nonzero = [*field.divisors, *(quotient.denominator for quotient in quotients)]
        equations, dropped = self._prepared(field, [quotient.numerator for quotient in quotients])
        assumed = [(jets.from_functions(c.expr), c.relation) for c in self._problem.assume]
        assumed = [(expr, sign) for expr, sign in assumed if expr.has(JetSymbol)]
        stated = [*self._rewriting.nonzero, *(e for e, sign in assumed if sign == "!=")]
        nonzero += [field(expr).numerator for expr in stated]
        may_be_zero = [*self._rewriting.positive, *(e for e, sign in assumed if sign == ">=")]
        components = solution_manifolds(field, jets, equations, nonzero)
        return equations, dropped, within_region(field, components, self._region, may_be_zero)

    def _prepared(self, field: Field, numerators: list[Poly]) -> tuple[list[Poly], list[Poly]]:
        """The equations without repeated factors, and what else was dropped."""
        equations, all_dropped = [], []
        is_system = len(self._equations) > 1
        for number, poly in enumerate(numerators, 1):
            if not poly:
                continue
            factors = essential_factors(field, self._jets, poly)
            name = f"equation {number}" if is_system else "the equation"
            if not factors.kept and self._jets.occurring(field, poly):
                raise UnsupportedError(
                    f"{name} sets a root, a power or an exponential to zero; set its base to zero"
                )
            if not factors.kept:
                raise UnsupportedError(f"{name} has no derivative; use it to eliminate a variable")
            # In a system, another equation may make a factor of lower order vanish.
            lower = [f for f in factors.dropped if is_system and self._is_differential(field, f)]
            equations.append(field.ring.reduce(sp.prod([*factors.kept, *lower])))
            all_dropped += [factor for factor in factors.dropped if factor not in lower]
        if not equations:
            raise InvalidInputError("the equations reduce to 0 = 0")
        return equations, all_dropped

    def _is_differential(self, field: Field, factor: Poly) -> bool:
        return bool(self._jets.occurring(field, factor)) and may_vanish(field, factor)

    def _premises(
        self,
        field: Field,
        dropped: list[Poly],
        components: list[Manifold],
        conditions: list[Invariance],
    ) -> Premises:
        divisors = [*dropped, *(poly for component in components for poly in component.nonzero)]
        factors = [
            poly
            for poly in divisors
            if self._is_differential(field, poly)
            and not is_definite(field, poly)
            and (poly in dropped or any(not c.equation % poly for c in conditions))
        ]
        if self._branching:
            divisors += [c.norm(poly) for c in components for poly in c.nonzero]
        else:
            divisors += argument_rates(field, self._jets.proper, self._variables)
        for condition in conditions:
            exponents = exponent_conditions(field.ring, condition.parts, self._jets.proper)
            divisors += [field(expr).numerator for expr in exponents]
        remarks = self._remarks(components, has_lower_factors=bool(factors))
        if not self._branching:
            remarks += coincidences(field, self._jets.proper, self._variables)
        nonzero = field.irreducible_factors(divisors)
        own = Premises(tuple(nonzero), tuple(field.positive), tuple(remarks))
        return self._rewriting.premises + own

    def _may_have_false_branches(self, components: list[Manifold]) -> bool:
        inverts_a_root = any(h.is_Pow and h.exp.is_Rational for h in self._rewriting.inverted)
        has_roots = inverts_a_root or any(c.solves_for_a_root for c in components)
        has_branches = len(components) > 1 or any(c.has_separate_branches for c in components)
        return has_roots and has_branches

    def _remarks(self, components: list[Manifold], has_lower_factors: bool) -> list[str]:
        remarks = []
        if any(isinstance(holder, _MANY_TO_ONE) for holder in self._rewriting.inverted):
            remarks.append(
                "To solve for a derivative, the principal branch of an inverse is taken."
            )
        if self._may_have_false_branches(components):
            remarks.append(
                "A root is taken with all its values. If only its positive value is meant, there "
                "may be more symmetries: solve the equation for a derivative to find them."
            )
        if has_lower_factors:
            which = "An" if len(self._equations) > 1 else "The"
            remarks.append(
                f"{which} equation factors; factors of lower order are taken to be non-zero."
            )
        if len(components) > 1:
            remarks.append(
                f"The solutions fall into {len(components)} components, as an equation factors; "
                "these are the symmetries that all of them have."
            )
        if any(component.has_separate_branches for component in components):
            remarks.append(
                "An equation has several branches, which may be complex; these are the symmetries "
                "that all of them have. A single branch may have more."
            )
        if not all(component.is_passive for component in components):
            remarks.append(
                "The search for integrability conditions was given up, so the system is assumed to "
                "be locally solvable. If it is not, it may have more symmetries."
            )
        if self._problem.functions:
            names = ", ".join(function.name for function in self._problem.functions)
            remarks.append(f"Arbitrary functions ({names}) are generic: they satisfy no equation.")
        return remarks
