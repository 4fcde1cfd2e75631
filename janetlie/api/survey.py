"""`survey`: one question put to many problems, none of which can stop the others."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, as_completed
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from janetlie.api.pipeline import AnyProblem, Subject, file_of, problem_of
from janetlie.api.reduction import reduce
from janetlie.api.supervision import Limits, Send, supervised
from janetlie.errors import InvalidInputError, JanetLieError, JanetLieWarning, LimitError
from janetlie.problem.files import keys_of_file, named, problem_from


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The `result` for the problem at place `index`, or the `error` that it ended with."""

    index: int
    file: str | None
    result: Any = None
    error: JanetLieError | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Task:
    """A file is read before it is sent away, because a worker may not see the caller's disk."""

    blank: Outcome
    subject: Subject | Mapping[str, Any]
    function: Callable[[AnyProblem], object]
    limits: Limits

    def run(self) -> Outcome:
        outcome = self.blank
        try:
            with closing(supervised(self._work, self.limits)) as messages:
                for message in messages:
                    if isinstance(message, JanetLieWarning):
                        warnings = tuple(dict.fromkeys((*outcome.warnings, str(message))))
                        outcome = replace(outcome, warnings=warnings)
                    elif isinstance(message, Outcome):
                        outcome = replace(outcome, result=message.result)
        except JanetLieError as error:
            return replace(outcome, error=error)
        return outcome

    def _work(self, send: Send) -> None:
        send(replace(self.blank, result=self.function(self._problem())))

    def _problem(self) -> AnyProblem:
        if not isinstance(self.subject, Mapping):
            return problem_of(self.subject)
        with named(str(self.blank.file)):
            return problem_from(self.subject)


def survey(
    problems: Iterable[Subject],
    function: Callable[[AnyProblem], object] = reduce,
    *,
    executor: Executor | None = None,
    timeout: float | None = None,
    max_memory: int | None = None,
) -> Iterator[Outcome]:
    """The outcome of `function` for each of the problems or problem files, as each finishes.

    Each runs in a process of its own, for at most `timeout` seconds and in `max_memory` megabytes.
    Any `concurrent.futures` executor can run several at once; without one they run in order.

    >>> [outcome.result.dimension for outcome in survey(["y_xx = 0", "y_xx = y^2"])]
    [8, 2]
    """
    if isinstance(problems, str | os.PathLike) or not isinstance(problems, Iterable):
        raise InvalidInputError("survey: expected a list of problems or of problem files")
    if not callable(function):
        raise InvalidInputError("survey: expected a function, such as janetlie.symmetries")
    if any(limit is not None and not limit > 0 for limit in (timeout, max_memory)):
        raise InvalidInputError("survey: `timeout` and `max_memory` must be positive")
    limits = Limits(timeout, max_memory)
    tasks = (_task(index, source, function, limits) for index, source in enumerate(problems))
    if executor is None:
        return (task.run() if isinstance(task, _Task) else task for task in tasks)
    return _as_they_finish(executor, tasks)


def _task(
    index: int,
    source: Subject,
    function: Callable[[AnyProblem], object],
    limits: Limits,
) -> _Task | Outcome:
    """The task for a problem, or the outcome for a file that cannot be read."""
    blank = Outcome(index=index, file=file_of(source))
    if blank.file is None:
        return _Task(blank, source, function, limits)
    try:
        with named(blank.file):
            return _Task(blank, keys_of_file(Path(blank.file)), function, limits)
    except JanetLieError as error:
        return replace(blank, error=error)


def _as_they_finish(executor: Executor, tasks: Iterable[_Task | Outcome]) -> Iterator[Outcome]:
    running: dict[Future[Outcome], Outcome] = {}
    try:
        for task in tasks:
            if isinstance(task, _Task):
                running[executor.submit(task.run)] = task.blank
            else:
                yield task
        for future in as_completed(running):
            blank = running.pop(future)
            if failure := future.exception():
                message = f"the executor failed: {type(failure).__name__}: {failure}"
                yield replace(blank, error=LimitError(message))
            else:
                yield future.result()
    finally:
        for future in running:
            future.cancel()
