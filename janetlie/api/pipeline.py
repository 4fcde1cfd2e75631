"""The passes from a problem to its Janet basis. Each runs once, when it is first needed."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import sympy as sp

from janetlie.errors import InvalidInputError
from janetlie.lie.determining import Determining, determining_system
from janetlie.lie.jets import JetSymbol
from janetlie.linear.given import GivenSystem, unstated
from janetlie.linear.system import Premises, Reduced, System
from janetlie.problem.declarations import Items, as_lines
from janetlie.problem.files import keys_of_lines, load, problem_from
from janetlie.problem.model import Equation, LinearSystem, Scheme
from janetlie.problem.scope import Scope
from janetlie.results.base import FrozenMap, Report, Result
from janetlie.schemes.modified import Modified, modified_equation

AnyProblem: TypeAlias = Equation | Scheme | LinearSystem
# What the library's functions take: a problem, an earlier result, a file, or the equations.
Subject: TypeAlias = AnyProblem | Result | os.PathLike[str] | Items
# Is told the name of each stage as it begins.
Progress: TypeAlias = Callable[[str], None]

# The command listens here, so that its options need not be handed through every function.
stage_listener: ContextVar[Progress | None] = ContextVar("stage_listener", default=None)
partial_listener: ContextVar[Callable[[Report], None] | None] = ContextVar(
    "partial_listener", default=None
)


def file_of(subject: Subject) -> str | None:
    """The name of the file that is meant, if one is."""
    if isinstance(subject, str):
        return subject if subject.lower().endswith((".toml", ".txt")) else None
    return os.fspath(subject) if isinstance(subject, os.PathLike) else None


def problem_of(subject: Subject) -> AnyProblem:
    if isinstance(subject, Result):
        return subject._subject
    if isinstance(subject, Equation | Scheme | LinearSystem):
        return subject
    if file := file_of(subject):
        return load(file)
    lines = as_lines("the problem", subject)
    texts = [line for line in lines if isinstance(line, str)]
    return problem_from(keys_of_lines(texts)) if texts == lines else Equation(lines)


class Pipeline:
    """Use it inside a function that is wrapped in `with_room`."""

    def __init__(self, subject: Subject, progress: Progress | None = None) -> None:
        self.problem = problem_of(subject)
        self.progress = progress or stage_listener.get()
        self._seconds: dict[str, float] = {}

    @property
    def seconds(self) -> FrozenMap[str, float]:
        return FrozenMap(self._seconds)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Time some work under this name. Stages that run within it are not counted twice."""
        if self.progress:
            self.progress(name)
        start = time.perf_counter() - sum(self._seconds.values())
        yield
        spent = time.perf_counter() - sum(self._seconds.values()) - start
        self._seconds[name] = self._seconds.get(name, 0) + spent

    def offer(self, partial: Callable[[], Report]) -> None:
        """Leave an answer that says it is partial, to be printed if the time limit strikes."""
        if listener := partial_listener.get():
            listener(partial())

    @property
    def scheme(self) -> Scheme:
        """The problem, which must be a scheme."""
        if not isinstance(self.problem, Scheme):
            raise InvalidInputError("this needs a scheme, with grid values such as u[n+1,i]")
        return self.problem

    @property
    def equation_or_scheme(self) -> Equation | Scheme:
        """The problem, which must be one that has symmetries."""
        if isinstance(self.problem, LinearSystem):
            raise InvalidInputError(
                "`unknowns` makes this a linear system, to be reduced or solved as it is; "
                "for its symmetries write `dependent` instead"
            )
        return self.problem

    @cached_property
    def modified(self) -> Modified:
        scheme = self.scheme
        with self.stage("modified"):
            return modified_equation(scheme)

    @property
    def equations(self) -> tuple[sp.Expr, ...]:
        """Those whose symmetries are sought; for a scheme, its differential approximation."""
        return self.modified.pi_form if isinstance(self.problem, Scheme) else self.problem.equations

    @cached_property
    def determining(self) -> Determining:
        problem, equations = self.equation_or_scheme, self.equations
        with self.stage("determining"):
            return determining_system(problem, equations, problem.parameters)

    @cached_property
    def given(self) -> GivenSystem | None:
        """The linear system, if the problem is one."""
        return GivenSystem(self.problem) if isinstance(self.problem, LinearSystem) else None

    @property
    def system(self) -> System:
        """The given linear system, or else the determining system."""
        return self.given.system if self.given else self.determining.system

    @cached_property
    def reduced(self) -> Reduced:
        system = self.system
        with self.stage("completion"):
            return system.completed()

    @property
    def is_exhaustive(self) -> bool:
        """Whether the solutions of `system` are all that was asked for."""
        return bool(self.given) or self.determining.is_exhaustive

    @cached_property
    def compatibility(self) -> tuple[sp.Expr, ...] | None:
        """The conditions on given right sides; None if the system has no solution at all."""
        if not self.given:
            return ()
        conditions = self.given.compatibility(self.reduced)
        return tuple(conditions) if self.given.is_consistent(conditions, self.reduced) else None

    def scope(self) -> Scope:
        """The names for reading text about the given or the determining system."""
        if self.given:
            return self.problem._scope()
        space, jets = self.system.space, self.determining.jets
        unknowns = {unknown.name: unknown for unknown in space.unknowns}
        constants = (c for c in self.problem.constants if c not in space.variables)
        scope = Scope(
            independent={variable.name: variable for variable in space.variables},
            dependent=unknowns,
            functions={f.name: jets.from_functions(f) for f in self.problem.functions},
            constants={constant.name: constant for constant in constants},
            closed=True,
        )
        # A family of one may be written with its number.
        numbered = {f"{name}1": f for name, f in unknowns.items() if not name[-1].isdigit()}
        scope.dependent |= {name: f for name, f in numbered.items() if name not in scope.names()}
        return scope

    def stated(self, premises: Premises) -> Premises:
        """Some premises as a result lists them: with the scheme's, less what `assume` gives."""
        if isinstance(self.problem, Scheme):
            premises = self.modified.premises + premises
        if self.given:
            return unstated(premises, self.problem, lambda expr: expr)
        jets = self.determining.jets
        premises = unstated(premises, self.problem, jets.from_functions)
        nonzero, positive = (
            tuple(jets.to_functions(e) if e.has(JetSymbol) else e for e in exprs)
            for exprs in (premises.nonzero, premises.positive)
        )
        return replace(premises, nonzero=nonzero, positive=positive)
