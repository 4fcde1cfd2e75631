"""Finding the grid values in the lines of a scheme, and from them the grid and the unknowns."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from janetlie.errors import InvalidInputError, JanetLieError
from janetlie.problem.functions import is_function_name
from janetlie.problem.grid import GRID_ADVICE, AxisNames
from janetlie.problem.parser import parse
from janetlie.problem.scope import conventional_order
from janetlie.problem.syntax import (
    Call,
    Differentiate,
    Group,
    Line,
    Name,
    Node,
    Number,
    Power,
    Prime,
    Product,
    Subscript,
    Sum,
    head_name,
    names_in,
    stem_of,
)
from janetlie.problem.tokens import Source

_INDICES = "ijklmn"
_INDEX_NODES = (Name, Number, Sum, Product, Group)
_USUAL_INDEX = {"t": "n", "x": "i", "y": "j", "z": "m"}
_STEP_NAMES = {
    "t": ("tau", "k"),
    "x": ("h", "h1", "h_1"),
    "y": ("k", "h2", "h_2"),
    "z": ("l", "h3", "h_3"),
}
_SHIFTED_INDEX = re.compile(
    r"(?:_\{|_[ijk]\^\{|\b[A-Za-z]\[)(?:[ijkmn],\s*)?[ijkmn]\s*[-+]\s*[0-9]"
)
_MAY_BE_SHIFTED = re.compile(r"[\[{(,]\s*[a-z]\s*[-+\\]|[^\x00-\x7f]")
_STEP_PREFIXES = ("d", "h", "h_", "delta_", "Delta_", "delta", "Delta", "D")


@dataclass(frozen=True)
class Letters:
    """The names that can make a grid value: `u[n,i]`, `u(x + h, t)`, and above it `u_i^n`."""

    indices: frozenset[str]
    variables: frozenset[str]
    upper: frozenset[str]

    def places(self, node: Node) -> tuple[Node, ...]:
        """The indices of `node`, or nothing if it is no grid value."""
        match node:
            case Call(head=Name(text=name)) if not is_function_name(name):
                return _plain(node.arguments, self.indices | self.variables)
            case Subscript(base=Name(), items=(Name(text=row),)) if 1 < len(row) == len(set(row)):
                return _plain(
                    tuple(Name(node.column, letter) for letter in row), self.indices
                ) or _plain(node.items, self.indices)
            case Subscript(base=Name()):
                return _plain(node.items, self.indices)
            case Power(base=Name()):
                return _plain((node.exponent,), self.upper)
            case Power(base=Subscript()) if _plain((node.exponent,), self.upper):
                below = self.places(node.base)
                return (node.exponent, *below) if below else ()
        return ()


def _plain(places: tuple[Node, ...], letters: Collection[str]) -> tuple[Node, ...]:
    is_plain = all(isinstance(part, _INDEX_NODES) for place in places for part in place.walk())
    rows = (names_in(place) for place in places)
    return places if is_plain and all(row and row[0] in letters for row in rows) else ()


def _is_shifted(node: Node) -> bool:
    return any(isinstance(part, Sum) for part in node.walk())


def letters_in(lines: Sequence[Line], given: AxisNames | None, independent: list[str]) -> Letters:
    if given:
        indices = frozenset(index for index, _ in given.values())
        return Letters(indices, frozenset(given), indices)
    above = (
        names_in(node.exponent)[0]
        for line in lines
        for node in line.walk()
        if isinstance(node, Power) and isinstance(node.base, Subscript)
        if _is_shifted(node.exponent) and _plain((node.exponent,), _INDICES)
    )
    upper = frozenset(above) or frozenset("n")
    return Letters(frozenset(_INDICES), frozenset(independent or _USUAL_INDEX), upper)


def looks_like_scheme(texts: Sequence[str]) -> bool:
    """Whether typed equations have grid values at neighbouring nodes."""
    if not any(map(_MAY_BE_SHIFTED.search, texts)):  # spares a second parse
        return False
    lines = list(_parsed_quietly(texts, scheme=True))
    if len(lines) < len(texts):  # so that the error is that of a scheme
        return any(map(has_shifted_index, texts))
    letters = letters_in(lines, None, [])
    values = [node for line in lines for node in line.walk() if letters.places(node)]
    shifted = [node for node in values if any(map(_is_shifted, letters.places(node)))]
    if any(map(_has_index, shifted)):
        return True
    # Beside a derivative, u^{n+1} is a power, a(n + 1) a product, and u(x - 1) a mistake.
    equations = list(_parsed_quietly(texts, scheme=False))
    has_derivative = any(isinstance(line.left, Differentiate) for line in equations)
    has_derivative |= any(_is_derivative(node) for line in equations for node in line.walk())
    if not shifted or has_derivative:
        return False
    names = [head_name(stem_of(node)) for node in values]
    return any(names.count(head_name(stem_of(node))) > 1 for node in shifted)


def has_shifted_index(text: str) -> bool:
    """Whether `text` has something like `u[n+1,i]` or `u_{j-1}`, which can only be a grid value."""
    return bool(_SHIFTED_INDEX.search(text))


def _has_index(value: Node) -> bool:
    """Whether this is written `u_i`, `u_i^n` or `u[i]`, which has no other meaning."""
    base = value.base if isinstance(value, Power) else value
    return isinstance(base, Subscript) or (isinstance(base, Call) and base.square)


def _parsed_quietly(texts: Sequence[str], scheme: bool) -> Iterator[Line]:
    """Warnings and errors come later, when the lines are read as what they are."""
    for text in texts:
        try:
            with warnings.catch_warnings(action="ignore"):
                line = parse(Source(text, ""), scheme)
        except JanetLieError:
            continue
        yield line


def _is_derivative(node: Node) -> bool:
    if isinstance(node, Subscript):
        is_step = f"{head_name(node)}_" in _STEP_PREFIXES and len(node.text or "") == 1
        return bool(re.fullmatch("[xyztr]+", node.text or "")) and not is_step
    if isinstance(node, Differentiate):  # but dt/dx is a ratio of steps
        return head_name(node.operand) != "t" and names_in(node.operand) != ["x"]
    return isinstance(node, Prime)


@dataclass(frozen=True)
class Written:
    """A grid value as it stands in a line, with the names in each of its indices."""

    name: Name
    rows: list[list[str]]
    line: int
    is_bare_power: bool = False


def written_values(lines: Sequence[Line | sp.Expr], letters: Letters) -> list[Written]:
    found = [v for number, line in enumerate(lines) for v in _values_in(line, number, letters)]
    # Beside indices, f(x) is a given function and a^n a power.
    by_index = [v for v in found if v.rows[0][0] in letters.indices and not v.is_bare_power]
    widest = max((len(value.rows) for value in found), default=0)
    candidates = by_index or [value for value in found if len(value.rows) == widest]
    if by_index or any(value.is_bare_power for value in candidates):
        return candidates
    moved = {v.name.text for v in candidates if any(row[1:] for row in v.rows)}
    return [value for value in candidates if value.name.text in moved]


def _values_in(line: Line | sp.Expr, number: int, letters: Letters) -> Iterator[Written]:
    if isinstance(line, Line):
        for node in line.walk():
            if (places := letters.places(node)) and isinstance(name := stem_of(node), Name):
                is_bare_power = isinstance(node, Power) and len(places) == 1
                yield Written(name, [names_in(place) for place in places], number, is_bare_power)
        return
    for place, value in enumerate(sorted(line.atoms(sp.Indexed, AppliedUndef), key=str)):
        parts = value.indices if value.is_Indexed else value.args
        names = [sorted(map(str, part.free_symbols)) for part in parts]
        rows = [sorted(row, key=lambda name: name not in letters.variables) for row in names]
        is_plain = not any(part.has(sp.Indexed, AppliedUndef) for part in parts)
        if (
            rows
            and is_plain
            and all(row and row[0] in letters.indices | letters.variables for row in rows)
        ):
            yield Written(Name(place, name_of(value), whole=True), rows, number)


def name_of(value: sp.Expr) -> str:
    return str(value.base.name if value.is_Indexed else value.name)


def inferred_grid(
    values: Sequence[Written], letters: Letters, independent: list[str], names: Collection[str]
) -> AxisNames:
    """The grid for the usual letters. `names` are those that may be steps."""
    rows = [row for value in values for row in value.rows]
    if rows and all(row[0] in letters.variables for row in rows):
        steps = {row[0]: row[1] for row in rows if row[1:]}
        axes: AxisNames = {}
        for variable in conventional_order(row[0] for row in rows):
            taken = {*names, *(index for index, _ in axes.values())}
            options = (*_USUAL_INDEX.get(variable, ""), *_INDICES[:-1], f"i{variable}")
            index = next(option for option in options if option not in taken)
            axes[variable] = index, steps.get(variable, f"d{variable}")
        return axes
    return _grid_of_indices({row[0] for row in rows}, letters, independent, names)


def _grid_of_indices(
    indices: set[str], letters: Letters, independent: list[str], names: Collection[str]
) -> AxisNames:
    """The index above, or n, counts time; the others count x, y and z in alphabetical order."""
    time = sorted(indices & letters.upper)
    space = sorted(indices - set(time))
    if not indices:
        raise InvalidInputError(
            f"the scheme has no grid value such as u[n,i]; for other indices {GRID_ADVICE}"
        )
    if not indices <= set(_INDICES) or len(space) > 3 or len(time) > 1:
        listed = ", ".join(sorted(indices))
        raise InvalidInputError(f"cannot tell the grid from {listed}; {GRID_ADVICE}")
    roles = [*"xyz"[: len(space)], *"t" * len(time)]
    variables = sorted(independent, key=lambda name: name == "t") or roles
    if len(variables) != len(roles):
        raise InvalidInputError(
            f"the grid values have {len(roles)} indices for {len(variables)} variables"
        )
    axes: AxisNames = {}
    for variable, role, index in zip(variables, roles, [*space, *time], strict=True):
        taken = {*indices, *(step for _, step in axes.values())}
        options = [*_STEP_NAMES[role], *(prefix + variable for prefix in _STEP_PREFIXES)]
        options += ["h", "tau"] if len(roles) == 1 else ["tau"] * (variable == "t")
        found = [name for name in dict.fromkeys(options) if name in names and name not in taken]
        # Beside another candidate, a k, an l or a Dx is a constant.
        found = [name for name in found if name not in ("k", "l", f"D{variable}")] or found
        if len(found) > 1:
            raise InvalidInputError(
                f"is {' or '.join(found)} the step in {variable}? Declare the other in "
                f"`constants`, or {GRID_ADVICE}"
            )
        if not found and role == "t" and axes and axes[variables[0]][1] in names:
            found = [axes[variables[0]][1]]
            Source("", "scheme").warn(
                f"{found[0]} is read as the step in time too; else set `grid`"
            )
        if not found and role in "yz":
            found = [axes[variables[0]][1]]
        axes[variable] = index, found[0] if found else _absent_step(role, variable, names)
    return {variable: axes[variable] for variable in conventional_order(axes)}


def _absent_step(role: str, variable: str, names: Collection[str]) -> str:
    """A name for a step that the scheme does not mention."""
    return f"d{variable}" if {"dx", "dt"} & set(names) else _STEP_NAMES[role][0]
