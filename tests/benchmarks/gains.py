"""Print, as a Markdown table, how much faster this tree is than an earlier commit.

    .venv/bin/python tests/benchmarks/gains.py [--commit 12cb12e] [--rounds 5] [--skip-cold]

Each tree runs in a process of its own, and the two take turns at the same calls of `minimize` and `nsga`, on one
core. A call's time is the processor time of its fastest round. A compile is timed once, from an empty cache.
"""

import argparse
import hashlib
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tabulate import tabulate

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ("algorithms", "common", "problems")


def call(problem, n, method, budget, parameters=None, **options):
    return {"problem": [problem, n, parameters or {}], "options": {"method": method, "budget": budget} | options}


LARGE = {
    "sma3": {"iterations": 300},
    "ga": {"popsize": 250},
    "gma": {"popsize": 100, "iterations": 20},
    "crs": {"popsize": 400},
    "crs_multilayer": {"popsize": 50, "iterations": 1000},
    "de": {"popsize": 60, "iterations": 3000},
    "dma": {"popsize": 60, "iterations": 100},
}
FUNCTIONS = ("griewank", "rosenbrock", "zakharov")
ROTATED = {"granularity": [float(j in (1, 4, 7)) for j in range(10)], "rotation": 1}
HANSEN = {"bounds": [(None, None)] * 10, "x0": 1, "sigma0": 10}
KEANE = {"popsize": 40, "crossover": 0.8, "mutation": 0.006, "sigma_share": 0.3}


def ivorra(n, *methods):
    return [call(name, n, each, 150_000, lower_bound=0, **LARGE[each]) for name in FUNCTIONS for each in methods]


def montiel(problem, n):
    return [call(problem, n, "es", 720_030, selection="pool", mutation=each) for each in ("onestep", "nstep")]


WORK = {
    "Ivorra, 1,000 variables: SMA3": ivorra(1000, "sma3"),
    "Ivorra, 1,000 variables: GA and GMA": ivorra(1000, "ga", "gma"),
    "Ivorra, 1,000 variables: DE and DMA": ivorra(1000, "de", "dma"),
    "Ivorra, 1,000 variables: CRS and CMA": ivorra(1000, "crs", "crs_multilayer"),
    "Ivorra, 100 variables: CRS": ivorra(100, "crs"),
    "C-GRASP, on the same grid": [call("rosenbrock", 10, "cgr", 10**6), call("hartmann6", 6, "cgr", 10**6)],
    "Montiel": [*montiel("schwefel", 20), *montiel("sphere", 25), *montiel("dejong5", 2)],
    "CMA-ES: Hansen": [call("ellipsoid", 10, "cmaes", 100_000, ROTATED, popsize=each, **HANSEN) for each in (10, 500)],
    "CMA-ES: the survey, 50 variables": [call("rosenbrock", 50, "cmaes", 10_000)],
    "Marco-Blaszka": [
        call("keane", 50, "binary_ga", 160_000, **KEANE),
        call("keane", 50, "hybrid_climb", 200_000, climb_start=130, climbers=5, epsilon=0.5, **KEANE),
        call("quagliarella", 30, "nsga", 60_000),
    ],
}
# One method for each body of compiled code. The others share it.
COLD = ("cmaes", "es", "sd", "de", "dts", "cgr", "binary_ga", "hybrid_descent", "nsga")


def serve(folder):
    """Answer each call on the standard input with its seconds, and a digest of its result."""
    import numba  # noqa: F401  (importing is no part of compiling)
    import scipy.optimize  # noqa: F401

    from optrepro import algorithms, problems

    assert Path(algorithms.__file__).is_relative_to(folder)
    for line in sys.stdin:
        asked = json.loads(line)
        options, fun = asked["options"], lambda x: x @ x
        if asked["problem"]:
            name, n, parameters = asked["problem"]
            fun = problems.get(name, n, **parameters)
        start = time.process_time()
        if options["method"] == "nsga":
            del options["method"]
            result = algorithms.nsga(fun if asked["problem"] else [fun, sum], seed=1, **options)
        else:
            result = algorithms.minimize(fun, seed=1, **options)
        seconds = time.process_time() - start
        bits = hashlib.sha256(result.x.tobytes() + repr((result.fun, result.nfev)).encode()).hexdigest()
        print(json.dumps([seconds, bits]), flush=True)


@contextmanager
def server(folder):
    """A function that makes a call in the tree under `folder`, whose cache starts empty."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPATH": str(folder), "OPTREPRO_CACHE": cache, "OPENBLAS_NUM_THREADS": "1"}
        command, pipe = [sys.executable, __file__, "--serve", str(folder)], subprocess.PIPE
        with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe, text=True) as process:

            def ask(asked):
                print(json.dumps(asked), file=process.stdin, flush=True)
                return json.loads(process.stdout.readline())

            yield ask


def first_call(method):
    return {"problem": None, "options": {"method": method, "budget": 300, "bounds": [(-1, 2)] * 3}}


def trees(folder, commit):
    """Two folders that each hold a package `optrepro`: the commit's, and this tree's."""
    before, now = folder / "before", folder / "now"
    for each in (before, now):
        (each / "optrepro").mkdir(parents=True)
    archive = subprocess.run(["git", "archive", commit, *PACKAGES], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x", "-C", before / "optrepro"], input=archive.stdout, check=True)
    for package in PACKAGES:
        (now / "optrepro" / package).symlink_to(ROOT / package)
    return before, now


def row(name, before, now, same=""):
    return [name, f"{before:.3g}", f"{now:.3g}", f"**{before / now:.1f}×**", same]


def measure(folders, rounds, cold):
    with ExitStack() as stack:
        sides = [stack.enter_context(server(folder)) for folder in folders]
        together = [[ask(first_call(method))[0] for ask in sides] for method in COLD]
        for name, calls in WORK.items():
            fastest, same = [[math.inf] * len(calls) for _ in sides], True
            for _ in range(rounds + 1):  # the first compiles the problem
                for k, asked in enumerate(calls):
                    answers = [ask(asked) for ask in sides]
                    same &= answers[0][1] == answers[1][1]
                    for times, (seconds, _) in zip(fastest, answers, strict=True):
                        times[k] = min(times[k], seconds)
            yield row(name, *map(sum, fastest), "yes" if same else "**no**")
    for method in COLD if cold else ():
        seconds = []
        for folder in folders:
            with server(folder) as ask:
                seconds.append(ask(first_call(method))[0])
        yield row(f"cold compile: `{method}`", *seconds)
    yield row("cold compile: all methods together", *map(sum, zip(*together, strict=True)))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--commit", default="12cb12e")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--skip-cold", action="store_true", help="do not time each method's compile on its own")
    parser.add_argument("--serve", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        serve(arguments.serve)
        return
    with tempfile.TemporaryDirectory() as folder:
        rows = list(measure(trees(Path(folder), arguments.commit), arguments.rounds, not arguments.skip_cold))
    headers = ["work", f"`{arguments.commit}`, s", "now, s", "gain", "same bits"]
    print(tabulate(rows, headers, "github", disable_numparse=True))


if __name__ == "__main__":
    main()
