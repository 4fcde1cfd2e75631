"""`classify`: the cases in the constants and arbitrary functions, and their generators."""

import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from janetlie.api.comparison import compare_with_limit
from janetlie.api.pipeline import AnyProblem, Pipeline, Progress, Subject, partial_listener
from janetlie.api.symmetries import bare_symmetries
from janetlie.cases.bases import breakdowns, signed_parts, zeros_within
from janetlie.cases.domain import Domain
from janetlie.cases.examination import Finding, Status, examine
from janetlie.cases.exploration import LARGEST_COEFFICIENT, Exploration
from janetlie.cases.forms import Form, Forms
from janetlie.cases.locus import Locus, in_coordinates, with_values
from janetlie.cases.partition import conditions, decision_list, exclusions
from janetlie.errors import CheckFailedError, InvalidInputError, LimitError, UnsupportedError
from janetlie.field import with_room
from janetlie.field.budget import OutOfTimeError, budget
from janetlie.linear.given import unstated
from janetlie.linear.system import Premises
from janetlie.problem.declarations import Items, declared
from janetlie.problem.model import Scheme
from janetlie.problem.printing import plain
from janetlie.report.free_data import dimension_of, free_data_of
from janetlie.results.base import FrozenMap
from janetlie.results.classification import Case, Classification, ExplicitForm
from janetlie.results.modified import order_words
from janetlie.results.symmetries import Symmetries

_SHARE_OF_A_STEP = 1 / 10  # of the time limit, for each step after the search
_SHARE_OF_MERGING = 1 / 6
_SHARE_OF_FORMS = 1 / 4
_SHARE_OF_GENERATORS = 1 / 2
_MOST_FORMS = 12
_OBSTACLES = (InvalidInputError, UnsupportedError, LimitError)


def classify(
    problem: Subject,
    *,
    split_on: Items | None = None,
    generators: bool = False,
    min_dimension: int = 0,
    time_limit: float = 30,
    max_branches: int = 1000,
    progress: Progress | None = None,
) -> Classification:
    """The values of the constants and arbitrary functions at which the dimension changes.

    `split_on` names those to branch on; the others stay generic. Cases below `min_dimension` are
    left out. What is not done after `time_limit` seconds or `max_branches` is marked unfinished.

    >>> table = classify("u_t = (u^n*u_x)_x")
    >>> [(case.zero, case.dimension) for case in table.cases]
    [((), 4), ((3*n + 4,), 5), ((n,), oo)]
    """
    for name, value, least in (
        ("min_dimension", min_dimension, 0),
        ("max_branches", max_branches, 1),
    ):
        if not isinstance(value, int) or value < least:
            raise InvalidInputError(
                f"{name}: expected a whole number from {least} up, found {value!r}"
            )
    if not isinstance(time_limit, int | float) or not time_limit > 0:
        raise InvalidInputError(f"time_limit: expected a positive number, found {time_limit!r}")
    pipeline = Pipeline(problem, progress)
    subject = pipeline.equation_or_scheme if generators else pipeline.problem
    names = None if split_on is None else [entry.name for entry in declared("split_on", split_on)]
    classifier = _Classifier(pipeline, Domain.of(subject, names), min_dimension, time_limit)
    result = classifier.with_forms(classifier.search(max_branches), generators)
    return replace(result, seconds=pipeline.seconds)


class _Classifier:
    def __init__(
        self, pipeline: Pipeline, domain: Domain, min_dimension: int, seconds: float
    ) -> None:
        self._pipeline, self._problem, self._domain = pipeline, pipeline.problem, domain
        self._min_dimension, self._seconds = min_dimension, seconds
        self._deadline = 0.0

    def search(self, max_branches: int) -> Classification:
        def examined(locus: Locus) -> Finding:
            return examine(self._problem, self._domain.quantities, locus, self._min_dimension)

        exploration = Exploration(self._domain, examined, self._seconds, max_branches)
        self._deadline = time.monotonic() + self._seconds
        states: list[Mapping[Locus, Finding]] = []
        with self._pipeline.stage("branching"):
            for count in exploration.run():
                if count.bit_count() == 1:
                    states.append(exploration.findings())
                    self._pipeline.offer(lambda: self._latest_table(states))
        with self._pipeline.stage("merging"):
            result = self._latest_table([*states, exploration.findings()])
        self._pipeline.offer(lambda: result)
        return result

    def with_forms(self, result: Classification, generators: bool) -> Classification:
        """Short conditions come first, so that a time limit loses only the hardest cases."""
        self._deadline = time.monotonic() + self._seconds * (1 if generators else _SHARE_OF_FORMS)
        cases = list(result.cases)
        with self._pipeline.stage("forms"):
            for number, case in sorted(enumerate(cases), key=lambda pair: _length(pair[1])):
                cases[number] = self._written_out(case, generators)
                result = replace(result, cases=tuple(cases), _with_generators=generators)
                if cases[number].forms:  # each offer may render the whole table
                    self._pipeline.offer(partial(replace, result))
        return result

    def _step(self, share: float = _SHARE_OF_A_STEP) -> AbstractContextManager[None]:
        left = self._deadline - time.monotonic()
        return budget(min(left, self._seconds * share), LARGEST_COEFFICIENT)

    def _latest_table(self, states: Sequence[Mapping[Locus, Finding]]) -> Classification:
        """Of the last state of the search that can be merged in time; earlier ones have less."""
        seconds = self._seconds * _SHARE_OF_MERGING
        left = max(self._deadline - time.monotonic(), 0)
        merged = None
        with suppress(OutOfTimeError), budget(left + seconds, sys.maxsize):
            merged = states[-1], self._entries(states[-1])
        if merged is None:
            merged = states[0], self._entries(states[0])
            with suppress(OutOfTimeError), budget(seconds, sys.maxsize):
                for findings in states[1:-1]:
                    merged = findings, self._entries(findings)
        return self._table(*merged)

    def _entries(self, findings: Mapping[Locus, Finding]) -> list[Locus]:
        return decision_list(self._domain.cutter, {k: f.outcome for k, f in findings.items()})

    def _table(self, findings: Mapping[Locus, Finding], entries: Sequence[Locus]) -> Classification:
        domain = self._domain
        general = findings[Locus()]
        cases = []
        with budget(self._seconds * _SHARE_OF_A_STEP, LARGEST_COEFFICIENT):
            for place, locus in enumerate(entries):
                if findings[locus].outcome.status is not Status.PRUNED:
                    zero, excluded = conditions(domain, locus, entries[:place])
                    case = _case(findings[locus], self._problem, general.premises.notes)
                    cases.append(replace(case, zero=zero, excluded=excluded))
        spaces = (f.reduced.unknowns for f in findings.values() if f.reduced)
        return Classification(
            problem=self._problem,
            seconds=self._pipeline.seconds,
            cases=tuple(reversed(cases)),
            split_on=tuple(sorted(domain.quantities.names)),
            min_dimension=self._min_dimension,
            _premises=self._premises(findings),
            _unknowns=next(spaces, ()),
            _is_listed_in_full=len(cases) == len(entries),
            _with_generators=False,
        )

    def _premises(self, findings: Mapping[Locus, Finding]) -> Premises:
        """What the cases do not settle: signs, and the constants and functions left generic."""
        quantities, general = self._domain.quantities, findings[Locus()].premises
        nonzero = (
            expr
            for finding in findings.values()
            for expr in finding.premises.nonzero
            if expr.has(*quantities.generic) and not quantities.within(expr)
        )
        notes = [note for note in general.notes if not note.startswith("Arbitrary functions")]
        if quantities.generic:
            names = ", ".join(member.name for member in quantities.generic)
            notes.append(f"Not branched on, and so taken to be generic: {names}.")
        notes += self._signs_of_branches(findings)
        premises = Premises(tuple(nonzero), general.positive, tuple(notes))
        return unstated(premises, self._problem, lambda expr: in_coordinates(self._problem, expr))

    def _signs_of_branches(self, findings: Mapping[Locus, Finding]) -> Iterator[str]:
        """A branch may take a sign of its own: where b = 0, sqrt(a^2 + b) is taken to be a."""
        quantities = self._domain.quantities
        general = [*findings[Locus()].premises.positive, *(c.expr for c in self._domain.conditions)]
        for locus, finding in findings.items():
            for expr in finding.premises.positive:
                is_constant = quantities.within(expr) and not quantities.variables(expr)
                if is_constant and all(expr != with_values(e, locus.values) for e in general):
                    where = " and ".join(f"{plain(e)} = 0" for e in locus.equations)
                    yield f"Where {where}, only {plain(expr)} >= 0 is covered."

    def _written_out(self, case: Case, generators: bool) -> Case:
        """The case with its explicit forms, as far as they can be found in time."""
        if not case._is_solved:
            return case
        found: list[ExplicitForm] = []
        is_complete = False
        with suppress(*_OBSTACLES):
            with self._step():
                forms = Forms(Form({}, self._problem, self._domain, ()), case.zero, case.excluded)
            if generators:
                are_all_added = self._add_generators(forms.found, found)
            else:
                found, are_all_added = [_public(f, self._problem) for f in forms.found], True
            is_complete = forms.is_complete and are_all_added
        results = (form._symmetries for form in found)
        if case.exhaustive and any(
            r and r.exhaustive and r.dimension != case.dimension for r in results
        ):
            raise CheckFailedError("a member of a case has another dimension than the case")
        return replace(case, forms=tuple(found), forms_complete=is_complete)

    def _add_generators(self, forms: Iterable[Form], found: list[ExplicitForm]) -> bool:
        """Add the forms to `found`, each cut into parts that have one basis of generators.

        Returns whether no part is missing.
        """
        is_complete = True
        for form in forms:
            if len(found) >= _MOST_FORMS:
                return False
            try:
                with self._step(_SHARE_OF_GENERATORS):
                    result = _symmetries(form)
                    special = _special_parts(form, result)
            except _OBSTACLES as error:
                found.append(replace(_public(form, self._problem), _obstacle=str(error)))
                continue
            taken = [*form.excluded, *(locus.equations for locus in special)]
            with self._step():
                regular = replace(form, excluded=exclusions(form.domain, (), taken))
                own, *others = signed_parts(regular, result._found.premises.positive)
            found.append(replace(_public(own, self._problem), _symmetries=result))
            is_complete &= self._add_generators(others, found)
            for place, locus in enumerate(special, len(form.excluded)):
                with self._step():
                    parts = Forms(form, locus.equations, taken[:place])
                is_complete &= self._add_generators(parts.found, found) and parts.is_complete
        return is_complete


def _case(finding: Finding, problem: AnyProblem, general_notes: Sequence[str]) -> Case:
    """With what its finding says, but as yet without conditions."""
    outcome, reduced = finding.outcome, finding.reduced
    case = Case(zero=(), excluded=(), dimension=None, reason=outcome.reason)
    if outcome.status is Status.UNFINISHED:
        return replace(case, dimension="unfinished")
    if reduced is None:
        return case
    if finding.modified and isinstance(problem, Scheme):
        case = replace(case, _approximation=tuple(order_words(problem, finding.modified)))
    if both := finding.intersection:
        kept, whole = dimension_of(both.kept), dimension_of(both.limit)
        case = replace(case, kept_dimension=kept, equation_dimension=whole)
        case = replace(case, _keeps_all=outcome.kept[0] == outcome.kept[1])
    return replace(
        case,
        dimension=dimension_of(reduced),
        exhaustive=outcome.is_exhaustive,
        free_data=free_data_of(reduced),
        _notes=tuple(note for note in finding.premises.notes if note not in general_notes),
    )


def _length(case: Case) -> int:
    return sum(len(sp.Add.make_args(equation)) for equation in case.zero)


def _special_parts(form: Form, result: Symmetries) -> list[Locus]:
    special = breakdowns(form, result._found, result.variables, result._premises.nonzero)
    if result.comparison:
        special += zeros_within(form, Locus(), result.comparison._premises.nonzero)
    return list(dict.fromkeys(special))


def _public(form: Form, problem: AnyProblem) -> ExplicitForm:
    names = problem._scope().names()
    values = FrozenMap((key, value) for key, value in form.values.items() if key.name in names)
    return ExplicitForm(values, form.excluded, form.positive, form.problem)


@with_room
def _symmetries(form: Form) -> Symmetries:
    # What is found for one form must not be offered as the answer about the whole problem.
    token = partial_listener.set(None)
    try:
        pipeline = Pipeline(form.problem)
        result = bare_symmetries(pipeline)
        if isinstance(form.problem, Scheme):
            return replace(result, comparison=compare_with_limit(pipeline, result._found))
        return result
    finally:
        partial_listener.reset(token)
