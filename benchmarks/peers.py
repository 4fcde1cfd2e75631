"""janetlie beside delierium, sympy-extras, BLAD and Singular, on the same problems in one run.

    python -m benchmarks.peers [--all] [--problems FOLDER] [--only symmetries|completion]

The Python peers are installed from PyPI into an environment of their own, `$JANETLIE_PEERS` or
`~/.cache/janetlie-peers`, which is made with `python3.12` if it does not exist.
"""

import argparse
import itertools
import os
import pickle
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from subprocess import PIPE
from typing import Any

import sympy as sp

from benchmarks.engine import WARM_UP, reduction, reported_dimension, warm_up
from benchmarks.measure import ROOT, Measurement, figure, of_command, of_function, problems, table
from janetlie.api.pipeline import Pipeline
from janetlie.janet.ranking import divides
from janetlie.linear.system import System
from janetlie.problem.files import load, problem_from
from janetlie.problem.functions import RealAbs

_PACKAGES = ("delierium==2.6.0", "sympy-extras==0.0.3", "DifferentialAlgebra==6.0")
_COMPLETED = ("navier-stokes-2p1", "navier-stokes-3p1", "polytropic-gas-3p1", "ideal-mhd-3p1")
_SAMPLING = 4  # without --all, every fourth equation is taken
_COMPARED_ORDERS = 4

Leaders = list[tuple[int, Sequence[int]]]


def peers_python() -> Path:
    home = Path(os.environ.get("JANETLIE_PEERS") or Path.home() / ".cache" / "janetlie-peers")
    python = home / "bin" / "python"
    if not python.exists():
        base = sys.executable if sys.version_info >= (3, 12) else shutil.which("python3.12")
        if base is None:
            sys.exit("delierium needs Python 3.12: put python3.12 on the PATH")
        subprocess.run([base, "-m", "venv", home], check=True)
    subprocess.run([python, "-m", "pip", "install", "-qq", *_PACKAGES], check=True)
    return python


@contextmanager
def peer(
    python: Path, name: str, first: Sequence[Any], limit: int
) -> Iterator[Callable[[Sequence[Any]], Measurement]]:
    """A function that measures the peer on a job. It does the job `first` before, to warm up.

    Jobs go one by one, so that a change in the machine's speed hits both sides of a ratio.
    """
    command = [python, "-m", "benchmarks.peer_worker"]
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, cwd=ROOT) as worker:

        def ask(message: Sequence[Any]) -> Measurement:
            pickle.dump(message, worker.stdin)
            worker.stdin.flush()
            return pickle.load(worker.stdout)

        ask((name, first, limit))
        yield ask


def _for_symmetries(keys: Mapping[str, Any]) -> Sequence[Any]:
    problem = problem_from(keys)
    equations = [equation.replace(RealAbs, sp.Abs) for equation in problem.equations]
    return equations, list(problem.dependent), list(problem.independent)


def compare_symmetries(python: Path, chosen: Mapping[str, Mapping[str, Any]], limit: int) -> None:
    """From the equation to the dimension of its symmetry algebra."""
    first = _for_symmetries({"equations": [WARM_UP]})
    ours, reported = {}, {}
    results: dict[str, dict[str, Measurement]] = {"delierium": {}, "sympy-extras": {}}
    with ExitStack() as stack:
        peers = {p: stack.enter_context(peer(python, p, first, limit)) for p in results}
        for name, keys in chosen.items():
            ours[name] = reduction(keys)
            reported[name] = reduction(keys, work=reported_dimension)
            for package, measure in peers.items():
                results[package][name] = measure(_for_symmetries(keys))
    rows = [["janetlie", *_tally(ours, ours), "", "", _peak(ours)]]
    notes = []
    for package, theirs in results.items():
        both = [name for name in ours if not (ours[name].failure or theirs[name].failure)]
        mean, least = _ratios(theirs, ours, both)
        rows.append([package, *_tally(theirs, ours), mean, least, _peak(theirs)])
        mean, least = map(figure, _ratios(theirs, reported, both))
        notes.append(f"{package} over all of `jl.reduce`: mean {mean}, least {least}.")
        notes += [
            f"{package} gives {theirs[name].value} for {name}, and janetlie {ours[name].value}."
            for name in both
            if theirs[name].value != ours[name].value
        ]
    header = [f"{len(ours)} equations", "same dimension", "other dimension", "refused"]
    header += [f"over {limit} s", "time ratio, geometric mean", "least ratio", "peak MB"]
    print(table(header, rows), "", *notes, sep="\n")


def _ratios(
    theirs: Mapping[str, Measurement], ours: Mapping[str, Measurement], names: Iterable[str]
) -> tuple[float, float]:
    """The geometric mean and the least of the ratios of the times."""
    ratios = [theirs[name].seconds / ours[name].seconds for name in names]
    return statistics.geometric_mean(ratios), min(ratios)


def _tally(results: Mapping[str, Measurement], ours: Mapping[str, Measurement]) -> list[int]:
    answers = [r.value == ours[name].value for name, r in results.items() if not r.failure]
    slow = sum(result.failure.startswith("over") for result in results.values())
    return [sum(answers), answers.count(False), len(results) - len(answers) - slow, slow]


def _peak(results: Mapping[str, Measurement]) -> int:
    return round(max(result.megabytes for result in results.values()))


def compare_completion(python: Path, limit: int) -> None:
    """From janetlie's determining system to a basis. The peers' answers are held against ours."""
    known = problems()
    chosen = {name: problem_from(known[name]) for name in _COMPLETED}
    chosen["ftcs"] = load(ROOT / "paper" / "ftcs.toml")
    with peer(python, "BLAD", _for_blad(Pipeline(WARM_UP).system), limit) as blad:
        rows = [
            [name, *_completions(Pipeline(problem).system, blad, limit)]
            for name, problem in chosen.items()
        ]
    print(table(("system", "equations", "janetlie", "BLAD", "ratio", "Singular", "ratio"), rows))


def _completions(
    system: System, blad: Callable[[Sequence[Any]], Measurement], limit: int
) -> list[object]:
    ours = of_function(lambda: _leaders(system), 5, prepare=warm_up)
    row = [len(system.equations), f"{ours} s, {ours.megabytes:.0f} MB"]
    for theirs in (_from_blad(system, blad(_for_blad(system))), _singular(system, limit)):
        if theirs.failure:
            row += [theirs.failure, ""]
            continue
        agrees = _counts(system, theirs.value) == _counts(system, ours.value)
        ratio = figure(theirs.seconds / ours.seconds) if agrees else "other answer"
        row += [f"{theirs} s, {theirs.megabytes:.0f} MB", ratio]
    return row


def _leaders(system: System) -> Leaders:
    return [system.space.ranking.unpack(term) for term in system.completed().basis.ancestors]


def _counts(system: System, leaders: Leaders) -> list[int]:
    """The number of parametric derivatives of each order, which all orderly rankings share."""
    counts = [0] * _COMPARED_ORDERS
    variables = range(len(system.space.variables))
    for unknown, arguments in enumerate(system.space.module.arguments):
        own = [orders for number, orders in leaders if number == unknown]
        for order in range(_COMPARED_ORDERS):
            for chosen in itertools.combinations_with_replacement(arguments, order):
                orders = tuple(map(chosen.count, variables))
                counts[order] += not any(divides(tuple(leader), orders) for leader in own)
    return counts


def _rows(system: System) -> Iterable[list[tuple[sp.Expr, int, list[sp.Symbol]]]]:
    """Each equation as its coefficients, with the unknown and the variables of differentiation."""
    space = system.space
    for form in system.equations:
        unpacked = ((c, *space.ranking.unpack(term)) for term, c in form.items())
        yield [
            (
                space.field.expanded(c),
                k,
                [v for v, n in zip(space.variables, o, strict=True) for _ in range(n)],
            )
            for c, k, o in unpacked
        ]
    for number, unknown in enumerate(space.unknowns):
        yield from ([(sp.S.One, number, [v])] for v in space.variables if v not in unknown.args)


def _constants(system: System) -> list[sp.Symbol]:
    return [g for g in system.space.field.generators if g not in system.space.variables]


def _for_blad(system: System) -> Sequence[Any]:
    space = system.space
    names = [unknown.name for unknown in space.unknowns]
    bases = [sp.IndexedBase(name) for name in names]
    equations = [
        sp.Add(*(c * (bases[k][tuple(by)] if by else bases[k]) for c, k, by in row))
        for row in _rows(system)
    ]
    ranked = [names[k] for k in space.ranking.blocks[0]]
    variables = [space.variables[k] for k in space.ranking.variables]
    return equations, ranked, variables, _constants(system)


def _from_blad(system: System, result: Measurement) -> Measurement:
    if result.failure:
        return result
    names, variables = [unknown.name for unknown in system.space.unknowns], system.space.variables
    leaders = [(names.index(name), [by.count(v) for v in variables]) for name, by in result.value]
    return replace(result, value=leaders)


def _singular(system: System, limit: int) -> Measurement:
    """`std` over the Weyl algebra, with the derivations ranked above the variables."""
    if not shutil.which("Singular"):
        return Measurement(0, 0, failure="not installed")
    space, count = system.space, len(system.space.variables)
    variables = [space.variables[k] for k in space.ranking.variables]
    ranked = list(space.ranking.blocks[0])[::-1]
    names = {v: sp.Symbol(f"x{k}") for k, v in enumerate(variables)}
    names |= {c: sp.Symbol(f"c{k}") for k, c in enumerate(_constants(system))}
    vectors = [
        "+".join(
            "*".join([f"({c.xreplace(names)})", *(f"D{names[v]}" for v in by)]).replace("**", "^")
            + f"*gen({ranked.index(k) + 1})"
            for c, k, by in row
        )
        for row in _rows(system)
    ]
    field = ",".join(["0", *(names[c].name for c in _constants(system))])
    letters = ",".join(f"{d}x{k}" for d in ("D", "") for k in range(count))
    script = f"""
        ring R = ({field}), ({letters}), (dp({count}), C, dp({count}));
        matrix M[{2 * count}][{2 * count}];
        for (int i = 1; i <= {count}; i++) {{ M[i, i + {count}] = -1; }}
        def W = nc_algebra(1, M); setring W;
        module E = {",".join(vectors)};
        module G = std(E);
        for (i = 1; i <= size(G); i++) {{ print(string(leadexp(G[i]))); }}
        print(memory(2));
        quit;"""
    with tempfile.NamedTemporaryFile("w", suffix=".sing") as file:
        file.write(script)
        file.flush()
        result = of_command(["Singular", "-q", file.name], runs=3, limit=limit)
    if result.failure:
        return result
    *exponents, (peak,) = [[int(n) for n in line.split(",")] for line in result.value.split()]
    leaders = [
        (ranked[powers[-1] - 1], [powers[variables.index(v)] for v in space.variables])
        for powers in exponents
    ]
    return Measurement(result.seconds, peak / 2**20, leaders)


def main(arguments: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--all", action="store_true", help="every equation, not a sample")
    parser.add_argument("--problems", metavar="FOLDER", help="take the equations from these files")
    parser.add_argument("--only", choices=("symmetries", "completion"))
    parser.add_argument("--limit", type=int, default=10, help="seconds for each run of a peer")
    options = parser.parse_args(arguments)
    python = peers_python()
    warm_up()
    if options.only != "completion":
        every = problems(options.problems).items()
        equations = [(n, keys) for n, keys in every if not keys.keys() & {"unknowns", "scheme"}]
        step = 1 if options.all or options.problems else _SAMPLING
        compare_symmetries(python, dict(equations[::step]), options.limit)
    if options.only != "symmetries":
        compare_completion(python, 3 * options.limit)


if __name__ == "__main__":
    main(sys.argv[1:])
