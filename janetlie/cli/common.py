"""What makes a function that returns a report into a command: options, supervision, output."""

from __future__ import annotations

import json
import re
import sys
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from janetlie.api.supervision import Limits, Send, StoppedError, supervised
from janetlie.cli.given import KEY_OPTIONS, Given
from janetlie.cli.output import is_styled, write
from janetlie.errors import InvalidInputError, JanetLieWarning

if TYPE_CHECKING:
    from janetlie.results.base import Report

LIMIT_OPTIONS = [
    click.Option(
        ["--timeout"],
        type=click.FloatRange(0, min_open=True),
        metavar="SECONDS",
        help="Stop after this time.",
    ),
    click.Option(
        ["--max-memory"],
        type=click.IntRange(100),
        metavar="MB",
        help="Stop beyond this memory; by default three quarters of the machine's.",
    ),
]
_OUTPUT_OPTIONS = [
    click.Option(["--json", "as_json"], is_flag=True, help="Print JSON, for programs."),
    click.Option(["--latex"], is_flag=True, help="Print LaTeX, for papers."),
    click.Option(["--standalone"], is_flag=True, help="With --latex: a whole document."),
    *LIMIT_OPTIONS,
]
_QUIET_SECONDS = 1


def problem_command(function: Callable[..., Report]) -> click.Command:
    """The command for `function(given: Given, **its own options)`. Put it above those options."""

    def with_given(arguments: tuple[str, ...], **options: Any) -> Report:
        keys = {str(option.name): options.pop(str(option.name)) for option in KEY_OPTIONS}
        return function(Given([argument.strip() for argument in arguments], keys), **options)

    command = report_command(function, with_given)
    own = len(command.params) - len(_OUTPUT_OPTIONS)
    command.params[own:own] = [
        click.Argument(["arguments"], nargs=-1, metavar="PROBLEM"),
        *KEY_OPTIONS,
    ]
    return command


def report_command(
    function: Callable[..., Report], call: Callable[..., Report] | None = None
) -> click.Command:
    """The command for `function(**its own options)`, which runs in a child process."""

    def run(
        as_json: bool,
        latex: bool,
        standalone: bool,
        timeout: float | None,
        max_memory: int | None,
        **options: Any,
    ) -> int:
        if as_json and (latex or standalone):
            raise InvalidInputError("give --json or --latex, not both")
        style = _Style(as_json, latex or standalone, standalone, is_styled(sys.stdout))
        return _answer(lambda: (call or function)(**options), style, Limits(timeout, max_memory))

    command = click.command(cls=_Command)(function)
    command.params += _OUTPUT_OPTIONS
    command.callback = run
    return command


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """An equation may begin with a minus sign; a space before it keeps it from the options."""
        is_equation = re.compile(r"-(?!-).*[=_'(\[]").match
        return super().parse_args(ctx, [f" {arg}" if is_equation(arg) else arg for arg in args])


@dataclass(frozen=True)
class _Answer:
    text: str
    exit_code: int
    is_final: bool


@dataclass(frozen=True)
class _Style:
    as_json: bool
    latex: bool
    standalone: bool
    bold: bool

    def render(self, report: Report, is_final: bool = True) -> _Answer:
        if self.as_json:
            text = json.dumps(report.to_json(), indent=2)
        else:
            text = report.to_latex(self.standalone) if self.latex else report._text(self.bold)
        return _Answer(text, report._exit_code, is_final)


def _answer(compute: Callable[[], Report], style: _Style, limits: Limits) -> int:
    def work(send: Send) -> None:
        from janetlie.api.pipeline import partial_listener, stage_listener

        stage_listener.set(send)
        if limits != Limits():
            partial_listener.set(lambda report: send(style.render(report, is_final=False)))
        send(style.render(compute()))

    answer = None
    with closing(_Status()) as status, closing(supervised(work, limits)) as messages:
        try:
            for message in messages:
                if isinstance(message, _Answer):
                    answer = message
                else:
                    status.update(message)
        except StoppedError as stop:
            if answer is None:
                raise StoppedError(f"{stop}{status.reached()}") from None
            if not answer.is_final:
                status.warn(f"{stop}{status.reached()}; the answer is partial")
    if answer is not None:
        write(answer.text)
    return answer.exit_code if answer else 0


class _Status:
    """Standard error: warnings, each once, and on a terminal the stage of a long computation."""

    def __init__(self) -> None:
        self._stages: list[str] = []
        self._warned: set[str] = set()
        self._start = time.monotonic()
        self._shown = ""

    def update(self, message: str | JanetLieWarning | None) -> None:
        if isinstance(message, JanetLieWarning):
            self.warn(str(message))
        elif message:
            self._stages.append(message)
        elapsed = time.monotonic() - self._start
        if elapsed > _QUIET_SECONDS and sys.stderr.isatty():
            self._show(f"{self._stages[-1] if self._stages else 'reading'} ... {elapsed:.0f} s")

    def warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self._show("")
            write(f"janetlie: warning: {text}", sys.stderr)

    def reached(self) -> str:
        if not self._stages:
            return " while reading the problem"
        finished = ", ".join(dict.fromkeys(self._stages[:-1])) or "none"
        return f" in the stage {self._stages[-1]} (finished: {finished})"

    def close(self) -> None:
        self._show("")

    def _show(self, line: str) -> None:
        if line != self._shown:
            print(f"\r{line:{len(self._shown)}}\r", end="", file=sys.stderr, flush=True)
            self._shown = line
