"""Reading the expressions of a claim, which may bring new functions and constants."""

import copy
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from janetlie.claims.joint import Parts
from janetlie.claims.new_functions import NewFunctions, applications
from janetlie.errors import InvalidInputError, UnsupportedError
from janetlie.linear.space import UNIT, linear_parts
from janetlie.linear.system import System
from janetlie.problem.declarations import Item
from janetlie.problem.expressions import exact_difference
from janetlie.problem.functions import is_function_name, substitute
from janetlie.problem.parser import parse
from janetlie.problem.printing import plain
from janetlie.problem.reader import Reader
from janetlie.problem.scope import Scope
from janetlie.problem.syntax import Call, Line, Name, Node, head_name
from janetlie.problem.tokens import Source

# One side of a line: parsed text, or the caller's own expression.
Side: TypeAlias = Line | sp.Expr


def sides_of(item: Item, label: str) -> tuple[Side, Side | None]:
    """The left side of a line, and the right side if it has one."""
    if isinstance(item, sp.Equality):
        return exact_difference(item.lhs, label), exact_difference(item.rhs, label)
    if not isinstance(item, str):
        return exact_difference(item, label), None
    line = parse(Source(item, label))
    if line.relation not in ("", "="):
        raise InvalidInputError(f"{label}: expected an equation, found {line.relation}")
    return Line(line.source, line.left), line.right and Line(line.source, line.right)


class Names:
    """The names of a system, and those that a claim adds to them."""

    def __init__(self, scope: Scope, system: System) -> None:
        self.scope = Scope(**{name: copy.copy(table) for name, table in vars(scope).items()})
        self.new = NewFunctions(system.space.variables)
        self.sought = system.unknowns
        self._given = [g for g in system.given if g != UNIT]

    def declare_functions(self, side: Side, label: str) -> None:
        """Take every function that is not known yet for a new one."""
        if not isinstance(side, Line):
            for _, function, _ in applications(side):
                if function.name not in self.scope.names():
                    arguments = (self.read(argument, label) for argument in function.args)
                    self._declare(function.func(*arguments), label)
            return
        reader = Reader(self.scope, side.source)
        for call in _calls(side.left):
            name = head_name(call) or ""
            if name not in self.scope.names() and not is_function_name(name):
                self._declare(sp.Function(name)(*map(reader.read, call.arguments)), label)
            elif self._hides_a_symbol(call):
                cause = f"{name} is taken already; write {name}*(...), or rename the function"
                raise reader.error(call, cause)

    def _hides_a_symbol(self, call: Call) -> bool:
        """`h(t)` looks like a function, but would be read as a product if h is a step."""
        symbols = {*self.scope.independent, *self.scope.constants}
        return (
            isinstance(call.head, Name)
            and call.head.text in symbols
            and all(isinstance(argument, Name) for argument in call.arguments)
        )

    def _declare(self, function: sp.Expr, label: str) -> None:
        stems = {unknown.name.rstrip("0123456789") for unknown in self.sought}
        numbered = re.fullmatch(r"(xi|eta|zeta|chi)[0-9]*", function.name)
        if numbered and numbered[1] in stems:
            known = ", ".join(unknown.name for unknown in self.sought)
            raise InvalidInputError(f"{label}: there is no {function.name}; there are {known}")
        if function.args and any(a.has(*self.sought, *self.new.unknowns) for a in function.args):
            raise InvalidInputError(f"{label}: {plain(function)} is not linear in the unknowns")
        self.new.declare(function, label)
        if function.is_Symbol:
            self.scope.constants[function.name] = function
        else:
            table = self.scope.dependent if self.new.is_plain(function) else self.scope.functions
            table[function.name] = function

    def read(self, side: Side, label: str, new_constants: bool = False) -> sp.Expr:
        """With `new_constants`, a name that is not known stands for an arbitrary constant."""
        scope = replace(self.scope, constants=dict(self.scope.constants), closed=not new_constants)
        if isinstance(side, Line):
            expr = Reader(scope, side.source).difference(side)
        else:
            expr = _by_name(side, scope, label)
        for name in sorted(scope.constants.keys() - self.scope.constants.keys()):
            self._declare(scope.constants[name], label)
        return expr

    def parts(self, expr: sp.Expr, label: str) -> Parts:
        """The coefficients of an expression that must be linear in the old and new unknowns."""
        unknowns = [*self.sought, *self.new.unknowns, *self._given]
        parts = linear_parts(self.new.in_unknowns(expr, label), unknowns, label)
        for given in self._given:
            if any(coefficient.has(given.func) for coefficient in parts.values()):
                raise UnsupportedError(f"{label}: {given.name} can only be taken as {plain(given)}")
        return parts


def _calls(node: Node) -> Iterator[Call]:
    """But for those in a `Subs`, whose arguments are placeholders."""
    if isinstance(node, Call):
        if head_name(node) == "Subs":
            return
        yield node
    for child in node.children():
        yield from _calls(child)


def _by_name(expr: sp.Expr, scope: Scope, label: str) -> sp.Expr:
    """The caller's expression in the symbols and functions of the same names."""
    variables = {f: scope.independent.get(f.name) for _, f, _ in applications(expr)}
    expr = substitute(expr, {f: symbol for f, symbol in variables.items() if symbol is not None})
    values = {}
    for symbol in sorted(expr.free_symbols, key=str):
        if scope.lookup(symbol.name) is None and not scope.closed:
            scope.constants[symbol.name] = symbol
        values[symbol] = scope.lookup(symbol.name)
        if values[symbol] is None:
            raise InvalidInputError(f"{label}: the name {symbol} is not declared")
    expr = substitute(expr, {old: new for old, new in values.items() if old != new})
    for _, function, _ in list(applications(expr)):
        known = scope.dependent.get(function.name, scope.functions.get(function.name))
        if known is None:
            raise InvalidInputError(f"{label}: the function {function.name} is not declared")
        if function.name not in scope.dependent:
            expr = expr.replace(function.func, known.func)
        elif set(function.args) != set(known.args):
            raise InvalidInputError(f"{label}: {function.name} can only be taken as {plain(known)}")
        elif function != known:
            expr = expr.xreplace({function: known})
    return expr
