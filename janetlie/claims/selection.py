"""A subset of some equations that implies all of them, and from which none can be dropped."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from janetlie.claims.consequences import Consequences
from janetlie.janet import Form
from janetlie.linear.space import UNIT, Space

_LAST_EFFORT = 8


@dataclass(frozen=True)
class Selection:
    """The `kept` equations imply all. Each is shown to be needed, but for the `undecided` ones."""

    kept: tuple[int, ...]
    undecided: tuple[int, ...]


def select(
    background: Consequences, equations: Mapping[int, Form], thorough: bool = False
) -> Selection:
    """Earlier equations are preferred. The `background` is taken for granted.

    If it is `thorough`, other ways are tried before an equation is left undecided.
    """
    doubtful: list[int] = []

    def thinned(known: Consequences, pending: list[int], among: list[int]) -> list[int]:
        """Each half is thinned with the other taken for granted, so that tests share their work.
        What could not be completed stays `pending`, to be tried again with more equations."""
        attempt = known.attempt([equations[key] for key in pending]) if pending else known
        if attempt.finished:
            known, pending = attempt, []
        among = [key for key in among if not attempt.implies(equations[key])]
        if len(among) < 2:
            doubtful.extend(among if pending else ())
            return among
        earlier, later = among[: len(among) // 2], among[len(among) // 2 :]
        later = thinned(known, pending + earlier, later)
        return thinned(known, pending + later, earlier) + later

    kept = thinned(background, [], list(equations))
    undecided = []
    for key in doubtful:
        others = [equations[other] for other in kept if other != key]
        follows = _follows(equations[key], background, others) if thorough else None
        if follows:
            kept.remove(key)
        elif follows is None:
            undecided.append(key)
    return Selection(tuple(kept), tuple(sorted(undecided)))


def _follows(equation: Form, background: Consequences, others: Sequence[Form]) -> bool | None:
    """None if every way to tell is too costly.

    What does not follow from a stronger system does not follow at all, and some are far easier.
    """
    for extra in _simplifications(background.space):
        stronger = background.attempt([*extra, *others], effort=2)
        if stronger.finished and not stronger.implies(equation):
            return False
    for attempt in background.detours(others):
        is_implied = attempt.implies(attempt.space.adopt_equation(equation, background.space))
        if is_implied or attempt.finished:
            return is_implied
    known = background.checked(others, _LAST_EFFORT)
    return known.implies(equation) if known else None


def _simplifications(space: Space) -> Iterator[list[Form]]:
    """That nothing depends on some variable; that an unknown vanishes; or a first derivative."""
    ranking, one = space.ranking, space.field.ring.one
    unknowns = [k for k, unknown in enumerate(space.unknowns) if unknown != UNIT]
    slopes = [
        [{ranking.term(k) + step: one} for k in unknowns if v in space.module.arguments[k]]
        for v, step in enumerate(ranking.steps)
    ]
    yield from slopes
    yield from ([{ranking.term(k): one}] for k in unknowns)
    yield from ([form] for forms in slopes for form in forms)
