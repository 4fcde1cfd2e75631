"""Runs one peer on some problems, in the peers' own environment, where janetlie is not installed.

It answers each pickled job on standard input with a pickled measurement on standard output.
"""

import contextlib
import functools
import io
import pickle
import sys

import sympy as sp

from benchmarks.measure import of_function


def delierium(equations, dependent, independent):
    from delierium import determining_janet_basis

    return str(determining_janet_basis(equations, dependent, independent).rank())


def sympy_extras(equations, dependent, independent):
    from sympy_extras.solvers.lie import symmetry_janet_basis

    return str(symmetry_janet_basis(equations, dependent).dimension)


def blad(equations, unknowns, variables, constants):
    """The leaders of a linear system, each as its unknown and its variables of differentiation."""
    from DifferentialAlgebra import BaseFieldExtension, DifferentialRing

    unknowns = [sp.IndexedBase(name) for name in unknowns]
    ring = DifferentialRing(
        derivations=variables,
        blocks=[unknowns, constants] if constants else [unknowns],
        parameters=constants,
        notation="jet",
    )
    options = (
        {"basefield": BaseFieldExtension(generators=constants, ring=ring)} if constants else {}
    )
    (chain,) = ring.RosenfeldGroebner(equations, **options)
    leaders = chain.leading_derivative()
    return [(str(getattr(d, "base", d)), getattr(d, "indices", ())) for d in leaders]


def main() -> None:
    jobs, answers = sys.stdin.buffer, sys.stdout.buffer
    name, first, limit = pickle.load(jobs)
    peer = {"delierium": delierium, "sympy-extras": sympy_extras, "BLAD": blad}[name]

    def warm_up():
        peer(*first)
        sp.core.cache.clear_cache()

    with contextlib.redirect_stdout(io.StringIO()):
        answer = warm_up()
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            if not jobs.peek():
                return
            work = functools.partial(peer, *pickle.load(jobs))
            answer = of_function(work, 3, limit, patience=1, prepare=warm_up)


if __name__ == "__main__":
    main()
