"""From a syntax tree to a SymPy expression, given what the names stand for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.errors import InvalidInputError, JanetLieError
from janetlie.problem import limits
from janetlie.problem.calls import read_call
from janetlie.problem.functions import differentiated
from janetlie.problem.names import (
    Factors,
    alone,
    glued_function,
    new_constant,
    read_front,
    read_head,
    read_name,
)
from janetlie.problem.parser import AMBIGUOUS_QUOTIENT, parse
from janetlie.problem.scope import Scope, split_into
from janetlie.problem.spelling import WORDS
from janetlie.problem.syntax import (
    Apply,
    Call,
    Differentiate,
    Group,
    Laplacian,
    Line,
    Name,
    Node,
    Number,
    Partial,
    Power,
    Prime,
    Product,
    Subscript,
    Sum,
    is_operator,
    unwrapped,
)
from janetlie.problem.tokens import Source, Style, names_steps


def read_expression(text: str, scope: Scope, label: str) -> sp.Expr:
    """The left side minus the right side of an equation, or an expression by itself."""
    line = parse(Source(text, label, Style(has_steps=names_steps(scope.names()))))
    return Reader(scope, line.source).difference(line)


class Reader:
    """Builds the expressions of one line."""

    def __init__(self, scope: Scope, source: Source) -> None:
        self.scope = scope
        self.source = source

    def difference(self, line: Line, relations: Sequence[str] = ("", "=")) -> sp.Expr:
        if line.relation not in relations:
            allowed = " or ".join(filter(None, relations))
            raise InvalidInputError(f"{self.source.label}: expected a line with {allowed}")
        expr = self.read(line.left) - (0 if line.right is None else self.read(line.right))
        limits.check_expression(expr, self.source.label)
        return expr

    def read(self, node: Node) -> sp.Expr:
        front, last = self.split(node)
        return front * last

    def split(self, node: Node) -> Factors:
        """A node as two factors. In `uu_x^2` and `u(1 - u)^2` a suffix binds to the last alone."""
        match node:
            case Name():
                return read_name(self, node)
            case Power():
                return self._power(node)
            case Subscript():
                return self._subscript(node)
            case Prime():
                front, last = read_head(self, node.base)
                return Factors(front, self._primed(last, node.count, node))
            case Call():
                return read_call(self, node)
        return alone(self._closed(node))

    def _closed(self, node: Node) -> sp.Expr:
        match node:
            case Number():
                return sp.Rational(node.text)
            case Group(items=(item,)):
                return self.read(item)
            case Sum():
                terms = zip(node.terms, node.signs, strict=True)
                return sp.Add(*(sign * self.read(term) for term, sign in terms))
            case Product():
                return self._product(node)
            case Differentiate():
                return self._differentiate(node)
            case Apply():
                return self._applied(node.operator, self.read(node.operand))
            case Laplacian():
                return self._laplacian(node)
        raise self.error(node, "expected one expression, found a list")

    def error(
        self, node: Node, cause: str, kind: type[JanetLieError] = InvalidInputError
    ) -> JanetLieError:
        return self.source.error(node.column, cause, kind)

    @contextmanager
    def placed(self, node: Node) -> Iterator[None]:
        """Give the column of `node` to an error that has none."""
        try:
            yield
        except JanetLieError as error:
            raise self.error(node, error.args[0], type(error)) from None

    # Products and powers

    def _product(self, node: Product) -> sp.Expr:
        factors = []
        for factor, exponent in zip(node.factors, node.exponents, strict=True):
            front, last = self.split(factor)
            if exponent < 0 and front != 1:
                raise self.error(factor, AMBIGUOUS_QUOTIENT)
            if exponent < 0 and last == 0:
                raise self.error(factor, "division by zero")
            factors += [front, last**exponent]
        with self.placed(node):
            limits.check_product(factors)
        return sp.Mul(*factors)

    def _power(self, node: Power) -> Factors:
        extra, exponent = self.split(node.exponent)
        if extra != 1:
            raise self.error(node.exponent, "it is unclear where the exponent ends; add brackets")
        self._check_exponent(node)
        if not exponent.is_number and (front := self._before_euler(node.base)) is not None:
            with self.placed(node):
                limits.check_exponential(exponent)
            return Factors(front, sp.exp(exponent))
        front, last = self.split(node.base)
        if self._is_order(node, last, exponent):
            return Factors(front, self._primed(last, int(exponent), node))
        takes_front = node.precedes_bracket and front != 1  # x^2(y)
        with self.placed(node):
            limits.check_power(front if takes_front else last, exponent)
        return Factors(front**exponent, last) if takes_front else Factors(front, last**exponent)

    def _check_exponent(self, node: Power) -> None:
        """Catch the scripts that have lost their brackets."""
        is_negated = isinstance(node.exponent, Sum)
        number = node.exponent.terms[0] if isinstance(node.exponent, Sum) else node.exponent
        if isinstance(node.base, Number) and node.base.text == "1" and not is_negated:
            raise self.error(node, "a power of 1; if this is an index, put it in braces: u_{j+1}^n")
        if isinstance(node.exponent, Subscript) and self.source.style.omits_stars:
            self.source.warn("a^b_x is read as a^(b_x), not as (a_x)^b")
        if isinstance(number, Number):
            after = self.source.text[number.column + len(number.text) :]
            if number.text == "1" and re.match("/[0-9]", after):
                self.source.warn("a^1/2 is read as (a^1)/2, not as a^(1/2)")
            is_euler = isinstance(node.base, Name) and node.base.text == "e"
            if is_euler and after[:1].isalpha() and not self.scope.is_declared("e"):
                raise self.error(number, "it is unclear where the exponent ends; add brackets")

    def _before_euler(self, base: Node) -> sp.Expr | None:
        """The factor before Euler's number in `e^u` or `ue^u`, or None if `base` is not that."""
        if not isinstance(base, Name) or self.scope.is_declared(base.text):
            return None
        scope, name = self.scope, base.text
        if name == "E":
            self.source.warn("E is read as a constant; for Euler's number write exp(...)")
        is_glued = name[-1] == "e" and len(name) == 2 and name not in WORDS and not base.whole
        if not (name == "e" or is_glued) or scope.is_declared("e"):
            return None
        self.source.warn("e is read as Euler's number; if it is a constant, declare it")
        return read_front(self, base, "e") if is_glued else sp.S.One

    def _is_order(self, node: Power, base: sp.Expr, exponent: sp.Expr) -> bool:
        """Whether this is `y^(4)`: primes stop at three."""
        written = node.exponent
        is_bracketed = isinstance(written, Group) and isinstance(unwrapped(written), Number)
        if not (is_bracketed and self.source.text[written.column - 1 :].startswith("^(")):
            return False
        if base not in self.scope.dependent.values() or base.args[1:] or not exponent.is_Integer:
            return False
        name = base.name
        if exponent < 4:
            primes = "'" * int(exponent)
            cause = f"{name}^({exponent}) may mean {name}{primes} or {name}^{exponent}"
            raise self.error(node, f"{cause}; write one of these")
        self.source.warn(f"{name}^({exponent}) is read as a derivative, not as {name}^{exponent}")
        return True

    # Derivatives

    def _subscript(self, node: Subscript) -> Factors:
        scope, text = self.scope, node.text
        if text is None:
            raise self.error(node, "a subscript names variables; grid values belong in a `scheme`")
        head = node.base.text if isinstance(node.base, Name) else ""
        if head and (value := scope.lookup(f"{head}_{text}")) is not None:
            return alone(value)
        if isinstance(node, Partial):
            raise self.error(node, f"there is nothing here to differentiate by {text}")
        numbered = re.fullmatch("([0-9]+)(.+)", text)
        if numbered and f"{head}_{numbered[1]}" in scope.dependent:  # u_{1t}
            component = Name(node.column, f"{head}_{numbered[1]}")
            return self._subscript(Subscript(node.column, component, (Name(0, numbered[2]),)))
        variables = {**scope.argument_names(head), **scope.independent}
        row = split_into(text, variables)
        is_glued = glued_function(node.base, scope.dependent) and head not in scope.names()
        is_function = head in scope.dependent or head in scope.functions
        if head and not is_function and (row is None or not is_glued):
            if row is not None and head in scope.independent:
                cause = f"{head} is one of the variables {', '.join(scope.independent)} here"
                raise self.error(node, f"{cause}, so it has no derivative {head}_{text}")
            if row is not None:
                cause = f"{head} is differentiated, but it is not a function"
                raise self.error(node, f"{cause}; if {head}_{text} is a constant, declare it")
            return alone(new_constant(self, f"{head}_{text}", node))
        if head and text == "inf":
            return alone(new_constant(self, f"{head}_inf", node))
        if row is None:
            cause = f"the subscript {text} is not made of the variables {', '.join(variables)}"
            raise self.error(
                node, cause + f"; if {head}_{text} is a constant, declare it" * bool(head)
            )
        front, last = read_head(self, node.base)
        return Factors(front, self.derivative(last, [variables[name] for name in row], node))

    def _primed(self, operand: sp.Expr, count: int, node: Node) -> sp.Expr:
        is_declared = operand in (*self.scope.functions.values(), *self.scope.dependent.values())
        variables = operand.args if is_declared else tuple(self.scope.independent.values())
        if len(variables) != 1 or not variables[0]._diff_wrt:
            raise self.error(node, "a prime needs one variable; use a subscript such as u_x")
        if not operand.has(variables[0]) or operand == variables[0]:
            raise self.error(node, "this has a prime, but it is not a function")
        with self.placed(node):
            limits.check_order(count)
        return self.derivative(operand, [variables[0]] * count, node)

    def _differentiate(self, node: Differentiate) -> sp.Expr:
        operand = self.read(node.operand)
        variables = [self.read(variable) for variable in node.variables]
        for variable, written in zip(variables, node.variables, strict=True):
            is_idle = variable not in self.scope.independent.values() and not operand.has(variable)
            if is_idle or not variable._diff_wrt:
                names = ", ".join(self.scope.independent)
                raise self.error(written, f"expected one of the variables {names}")
        if operand.has(*self.scope.independent.values()) and not operand.has(
            AppliedUndef, *variables
        ):
            cause = "this derivative is 0; if dt or dx is a constant, declare it"
            raise self.error(node, cause)
        return self.derivative(operand, variables, node)

    def derivative(self, operand: sp.Expr, variables: Sequence[sp.Expr], node: Node) -> sp.Expr:
        names = sorted({symbol.name for symbol in operand.free_symbols} & self.scope.inferred)
        if names and not operand.has(AppliedUndef, sp.Indexed, *variables):
            cause = f"{names[0]} is differentiated, but it is not a function; see `dependent`"
            raise self.error(node, cause)
        if operand.has(sp.Indexed):
            raise self.error(node, "a scheme has differences of grid values, not derivatives")
        with self.placed(node):
            return differentiated(operand, variables)

    def _applied(self, operator: Node, operand: sp.Expr) -> sp.Expr:
        """What an operator such as `(∂_t + u ∂_x)^2` makes of `operand`."""
        match operator:
            case _ if not is_operator(operator):
                return self.read(operator) * operand
            case Partial() if row := split_into(operator.text or "", self.scope.independent):
                return self.derivative(operand, [self.scope.independent[n] for n in row], operator)
            case Group(items=(item,)):
                return self._applied(item, operand)
            case Sum():
                terms = zip(operator.terms, operator.signs, strict=True)
                return sp.Add(*(sign * self._applied(term, operand) for term, sign in terms))
            case Apply():
                return self._applied(operator.operator, self._applied(operator.operand, operand))
            case Product() if not any(map(is_operator, operator.factors[:-1])):
                if operator.exponents[-1] > 0:
                    front = Product(operator.column, operator.factors[:-1], operator.exponents[:-1])
                    return self.read(front) * self._applied(operator.factors[-1], operand)
            case Power() if (count := self.read(operator.exponent)).is_Integer and count > 0:
                for _ in range(min(int(count), limits.DERIVATIVE_ORDER + 1)):
                    operand = self._applied(operator.base, operand)
                return operand
        raise self.error(operator, "this operator is unclear; write out its derivatives")

    def _laplacian(self, node: Laplacian) -> sp.Expr:
        scope, operand = self.scope, self.read(node.operand)
        if node.may_be_constant and scope.is_declared("Delta"):
            return self.read(Name(node.column, "Delta")) ** node.power * operand
        space = [symbol for name, symbol in scope.independent.items() if name != "t"]
        is_cartesian = all(re.fullmatch("[xyz]|x_?[0-9]", symbol.name) for symbol in space)
        if not (space and is_cartesian and operand.has(AppliedUndef)):
            raise self.error(
                node,
                "the Laplacian needs a function, and `independent` with x, y or z"
                + "; if Delta is a constant, declare it" * node.may_be_constant,
            )
        for _ in range(node.power):
            operand = sp.Add(*(self.derivative(operand, [x, x], node) for x in space))
        return operand
