"""The lines of a claim, read: linear conditions, or generators."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from janetlie.claims.claim import Claim, Generator, GeneratorLine
from janetlie.claims.joint import Parts
from janetlie.claims.names import Names, Side, sides_of
from janetlie.claims.verdict import Kind
from janetlie.errors import InvalidInputError
from janetlie.integrate import Values
from janetlie.linear.space import UNIT, linear_parts
from janetlie.linear.system import System
from janetlie.problem.declarations import Item
from janetlie.problem.printing import Conventions, Direction, PlainPrinter, plain
from janetlie.problem.reader import Reader
from janetlie.problem.scope import Scope
from janetlie.problem.syntax import Call, Line, Name, Subscript, head_name


@dataclass(frozen=True)
class Condition:
    """`left = right`."""

    kind: Kind
    text: str
    left: sp.Expr
    right: sp.Expr
    parts: Parts


@dataclass(frozen=True)
class Conditions:
    """`declared` are the new functions as they were written, `unknowns` as they are computed
    with; the `implicit` equations make up the difference."""

    lines: tuple[Condition, ...]
    declared: tuple[sp.Expr, ...]
    unknowns: tuple[sp.Expr, ...]
    implicit: tuple[Parts, ...]


@dataclass(frozen=True)
class Candidate:
    """A generator, with a value for each unknown. A family also has functions and constraints."""

    text: str
    values: Values
    parts: tuple[Parts, ...]
    family: Conditions

    @property
    def is_family(self) -> bool:
        return bool(self.family.unknowns)


def label_of(number: int) -> str:
    return f"line {number} of the claim"


def read_conditions(claim: Claim, scope: Scope, system: System) -> Conditions:
    names = Names(scope, system)
    ansatz = [sides_of(item, label_of(k)) for k, item in enumerate(claim.ansatz, 1)]
    for number, (left, right) in enumerate(ansatz, 1):
        names.declare_functions(left if right is None else right, label_of(number))
    lines = [
        _ansatz_line(item, *sides, names, label_of(number))
        for number, (item, sides) in enumerate(zip(claim.ansatz, ansatz, strict=True), 1)
    ]
    for item in claim.equations:
        lines.append(_equation(item, names, label_of(len(lines) + 1)))
    for number in claim.keep:
        lines.append(_kept(number, system, label_of(len(lines) + 1)))
    return _conditions(lines, names)


def _conditions(lines: Sequence[Condition], names: Names) -> Conditions:
    new = names.new
    implicit = (linear_parts(equation, new.unknowns, "the claim") for equation in new.implicit)
    return Conditions(tuple(lines), tuple(new.declared), tuple(new.unknowns), tuple(implicit))


def _condition(
    kind: Kind, item: Item, left: sp.Expr, right: sp.Expr, names: Names, label: str
) -> Condition:
    printer = PlainPrinter(Conventions(names.sought))
    text = item if isinstance(item, str) else f"{printer(left)} = {printer(right)}"
    return Condition(kind, text, left, right, names.parts(left - right, label))


def _equation(item: Item, names: Names, label: str) -> Condition:
    left, right = (sp.S.Zero if s is None else names.read(s, label) for s in sides_of(item, label))
    return _condition("equation", item, left, right, names, label)


def _ansatz_line(item: Item, left: Side, right: Side | None, names: Names, label: str) -> Condition:
    if sides := _restriction(left, right, names, label):
        return _condition("ansatz", item, *sides, names, label)
    subject = names.read(left, label, new_constants=right is None)
    form = sp.S.Zero if right is None else names.read(right, label, new_constants=True)
    if not subject.has(*names.sought, *(() if right is None else names.new.unknowns)):
        known = ", ".join(unknown.name for unknown in names.sought)
        raise InvalidInputError(f"{label}: an ansatz gives the form of one of {known}")
    return _condition("ansatz", item, subject, form, names, label)


def _restriction(
    left: Side, right: Side | None, names: Names, label: str
) -> tuple[sp.Expr, sp.Expr] | None:
    """`xi = xi(x)`, or `xi(x)` alone, says that xi is some function of these variables."""
    side = left if right is None else right
    if not (isinstance(left, Line) and isinstance(side, Line) and isinstance(side.left, Call)):
        return None
    call = side.left
    unknown = names.scope.dependent.get(head_name(call) or "")
    is_same = isinstance(call.head, Name) and (right is None or isinstance(left.left, Name))
    is_same = is_same and head_name(left.left) == head_name(call)
    if unknown is None or unknown not in names.sought or not is_same:
        return None
    narrower = unknown.func(*map(Reader(names.scope, side.source).read, call.arguments))
    if not names.new.is_plain(narrower):
        raise InvalidInputError(
            f"{label}: give the function a new name, as in {unknown.name} = f(...)"
        )
    if narrower not in (unknown, *names.new.unknowns):
        names.new.declare(narrower, label)
    return unknown, narrower


def _kept(number: int, system: System, label: str) -> Condition:
    if not 1 <= number <= len(system.equations):
        raise InvalidInputError(
            f"{label}: there is no equation {number}; they are numbered from 1 to "
            f"{len(system.equations)}"
        )
    space = system.space
    parts = {atom: c for c, atom in space.pairs(system.equations[number - 1])}
    left = sp.Add(*(c * atom for atom, c in parts.items()))
    text = f"{PlainPrinter(Conventions(system.unknowns))(left)} = 0"
    return Condition("keep", text, left, sp.S.Zero, parts)


def read_generators(
    lines: Sequence[GeneratorLine], scope: Scope, system: System, along: Sequence[sp.Symbol]
) -> list[Candidate]:
    return [
        _candidate(line, Names(scope, system), along, label_of(number))
        for number, line in enumerate(lines, 1)
    ]


def _candidate(
    line: GeneratorLine, names: Names, along: Sequence[sp.Symbol], label: str
) -> Candidate:
    for function in line.functions:
        names.declare_functions(sides_of(function, label)[0], label)
    components = _components(line.generator, names, along, label)
    wanted = [symbol.name for symbol in along]
    if strangers := [name for name in components if name not in wanted]:
        is_fixed = strangers[0] in names.scope.constants
        hint = "; a constant can move only if `transform` names it" if is_fixed else ""
        raise InvalidInputError(f"{label}: {strangers[0]} is none of {', '.join(wanted)}{hint}")
    values = tuple(components.get(name, sp.S.Zero) for name in wanted)
    constraints = [_equation(item, names, label) for item in line.constraints]
    if any(expr.has(*names.sought) for expr in (*values, *(c.left - c.right for c in constraints))):
        raise InvalidInputError(f"{label}: a generator cannot contain the unknowns themselves")
    for unknown, direction, value in zip(names.sought, wanted, values, strict=True):
        if extra := [v for v in names.scope.independent.values() if value.has(v) > unknown.has(v)]:
            raise InvalidInputError(
                f"{label}: the coefficient of d_{direction} stands for {plain(unknown)}, "
                f"and cannot depend on {extra[0]}"
            )
    parts = tuple(names.parts(value, label) for value in values)
    rows = (*parts, *(constraint.parts for constraint in constraints))
    if names.new.unknowns and any(row.get(UNIT, 0) != 0 for row in rows):
        functions = ", ".join(map(plain, names.new.declared))
        raise InvalidInputError(
            f"{label}: every term of a family must have one of its functions, {functions}"
        )
    if constraints and not names.new.unknowns:
        raise InvalidInputError(f"{label}: there are constraints, but no functions")
    text = line.generator
    if not isinstance(text, str):
        text = plain(sp.Add(*(v * Direction(name) for name, v in zip(wanted, values, strict=True))))
    return Candidate(text, values, parts, _conditions(constraints, names))


def _components(
    generator: Generator, names: Names, along: Sequence[sp.Symbol], label: str
) -> dict[str, sp.Expr]:
    if isinstance(generator, Mapping):
        return {
            str(getattr(key, "name", key)): _expression(_item(value, label), names, label)
            for key, value in generator.items()
        }
    directions = [Direction(name) for name in (*map(str, along), *names.scope.constants)]
    spellings = {f"{d}_{way.name}": way for d in "dD" for way in directions}
    names.scope.aliases = spellings | names.scope.aliases
    expr = _expression(generator, names, label)
    if len(along) == 1 and not expr.has(*directions):
        return {along[0].name: expr}
    try:
        parts = linear_parts(expr, directions, label)
    except InvalidInputError:
        parts = {UNIT: expr}
    if parts.pop(UNIT, 0) != 0:
        example = f"d_{along[-1].name}"
        raise InvalidInputError(
            f"{label}: every term needs exactly one direction such as {example}"
        )
    return {direction.name: value for direction, value in parts.items()}


def _item(value: object, label: str) -> Item:
    if isinstance(value, bool) or not isinstance(value, str | int | float | sp.Expr):
        raise InvalidInputError(f"{label}: expected an expression, found {value!r}")
    return value if isinstance(value, sp.Expr) else str(value)


def _expression(item: Item, names: Names, label: str) -> sp.Expr:
    """A name before it, as in `X3 = t*d_x + d_u`, is passed over."""
    side, right = sides_of(item, label)
    if right is not None:
        if not (isinstance(side, Line) and isinstance(side.left, Name | Subscript)):
            raise InvalidInputError(f"{label}: expected a generator such as t*d_x + d_u")
        side = right
    names.declare_functions(side, label)
    return names.read(side, label)
