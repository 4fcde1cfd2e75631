"""What the names of a problem stand for."""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import AppliedUndef


@dataclass
class Scope:
    """The names known so far. Reading a line adds the constants and functions that it brings."""

    independent: dict[str, sp.Symbol] = field(default_factory=dict)
    dependent: dict[str, sp.Expr] = field(default_factory=dict)  # name -> u(x, t)
    functions: dict[str, sp.Expr] = field(default_factory=dict)  # name -> k(u), as declared
    constants: dict[str, sp.Symbol] = field(default_factory=dict)
    aliases: dict[str, sp.Expr] = field(default_factory=dict)
    indices: dict[str, sp.Symbol] = field(default_factory=dict)  # of a scheme's grid
    closed: bool = False  # whether an undeclared name is an error
    symbols: dict[str, sp.Symbol] = field(default_factory=dict)  # the caller's own, to be used
    inferred: set[str] = field(default_factory=set)  # the constants that were not declared
    argument_order: dict[str, list[sp.Expr]] = field(default_factory=dict)  # as first written

    def lookup(self, name: str) -> sp.Expr | None:
        """The value of a bare name."""
        tables = (self.aliases, self.independent, self.dependent, self.constants, self.indices)
        return next((table[name] for table in (*tables, self.functions) if name in table), None)

    def names(self) -> list[str]:
        return [*self.independent, *self.dependent, *self.functions, *self.constants, *self.aliases]

    def variables(self) -> list[str]:
        return [*self.independent, *self.dependent]

    def is_declared(self, name: str) -> bool:
        return self.lookup(name) is not None and name not in self.inferred

    def argument_names(self, name: str) -> dict[str, sp.Expr]:
        """The declared arguments of a given function by name, so that `k_u` can be read."""
        arguments = self.functions[name].args if name in self.functions else ()
        return {a.name: a for a in arguments if isinstance(a, sp.Symbol | AppliedUndef)}


def split_into(text: str, names: Collection[str]) -> list[str] | None:
    """`text` as a row of `names`, the longest first; `3x` stands for `xxx`."""
    names = [name for name in names if name in text]
    if not names:
        return None
    alternatives = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    pieces = re.findall(rf"([1-9][0-9]?)?({alternatives})", text)
    if "".join(count + name for count, name in pieces) != text:
        return None
    row = [name for count, name in pieces for _ in range(int(count or 1))]
    return row or None


def conventional_order(names: Iterable[str]) -> list[str]:
    """Alphabetical, with time last."""
    return sorted(set(names), key=lambda name: (name == "t", name))


def numbered_names(stem: str, taken: Collection[str]) -> Iterator[str]:
    """Such as c1, c2, c3, ..., passing over those that are `taken`."""
    return (name for k in itertools.count(1) if (name := f"{stem}{k}") not in taken)
