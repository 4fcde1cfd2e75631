"""The problem as the command line gives it: a file, standard input or equations, and options."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from janetlie.errors import InvalidInputError

if TYPE_CHECKING:
    from janetlie.api.pipeline import AnyProblem

# key -> what its value looks like, and what it means
_REPEATABLE = {
    "independent": ("NAMES", "The independent variables, such as x,t."),
    "dependent": ("NAMES", "The functions whose symmetries are wanted."),
    "unknowns": ("NAMES", "The unknowns, such as 'f,g(x)', of a linear system taken as it is."),
    "equations": ("TEXT", "A differential equation; beside a scheme, the one that was meant."),
    "scheme": ("TEXT", "A difference equation."),
    "grid": ("VAR=INDEX,STEP", "The index and step of a variable, such as t=n,tau."),
    "constants": ("NAMES", "The constants; any other undeclared name is then an error."),
    "functions": ("NAMES", "Arbitrary given functions, such as 'k(u)'."),
    "transform": ("NAMES", "Constants that the group may change; nu=nu,h sets the dependence."),
    "assume": ("TEXT", "A condition such as 'nu != 0'."),
}
_SINGLE = {
    "scaling": ("TEXT", "How the steps shrink together, such as 'tau ~ h^2'."),
    "order": ("N", "Keep error terms through this power of the first space step."),
    "ranking": ("TEXT", "Such as orderly, lexicographic or 'eliminate f'."),
    "title": ("TEXT", "A title for the report."),
}
KEY_OPTIONS = [
    click.Option([f"--{key}"], metavar=metavar, help=text, multiple=key in _REPEATABLE)
    for key, (metavar, text) in (_REPEATABLE | _SINGLE).items()
]
_PATH = re.compile(
    r"[^=*^]*\.[A-Za-z]{1,5}|[\w.~-]*(/(?!d[a-z]$)[A-Za-z.][A-Za-z0-9.-]*)+|[A-Za-z-]{4,}"
)


@dataclass(frozen=True)
class Given:
    """The arguments of a command, and those of its options that stand for keys."""

    arguments: Sequence[str]
    options: Mapping[str, Any]

    def problem(self) -> AnyProblem:
        from janetlie.problem.files import named, problem_from

        keys = self.keys()
        if not self.arguments or not is_file(self.arguments[0]):
            return problem_from(keys)
        with named(_name(self.arguments[0])):
            return problem_from(keys)

    def keys(self) -> dict[str, Any]:
        """An option replaces the key of a file, and adds to typed equations."""
        from janetlie.problem.files import keys_of_lines, keys_of_text

        options = {key: _value(key, v) for key, v in self.options.items() if v not in (None, ())}
        if files := [argument for argument in self.arguments if is_file(argument)]:
            keys = read_argument(files[0], lambda text: keys_of_text(text, files[0]))
            if len(self.arguments) > 1:
                raise InvalidInputError("give one file, or equations, but not more")
            if "unknowns" in options:
                keys.pop("dependent", None)
            if "dependent" in options:
                keys.pop("unknowns", None)
            return keys | options
        if self.arguments:
            ((key, lines),) = keys_of_lines(self.arguments).items()
            options[key] = [*lines, *options.get(key, ())]
        if not options.keys() & {"equations", "scheme"}:
            raise InvalidInputError('give a problem file, or an equation such as "u_t = u_xx"')
        return options


def is_file(argument: str) -> bool:
    """Whether this was meant as a file, even if there is none."""
    return argument == "-" or os.path.exists(argument) or bool(_PATH.fullmatch(argument))


def read_argument(argument: str, read: Callable[[str], dict[str, Any]]) -> dict[str, Any]:
    """What `read` finds in a file, or on standard input for `-`."""
    from janetlie.problem import limits
    from janetlie.problem.files import named
    from janetlie.problem.text_files import decoded, read_text

    with named(_name(argument)):
        if argument == "-":
            return read(decoded(sys.stdin.buffer.read(limits.FILE_BYTES + 1)))
        return read(read_text(Path(argument)))


def _name(argument: str) -> str:
    return "standard input" if argument == "-" else argument


def _value(key: str, value: Any) -> Any:
    if key in _SINGLE:
        return value
    if value[0].lstrip().startswith(("{", '["', "['")) and key not in ("equations", "scheme"):
        return _toml_value(key, value[0])
    if key == "grid" or (key == "transform" and any("=" in item for item in value)):
        entries = [entry.partition("=") for item in value for entry in _entries(item)]
        if not all(sign for _, sign, _ in entries):
            example = "t=n,tau" if key == "grid" else "nu=nu,h"
            raise InvalidInputError(f"--{key}: write every entry like {example}")
        return {name.strip(): re.findall(r"[^\s,:]+", names) for name, _, names in entries}
    return list(value)


def _entries(text: str) -> list[str]:
    """`t=n,tau x=i,h` as two entries."""
    return re.split(r"[\s,;]+(?=[^\s,;=]+\s*=)", text.strip())


def _toml_value(key: str, text: str) -> Any:
    from janetlie.problem.files import named
    from janetlie.problem.text_files import parse_toml

    with named(f"--{key}"):
        return parse_toml(f"{key} = {text}")[key]
