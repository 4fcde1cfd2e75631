"""What all results share: their renderings, and the means to stay immutable and picklable."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, Self, TypeVar

from janetlie.problem.model import Equation, LinearSystem, Scheme
from janetlie.problem.printing import Conventions
from janetlie.report.common import problem_blocks, problem_json, seconds_json
from janetlie.report.document import Block
from janetlie.report.formulas import Notation
from janetlie.report.latex import as_latex
from janetlie.report.markdown import as_markdown
from janetlie.report.text import as_text

FORMAT = 1

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class FrozenMap(Mapping[_Key, _Value]):
    """A dict that cannot be changed."""

    def __init__(self, items: Mapping[_Key, _Value] | Iterable[tuple[_Key, _Value]] = ()) -> None:
        self._items = dict(items)

    def __getitem__(self, key: _Key) -> _Value:
        return self._items[key]

    def __iter__(self) -> Iterator[_Key]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


class Recomputed(Generic[_Value]):
    """A value that holds FLINT objects, which cannot be pickled. Only its recipe is."""

    def __init__(self, recipe: Callable[[], _Value], value: _Value | None = None) -> None:
        self.recipe, self._value = recipe, value

    def __call__(self) -> _Value:
        if self._value is None:
            self._value = self.recipe()
        return self._value

    def __reduce__(self) -> tuple[Any, ...]:
        return Recomputed, (self.recipe,)


class Section(Protocol):
    """A part of a report that is there only when it is asked for."""

    def _blocks(self) -> Iterable[Block]: ...

    def _json(self) -> dict[str, Any]: ...


class Report:
    """Something that prints as a report. A subclass gives `_document` and `to_json`."""

    _exit_code = 0

    def to_json(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        raise NotImplementedError

    def to_latex(self, standalone: bool = False) -> str:
        """A fragment that needs amsmath, or with `standalone` a whole document."""
        return as_latex(self._document(), self._conventions(), standalone)

    def _document(self) -> Iterable[Block]:
        raise NotImplementedError

    def _conventions(self) -> Conventions:
        return Conventions()

    @property
    def _plain(self) -> Notation:
        """The notation of the JSON."""
        return Notation.plain(self._conventions())

    def _text(self, bold: bool = False) -> str:
        return as_text(self._document(), self._conventions(), bold)

    def __repr__(self) -> str:
        return self._text()

    def _repr_markdown_(self) -> str:
        return as_markdown(self._document(), self._conventions())


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Report):
    """The answer about one problem. A subclass gives `_blocks` and `_json`."""

    problem: Equation | Scheme | LinearSystem
    seconds: Mapping[str, float] = field(compare=False)
    _sections: tuple[Section, ...] = ()

    @property
    def _subject(self) -> Equation | Scheme | LinearSystem:
        """What the result stands for when it is passed back in."""
        return self.problem

    def _with(self, section: Section) -> Self:
        return replace(self, _sections=(*self._sections, section))

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "problem": problem_json(self.problem),
            **{key: value for part in self._parts for key, value in part._json().items()},
            "seconds": seconds_json(self.seconds),
        }

    def _document(self) -> Iterable[Block]:
        return [*problem_blocks(self.problem), *(b for part in self._parts for b in part._blocks())]

    @property
    def _parts(self) -> tuple[Section, ...]:
        return self, *self._sections

    def _conventions(self) -> Conventions:
        return self.problem._conventions()

    def _blocks(self) -> Iterable[Block]:
        raise NotImplementedError

    def _json(self) -> dict[str, Any]:
        raise NotImplementedError
