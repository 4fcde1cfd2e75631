"""How a determining system comes about, step by step, in SymPy expressions."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from janetlie.field.sparse import Monomial
from janetlie.janet import Term
from janetlie.lie.determining import Invariance, Working, working
from janetlie.lie.splitting import parts_of
from janetlie.problem.model import Equation, Parameter, Scheme


@dataclass(frozen=True)
class Summand:
    """`monomial * factor` times the determining equation with this index, counted from 0."""

    monomial: sp.Expr
    factor: sp.Expr
    index: int


@dataclass(frozen=True)
class Condition:
    """The invariance of `equation` with some jets `eliminated`: the sum of its `parts` is zero."""

    equation: sp.Expr
    eliminated: tuple[sp.Symbol, ...]
    parts: tuple[Summand, ...]


@dataclass(frozen=True)
class Steps:
    """The equations without denominators, the infinitesimals of their jets, and the conditions."""

    equations: tuple[sp.Expr, ...]
    prolongation: dict[sp.Symbol, sp.Expr]
    conditions: tuple[Condition, ...]


def determining_steps(
    problem: Equation | Scheme, equations: Sequence[sp.Expr], parameters: Sequence[Parameter]
) -> Steps:
    """The steps of `determining_system` for the same arguments."""
    work = working(problem, equations, parameters)
    field, jets = work.field, work.determining.jets
    occurring = {jet for poly in work.equations for jet in jets.occurring(field, poly)}
    ordered = sorted(occurring, key=lambda jet: (jets.order(jet), jet.name))
    prolongation = {jet: _component(work, jet) for jet in ordered}
    return Steps(
        tuple(field.expanded(poly) for poly in work.equations),
        prolongation,
        tuple(_condition(work, invariance) for invariance in work.conditions),
    )


def _component(work: Working, jet: sp.Symbol) -> sp.Expr:
    space = work.determining.system.space
    (part,) = parts_of(work.prolongation.component(jet), work.labels, space.ranking, ()).values()
    summands: dict[Term, list[sp.Expr]] = {}
    for monomial, terms in part:
        for term, number in terms:
            summands.setdefault(term, []).append(number * _expression(work, monomial))
    return sp.Add(*(sp.Add(*found) * space.derivative(term) for term, found in summands.items()))


def _expression(work: Working, monomial: Monomial) -> sp.Expr:
    return sp.Mul(*(work.field.ring.generators[slot].expr ** power for slot, power in monomial))


def _condition(work: Working, invariance: Invariance) -> Condition:
    field, jets = work.field, work.determining.jets
    occurring = jets.occurring(field, work.prolongation.apply(invariance.equation))
    summands = []
    for monomial, part in invariance.parts.items():
        index, factor = work.numbering.locate(part)
        base = work.determining.system.space.field
        summands.append(Summand(_expression(work, monomial), base.factored(factor), index))
    summands.sort(key=lambda summand: (summand.index, sp.default_sort_key(summand.monomial)))
    eliminated = sorted(filter(invariance.component.eliminates, occurring), key=str)
    return Condition(field.expanded(invariance.equation), tuple(eliminated), tuple(summands))
