"""Problem files: their keys, and the problem that a set of keys describes."""

import difflib
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from janetlie.errors import InvalidInputError, JanetLieError, UnsupportedError
from janetlie.problem.grid_inference import looks_like_scheme
from janetlie.problem.layout import equations_of_file, equations_of_string
from janetlie.problem.model import Equation, LinearSystem, Scheme
from janetlie.problem.text_files import parse_json, parse_toml, read_text
from janetlie.problem.writing import FORMAT

_COMMON = ("title", "independent", "equations", "constants", "functions", "assume", "ranking")
_KEYS_OF = {
    Scheme: (*_COMMON, "dependent", "transform", "scheme", "grid", "scaling", "order"),
    LinearSystem: (*_COMMON, "unknowns"),
    Equation: (*_COMMON, "dependent", "transform"),
}
_KEYS = (*_KEYS_OF[Scheme], "unknowns", "claim", "format")
_CLAIM_KEYS = ("ansatz", "equations", "keep", "generators", "families", "partial")
_TOML_START = re.compile(rf"^\s*(\[claim\]|({'|'.join(_KEYS)})\s*=\s*[\[{{\"'])", re.M | re.I)


def load(path: str | os.PathLike[str]) -> Equation | Scheme | LinearSystem:
    """The problem in a `.toml` problem file, or in a text file with one equation a line."""
    with named(os.fspath(path)):
        return problem_from(keys_of_file(Path(path)))


@contextmanager
def named(name: str) -> Iterator[None]:
    """Put the name of a file before the message of any error."""
    try:
        yield
    except JanetLieError as error:
        raise type(error)(f"{name}: {error.args[0]}") from None


def keys_of_file(path: Path) -> dict[str, Any]:
    return keys_of_text(read_text(path), path.name)


def keys_of_text(text: str, file_name: str = "") -> dict[str, Any]:
    is_toml = file_name.lower().endswith(".toml")
    if not is_toml and re.match(r'\s*\{\s*"', text):
        return keys_of_result(parse_json(text))
    if not (is_toml or _TOML_START.search(text)):
        return keys_of_lines(equations_of_file(text, "equations"))
    keys = _checked(parse_toml(text), _KEYS)
    _check_format(keys.pop("format", FORMAT))
    if "claim" in keys:
        keys["claim"] = claim_keys(keys["claim"])
    return keys


def keys_of_result(data: Mapping[str, Any]) -> dict[str, Any]:
    """The problem in the JSON that a command prints. Its generators, if any, are a claim."""
    if not isinstance(data.get("problem"), Mapping):
        raise InvalidInputError("this JSON has no problem; expected the output of a command")
    _check_format(data.get("format"))
    keys = _checked(data["problem"], _KEYS)
    return keys | {"claim": claim_of_result(data)} if "generators" in data else keys


def claim_of_result(data: Mapping[str, Any]) -> dict[str, Any]:
    """What the JSON of `symmetries` asserts."""
    return {
        "generators": data["generators"],
        "families": data.get("families"),
        "partial": data.get("complete") is not True,
    }


def _check_format(version: object) -> None:
    if version != FORMAT:
        raise UnsupportedError(f"it has format {version!r}; this janetlie reads format {FORMAT}")


def claim_keys(table: object) -> dict[str, Any]:
    """The table of a claim, with its keys checked."""
    if not isinstance(table, Mapping):
        raise InvalidInputError("claim: expected a table, begun by the line [claim]")
    return _checked(table, _CLAIM_KEYS)


def keys_of_lines(lines: Sequence[str]) -> dict[str, Any]:
    """Typed lines are a scheme if one of them has grid values."""
    equations = [equation for line in lines for equation in equations_of_string(line, "equations")]
    return {"scheme" if looks_like_scheme(equations) else "equations": equations}


def _checked(table: Mapping[str, Any], known: Sequence[str]) -> dict[str, Any]:
    keys = {}
    for written, value in table.items():
        key = written.strip().lower()
        if key in _KEYS and key not in known:
            raise InvalidInputError(f"the key {key!r} must stand above the line [claim]")
        if key not in known:
            (nearest,) = difflib.get_close_matches(key, known, 1, cutoff=0)
            raise InvalidInputError(
                f"unknown key {written!r}; the nearest known one is {nearest!r}"
            )
        if key in keys:
            raise InvalidInputError(f"the key {key!r} is given twice")
        keys[key] = value
    return keys


def problem_from(keys: Mapping[str, Any]) -> Equation | Scheme | LinearSystem:
    keys = dict(keys)
    claim = keys.pop("claim", {})
    kind = Scheme if "scheme" in keys else LinearSystem if "unknowns" in keys else Equation
    for key in keys:
        if key not in _KEYS_OF[kind]:
            beside = {Scheme: "with `scheme`", LinearSystem: "with `unknowns`"}
            raise InvalidInputError(
                f"`{key}` has no meaning {beside.get(kind, 'without `scheme`')}"
            )
    if kind is not Scheme:
        keys.setdefault("equations", [])
    problem: Equation | Scheme | LinearSystem = kind(**keys)
    return problem._replaced(_claim=claim)
