"""The sections behind `--minimal`, `--steps`, `--explain` and `--certificate`."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import sympy as sp

from janetlie.api.pipeline import Pipeline
from janetlie.claims.certificate import certificate_of_basis
from janetlie.claims.checker import RejectedError, check_certificate
from janetlie.claims.consequences import Consequences
from janetlie.claims.explanation import Explainer
from janetlie.claims.joint import Joint
from janetlie.claims.names import Names, sides_of
from janetlie.claims.selection import select
from janetlie.claims.storage import certificate_text, check_destination, write_atomically
from janetlie.claims.trial import form_of
from janetlie.errors import CheckFailedError, InvalidInputError, UnsupportedError
from janetlie.lie.jets import JetSymbol
from janetlie.lie.steps import Steps, determining_steps
from janetlie.lie.terms import degree, terms_of
from janetlie.linear.system import Premises
from janetlie.problem.declarations import Item
from janetlie.problem.functions import substitute
from janetlie.problem.printing import Conventions, Direction
from janetlie.report.document import Combination
from janetlie.results.base import FrozenMap
from janetlie.results.workings import (
    CertificateSection,
    ExplanationSection,
    InvarianceSteps,
    MinimalSection,
    Origin,
    Prolonged,
    StepsSection,
)


def conventions_of(pipeline: Pipeline, *functions: sp.Expr) -> Conventions:
    problem, system = pipeline.problem._conventions(), pipeline.system
    short = [*problem.functions, *system.unknowns, *functions]
    return Conventions(short, problem.steps)


def refuse_placeholders(pipeline: Pipeline, purpose: str) -> None:
    """The relations between a placeholder and the function in it are unknown to the system."""
    if pipeline.given and pipeline.given.placeholders:
        raise UnsupportedError(
            f"{purpose} needs right sides that are linear in given functions of plain variables"
        )


def minimal_section(pipeline: Pipeline) -> MinimalSection:
    space, equations = pipeline.system.space, dict(enumerate(pipeline.system.equations, 1))
    with pipeline.stage("selection"):
        selection = select(Consequences.of(space), equations, thorough=True)
        numbers = selection.kept
        chosen = Consequences.of(space, (equations[number] for number in numbers))
        if not all(map(chosen.implies, equations.values())):
            raise CheckFailedError("the minimal subset does not imply all equations")
    premises = chosen.premises()
    stated = pipeline.stated(premises).nonzero
    return MinimalSection(
        numbers,
        selection.undecided,
        tuple(Combination(tuple(space.pairs(equations[number]))) for number in numbers),
        len(equations),
        Premises(tuple(expr for expr in stated if expr in premises.nonzero), notes=premises.notes),
        conventions_of(pipeline),
    )


def steps_of(pipeline: Pipeline) -> Steps:
    problem, equations = pipeline.equation_or_scheme, pipeline.equations
    with pipeline.stage("steps"):
        return determining_steps(problem, equations, problem.parameters)


def with_derivatives(pipeline: Pipeline, expr: sp.Expr) -> sp.Expr:
    """Derivatives in the place of jets. Dependent variables stay symbols, as in the unknowns."""
    jets = pipeline.determining.jets
    return substitute(expr, {jet: jets.to_functions(jet) for jet in expr.atoms(JetSymbol)})


def steps_section(pipeline: Pipeline) -> StepsSection:
    steps, jets, space = steps_of(pipeline), pipeline.determining.jets, pipeline.system.space
    coefficients = dict(zip(space.variables, space.unknowns, strict=True))
    for jet in steps.prolongation:
        function, orders = jets.places[jet]
        by = (v for v, order in zip(jets.independent, orders, strict=True) for _ in range(order))
        coefficients[jet] = Prolonged(sp.Symbol(coefficients[jets.dependent[function]].name), *by)

    def shown(expr: sp.Expr) -> sp.Expr:
        return with_derivatives(pipeline, expr)

    def collected(expr: sp.Expr) -> Combination:
        terms = terms_of(expr, expr.atoms(JetSymbol))
        monomials = sorted(terms, key=lambda monomial: (degree(monomial), str(monomial)))
        return Combination(tuple((terms[monomial], shown(monomial)) for monomial in monomials))

    def applied_to(equation: sp.Expr) -> Combination:
        slopes = ((equation.diff(symbol), value) for symbol, value in coefficients.items())
        return Combination(tuple((shown(slope), value) for slope, value in slopes if slope != 0))

    conditions = (
        InvarianceSteps(
            shown(condition.equation),
            applied_to(condition.equation),
            tuple(map(shown, condition.eliminated)),
            tuple(Origin(shown(p.monomial), p.factor, p.index + 1) for p in condition.parts),
        )
        for condition in steps.conditions
    )
    return StepsSection(
        Combination(tuple((value, Direction(v.name)) for v, value in coefficients.items())),
        FrozenMap(
            (coefficients[jet], collected(value)) for jet, value in steps.prolongation.items()
        ),
        tuple(conditions),
        conventions_of(pipeline),
    )


def explanation_section(pipeline: Pipeline, equation: Item | None = None) -> ExplanationSection:
    """How one equation follows from the numbered ones, or else how the whole Janet basis does."""
    reduced, scope, conventions = pipeline.reduced, pipeline.scope(), conventions_of(pipeline)
    with pipeline.stage("explanation"):
        if equation is None:
            explainer = Explainer(reduced.space, scope.names())
            forms = [form for form, _ in reduced.basis.equations()]
            # As in the report, compatibility conditions do not count among B1, B2, ...
            forms.sort(key=lambda f: reduced.space.ranking.unknown(max(f)) >= reduced.system.sought)
            if Consequences(reduced.space, reduced.basis).is_contradictory:
                forms = [min(forms, key=max)]
            goals = explainer.labelled("B", forms)
            explainer.from_numbered(reduced.basis, reduced.system.equations, goals)
        else:
            refuse_placeholders(pipeline, "explaining an equation")
            names, label = Names(scope, reduced.system), "the equation to explain"
            left, right = (names.read(s, label) if s else 0 for s in sides_of(equation, label))
            parts = names.parts(sp.S(left - right), label)
            joint = Joint(reduced, (), [parts])
            space, basis = joint.eliminating, joint.true.basis
            if remainder := basis.normal_form(space.linear(parts)):
                return ExplanationSection((), conventions, space.expression(remainder))
            explainer = Explainer(space, scope.names())
            goals = explainer.labelled("Q", list(filter(None, [form_of(parts, space)])))
            explainer.from_numbered(basis, joint.true_equations(space, numbered=True), goals)
    restored = pipeline.given.restored if pipeline.given else lambda atom: atom
    steps = (
        replace(step, equation=tuple((c, restored(atom)) for c, atom in step.equation))
        for step in explainer.steps.values()
    )
    return ExplanationSection(tuple(steps), conventions)


def certificate_section(
    pipeline: Pipeline,
    path: str | os.PathLike[str],
    certify: Callable[[], dict[str, Any]] | None = None,
) -> CertificateSection:
    """Write a certificate, by default that of the Janet basis, once the checker has passed it."""
    check_destination(Path(path))
    refuse_placeholders(pipeline, "a certificate")
    reduced = pipeline.reduced
    with pipeline.stage("certificate"):
        certificate = certify() if certify else certificate_of_basis(reduced)
        data = f"{certificate_text(certificate)}\n".encode()
    with pipeline.stage("check"):
        try:
            proof = check_certificate(data)
        except (RejectedError, InvalidInputError) as error:
            raise CheckFailedError(f"the checker rejects the new certificate: {error}") from None
    write_atomically(Path(path), data)
    return CertificateSection(os.fspath(path), len(data), proof.identities)
