"""`janetlie verify`."""

from dataclasses import replace
from typing import Any

import click

import janetlie as jl
from janetlie.cli.common import problem_command
from janetlie.cli.given import Given, is_file, read_argument
from janetlie.errors import InvalidInputError

_CONDITIONS = {"ansatz", "equations", "keep"}
_GENERATORS = {"generators", "families"}


@problem_command
@click.option("--claim", metavar="FILE", help="A file with the claim, or the JSON of symmetries.")
@click.option("--claim-ansatz", multiple=True, metavar="TEXT", help="Such as 'xi2 = b(t)'.")
@click.option("--claim-equations", multiple=True, metavar="TEXT", help="Such as 'xi2_t = 2*xi1_x'.")
@click.option("--claim-keep", multiple=True, metavar="NUMBERS", help="Such as 1,2,5-8.")
@click.option("--claim-generators", multiple=True, metavar="TEXT", help="Such as 't*d_x + d_u'.")
@click.option("--claim-partial", is_flag=True, help="The claim is not meant to be complete.")
@click.option("--explain", is_flag=True, help="Show how each line follows.")
@click.option("--certificate", metavar="FILE", help="Write a proof for `janetlie check`.")
def verify(
    given: Given, claim: str | None, explain: bool, certificate: str | None, **options: Any
) -> "jl.Verification":
    """Check a simplification made by hand, and say where it went wrong.

    The claim stands under [claim] in the problem file, in a second file, or in options. The exit
    code is 1 if it does not hold.

    \b
    Examples:
      janetlie verify "u_t + u*u_x = u_xx" --claim-ansatz "xi2 = b(t)"
      janetlie verify problem.toml claim.toml
    """
    from janetlie.claims.claim import claim_in_text

    *others, last = given.arguments or [""]
    if others and is_file(last) and claim is None:
        given, claim = replace(given, arguments=others), last
    if claim == "-" and "-" in given.arguments:
        raise InvalidInputError("the problem and the claim cannot both come from standard input")
    problem = given.problem()
    keys = dict(problem._claim) if claim is None else read_argument(claim, claim_in_text)
    typed = {
        name.removeprefix("claim_"): _listed(value) for name, value in options.items() if value
    }
    # An option replaces its key, and a claim of the other kind.
    for kind, other in ((_CONDITIONS, _GENERATORS), (_GENERATORS, _CONDITIONS)):
        if kind & typed.keys():
            keys = {key: value for key, value in keys.items() if key not in other}
    return jl.verify(problem, keys | typed, explain=explain, certificate=certificate)


def _listed(value: bool | tuple[str, ...]) -> Any:
    """The lines of a repeated option, each of which may be a list as a problem file has it."""
    from janetlie.problem.text_files import parse_toml

    if isinstance(value, bool):
        return value
    lists = (
        parse_toml(f"lines = {text}")["lines"] if text.lstrip().startswith(('["', "['")) else [text]
        for text in value
    )
    return [line for lines in lists for line in lines]
