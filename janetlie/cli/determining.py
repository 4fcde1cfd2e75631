"""`janetlie determining`."""

import click

import janetlie as jl
from janetlie.cli.common import problem_command
from janetlie.cli.given import Given


@problem_command
@click.option("--minimal", is_flag=True, help="Also select equations that can replace all.")
@click.option("--steps", is_flag=True, help="Also show where each equation comes from.")
def determining(given: Given, minimal: bool, steps: bool) -> "jl.DeterminingSystem":
    """Derive the determining equations, numbered, before any completion.

    \b
    Example:
      janetlie determining "u_t + u*u_x = nu*u_xx" --transform nu --minimal
    """
    return jl.determining_system(given.problem(), minimal=minimal, steps=steps)
