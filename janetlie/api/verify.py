"""`verify`: from a problem and a claim about it to the verdict."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.api.pipeline import Pipeline, Progress, Subject
from janetlie.api.reduction import system_fields
from janetlie.api.workings import (
    certificate_section,
    conventions_of,
    refuse_placeholders,
    steps_of,
    with_derivatives,
)
from janetlie.claims.certificate import certificate_of_claim
from janetlie.claims.claim import Claim, Generator, claim_in_json, claim_in_text
from janetlie.claims.conditions import judge_conditions
from janetlie.claims.explanation import explain_claim
from janetlie.claims.lines import Candidate, Condition, read_conditions, read_generators
from janetlie.claims.spans import Span
from janetlie.claims.storage import check_destination
from janetlie.claims.trial import Trial
from janetlie.claims.verdict import Judgement, Verdict, Witness
from janetlie.claims.witnesses import Examples
from janetlie.errors import CheckFailedError, InvalidInputError
from janetlie.field import with_room
from janetlie.integrate import Family, Solutions, Values, integrate
from janetlie.lie.generators import generators_of
from janetlie.lie.steps import Steps
from janetlie.lie.vector_field import VectorField
from janetlie.linear.system import Reduced
from janetlie.problem.declarations import Items
from janetlie.problem.files import named
from janetlie.problem.model import LinearSystem
from janetlie.problem.text_files import read_text
from janetlie.report.document import Combination, Declaration, Math, Relation
from janetlie.results.base import FrozenMap
from janetlie.results.symmetries import Symmetries
from janetlie.results.verify import ClaimLine, Example, MissingFamily, Solution, Verification
from janetlie.results.workings import ExplanationSection

# The keys of a `[claim]`, the JSON of `symmetries`, a file with one of these, or that result.
ClaimSource: TypeAlias = Mapping[str, Any] | str | os.PathLike[str] | Symmetries


@with_room
def verify(
    problem: Subject,
    claim: ClaimSource | None = None,
    *,
    ansatz: Items | None = None,
    equations: Items | None = None,
    keep: Iterable[int] | None = None,
    generators: Generator | Iterable[Generator] | None = None,
    partial: bool | None = None,
    explain: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Whether a claim made by hand describes the symmetries, or the solutions of a linear system.

    The claim is given by its keys, or as `claim`, or else it is that of the problem's file.
    `explain` adds how each line follows, and `certificate` names a file for a proof.

    >>> burgers = "u_t + u*u_x = u_xx"
    >>> verify(burgers, ansatz=["xi2 = b(t)"]).holds
    True
    >>> verify(burgers, generators=["d_x", "d_t", "t*d_x + d_u"]).missing_generators
    (x*d_x + 2*t*d_t - u*d_u, t*x*d_x + t^2*d_t + (x - t*u)*d_u)
    """
    pipeline = Pipeline(problem, progress)
    keys: dict[str, Any] = {
        "ansatz": ansatz,
        "equations": equations,
        "keep": keep,
        "generators": generators,
    }
    keys = {key: value for key, value in keys.items() if value is not None}
    if claim is None and not keys:
        claim = problem if isinstance(problem, Symmetries) else pipeline.problem._claim
    if isinstance(generators, Symmetries):
        claim = keys.pop("generators")
    keys = _keys_of(claim) | keys | ({} if partial is None else {"partial": partial})
    if certificate is not None:
        check_destination(Path(certificate))
    return _Verifier(pipeline, Claim.of(keys)).run(explain, certificate)


def _keys_of(claim: ClaimSource | None) -> dict[str, Any]:
    if isinstance(claim, Symmetries):
        lines = [*claim.generators, *claim.families]
        return {"generators": lines, "partial": not claim.complete}
    if isinstance(claim, str | os.PathLike):
        with named(os.fspath(claim)):
            return claim_in_text(read_text(Path(claim)))
    if not isinstance(claim, Mapping | None):
        raise InvalidInputError(
            "claim: expected a dict, a file or a result of `symmetries`; give lines as "
            "ansatz=, equations=, keep= or generators="
        )
    return claim_in_json(claim or {})


class _Verifier:
    def __init__(self, pipeline: Pipeline, claim: Claim) -> None:
        refuse_placeholders(pipeline, "verifying a claim")
        self._pipeline, self._claim, self._scope = pipeline, claim, pipeline.scope()
        system = pipeline.system
        names = tuple(sp.Symbol(unknown.name) for unknown in system.unknowns)
        self._along = names if pipeline.given else system.space.variables

    def run(self, explain: bool, certificate: str | os.PathLike[str] | None) -> Verification:
        pipeline = self._pipeline
        if self._claim.generators is None:
            result, trial = self._of_conditions()
        elif explain:
            raise InvalidInputError(
                "generators are checked by substitution, so there is no derivation to explain; "
                "`determining --steps` shows the invariance condition"
            )
        else:
            result, span = self._of_generators()
            trial = span.trial() if certificate is not None else None
        if explain and trial:
            with pipeline.stage("explanation"):
                steps = explain_claim(trial, self._scope.names())
            result = result._with(
                ExplanationSection(steps, conventions_of(pipeline, *result._short))
            )
        if certificate is not None and trial:
            if (trial.loses, trial.adds) != (result.loses, result.adds):
                raise CheckFailedError("substitution and elimination give different verdicts")
            proof = certificate_section(pipeline, certificate, lambda: certificate_of_claim(trial))
            result = result._with(proof)
        return replace(result, seconds=pipeline.seconds)

    def _of_conditions(self) -> tuple[Verification, Trial | None]:
        pipeline = self._pipeline
        conditions = read_conditions(self._claim, self._scope, pipeline.system)
        truth = pipeline.reduced
        with pipeline.stage("verification"):
            trial = Trial(truth, conditions)
            verdict = judge_conditions(trial, Examples(truth, self._solve), self._claim.partial)
        short = [f for f in conditions.unknowns if f.args]
        result = self._result(verdict, conditions.lines)
        return replace(result, functions=conditions.declared, _short=tuple(short)), trial

    def _of_generators(self) -> tuple[Verification, Span]:
        pipeline = self._pipeline
        system, lines = pipeline.system, self._claim.generators or ()
        if any(
            system.space.ranking.unknown(t) >= system.sought for e in system.equations for t in e
        ):
            raise InvalidInputError(
                "the solutions of a system with right sides are no span of generators; claim an "
                "ansatz with constants instead, as in f = x + c1*y"
            )
        candidates = read_generators(lines, self._scope, system, self._along)
        truth = pipeline.reduced
        with pipeline.stage("verification"):
            span = Span(truth, candidates, self._scope, self._along)
            verdict = span.verdict(Examples(truth, self._solve), self._claim.partial)
        return self._result(verdict, candidates), span

    def _solve(self, reduced: Reduced) -> Solutions:
        """Symmetries in the basis in which `symmetries` gives them."""
        problem = self._pipeline.problem
        with self._pipeline.stage("integration"):
            if isinstance(problem, LinearSystem):
                return integrate(reduced, taken=self._scope.names())
            found = generators_of(reduced, problem)
        values = found.coordinates.values
        families = (Family(values(f.generator), f.functions, f.constraints) for f in found.families)
        basis = tuple(map(values, found.finite))
        return Solutions(basis, tuple(families), None, found.complete, found.premises)

    def _result(self, verdict: Verdict, lines: Sequence[Condition | Candidate]) -> Verification:
        pairs = enumerate(zip(lines, verdict.judgements, strict=True), 1)
        families = (
            MissingFamily(self._solution(family.values), family.functions, family.constraints)
            for family in verdict.missing_families
        )
        return Verification(
            loses=verdict.loses,
            adds=verdict.adds,
            partial=self._claim.partial,
            exhaustive=self._pipeline.is_exhaustive,
            lines=tuple(self._line(number, *pair) for number, pair in pairs),
            missing_conditions=verdict.missing_conditions,
            admits=self._example(verdict.admits),
            missing_generators=tuple(map(self._solution, verdict.missing_generators)),
            missing_families=tuple(families),
            _is_about_generators=self._claim.generators is not None,
            _true_size=verdict.true_size,
            _claimed_size=verdict.claimed_size,
            _lost_count=verdict.lost_count,
            **system_fields(self._pipeline, verdict.premises),
        )

    def _line(self, number: int, line: Condition | Candidate, judgement: Judgement) -> ClaimLine:
        shown: Math
        if isinstance(line, Condition):
            is_bare = line.kind == "ansatz" and isinstance(line.right, AppliedUndef)
            shown = Relation(line.left, Declaration(line.right) if is_bare else line.right)
            kind, constraints = line.kind, []
        else:
            shown = self._solution(line.values)
            kind = "family" if line.is_family else "generator"
            constraints = [Relation(c.left, c.right) for c in line.family.lines]
        return ClaimLine(
            number,
            kind,
            line.text,
            judgement.follows,
            judgement.redundant,
            judgement.demand,
            judgement.remainder,
            self._example(judgement.excludes),
            self._leftover(dict(judgement.residuals)),
            tuple(index + 1 for index, _ in judgement.residuals),
            shown,
            tuple(constraints),
        )

    def _solution(self, values: Values) -> Solution:
        problem = self._pipeline.problem
        pairs = {symbol: v for symbol, v in zip(self._along, values, strict=True) if v != 0}
        if isinstance(problem, LinearSystem):
            return FrozenMap(pairs)
        return VectorField(pairs, problem.dependent)

    def _example(self, witness: Witness | None) -> Example | None:
        if witness is None:
            return None
        return Example(self._solution(witness.values) if witness.values else None, witness.free)

    @cached_property
    def _steps(self) -> Steps:
        return steps_of(self._pipeline)

    def _leftover(self, residuals: Mapping[int, sp.Expr]) -> tuple[Combination, ...]:
        """From what a generator leaves of the numbered equations, by their index."""
        if self._pipeline.given or not residuals:
            return tuple(Combination.of_terms([value]) for value in residuals.values())
        sums = (
            tuple(
                (
                    part.factor * residuals[part.index],
                    with_derivatives(self._pipeline, part.monomial),
                )
                for part in condition.parts
                if part.index in residuals
            )
            for condition in self._steps.conditions
        )
        return tuple(Combination(pairs) for pairs in sums if pairs)
