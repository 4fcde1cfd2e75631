"""The syntax tree of a line. It records what was written; `reader` decides what it means."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields

from janetlie.problem.tokens import Source


@dataclass(frozen=True)
class Node:
    column: int

    def children(self) -> Iterator[Node]:
        for field in fields(self):
            value = getattr(self, field.name)
            yield from (
                v for v in (value if isinstance(value, tuple) else [value]) if isinstance(v, Node)
            )

    def walk(self) -> Iterator[Node]:
        """This node and all below it, in reading order."""
        yield self
        for child in self.children():
            yield from child.walk()


@dataclass(frozen=True)
class Number(Node):
    text: str


@dataclass(frozen=True)
class Name(Node):
    text: str
    whole: bool = False  # spelled so that it cannot be a row of letters, as `\nu` is


@dataclass(frozen=True)
class Group(Node):
    """Brackets around one expression, or around a list such as `{x, 3}`."""

    items: tuple[Node, ...]


@dataclass(frozen=True)
class Sum(Node):
    terms: tuple[Node, ...]
    signs: tuple[int, ...]


@dataclass(frozen=True)
class Product(Node):
    factors: tuple[Node, ...]
    exponents: tuple[int, ...]  # 1, or -1 for a divisor


@dataclass(frozen=True)
class Power(Node):
    base: Node
    exponent: Node
    precedes_bracket: bool = False  # written `f^2(x)`, where `base` is `f(x)`


@dataclass(frozen=True)
class Subscript(Node):
    """`u_xx`, `(u^2)_x`, `c_0`, or in a scheme `u_{i+1}`."""

    base: Node
    items: tuple[Node, ...]

    @property
    def text(self) -> str | None:
        """The subscript's letters and digits, if it has nothing else."""
        parts = [_letters(item) for item in self.items]
        return "".join(parts) if all(parts) else None


def _letters(node: Node) -> str:
    match node:
        case Name() | Number():
            return node.text
        case Product() if -1 not in node.exponents:
            parts = [_letters(factor) for factor in node.factors]
            return "".join(parts) if all(parts) else ""
        case Power(base=Name(text=name), exponent=Number(text=count)):
            return name * int(count) if count.isdigit() and len(count) < 3 else ""
    return ""


@dataclass(frozen=True)
class Partial(Subscript):
    """`∂_x` with nothing to act on: part of an operator, or the vector field `d_x`."""


@dataclass(frozen=True)
class Apply(Node):
    """An operator in brackets before what it acts on, as in `(∂_t + c ∂_x) u`."""

    operator: Node
    operand: Node


@dataclass(frozen=True)
class Laplacian(Node):
    operand: Node
    power: int
    may_be_constant: bool = False  # written with a Delta


@dataclass(frozen=True)
class Slots(Node):
    """A function differentiated by the arguments at `places`, as in Maple's `D[1,1](u)`."""

    base: Node
    places: tuple[int, ...]
    arity: int | None  # the number of arguments, where the notation tells it


@dataclass(frozen=True)
class Prime(Node):
    base: Node
    count: int


@dataclass(frozen=True)
class Call(Node):
    """A name, perhaps with primes or a subscript, followed at once by a bracket."""

    head: Node
    arguments: tuple[Node, ...]
    square: bool = False
    suffixed: bool = False  # whether a subscript, a power or a prime follows the bracket


@dataclass(frozen=True)
class Differentiate(Node):
    """A derivative in any operator notation; a variable is repeated as often as its order."""

    operand: Node
    variables: tuple[Node, ...]


@dataclass(frozen=True)
class Line:
    """An expression, or two with a relation such as `=` or `>` between them."""

    source: Source
    left: Node
    relation: str = ""
    right: Node | None = None

    def walk(self) -> Iterator[Node]:
        yield from self.left.walk()
        if self.right is not None:
            yield from self.right.walk()


def unwrapped(node: Node) -> Node:
    while isinstance(node, Group) and len(node.items) == 1:
        node = node.items[0]
    return node


def names_in(node: Node) -> list[str]:
    return [part.text for part in node.walk() if isinstance(part, Name)]


def head_name(node: Node) -> str | None:
    """The name in `u`, `u_x`, `u'` or `u(x, t)`."""
    while isinstance(node, Subscript | Prime | Slots | Call):
        node = node.head if isinstance(node, Call) else node.base
    return node.text if isinstance(node, Name) else None


def stem_of(node: Node) -> Node:
    """The same as a node, also of `u_i^n`."""
    while isinstance(node, Power | Subscript | Prime | Slots | Call):
        node = node.head if isinstance(node, Call) else node.base
    return node


def is_operator(node: Node) -> bool:
    """Whether `node` has a `∂_x` that still waits for something to act on."""
    if isinstance(node, Apply):
        return is_operator(node.operand)
    if isinstance(node, Group | Sum | Product | Power):
        return any(map(is_operator, node.children()))
    return isinstance(node, Partial)
