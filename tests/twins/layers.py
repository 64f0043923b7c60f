"""The layers A_i (section 3.1) and B_i (section 3.2.2) of Ivorra et al. 2015, and the methods of section 4.1.2."""

import math
from contextlib import suppress
from functools import partial
from itertools import islice

import numpy as np

from . import populations
from .descents import Descent, dichotomy
from .replay import Stop, uniform


def line_step(run, kind, floor, origin, first, first_cost, second, second_cost):
    if kind == "secant":
        factor = (second_cost - floor) / (second_cost - first_cost)
        return origin - (1.0 if math.isnan(factor) else factor) * (second - first)
    downhill = second - first if second_cost < first_cost else first - second  # Remark 1
    step = dichotomy(run, origin, lambda rho: run.project(origin + rho * downhill), math.inf, 1.0, 10)[0]
    return run.project(origin + step * downhill)


def step_kind(layer_step, lower_bound):
    return layer_step or ("dichotomy" if lower_bound is None else "secant")


def layers_a(run, rng, core, start, space, joins, layers=(), lower_bound=None, layer_step=None, tie="redraw"):
    kind = step_kind(layer_step, lower_bound)

    def a(i, v):
        if i == 0:
            found = core(v)
            run.test_target()
            return found
        results = []
        joined = []
        for m in range(layers[i - 1] + 2):
            tied = m >= 2 and results[-1][1] == results[-2][1] and kind != "random"
            if tied and not (tie == "redraw" and i == len(layers) >= 2):  # step 2.1
                break
            if m == 1 or tied or (m >= 2 and kind == "random"):  # step 1
                v = uniform(rng, *space)
            elif m >= 2:  # step 2.2
                v = np.clip(line_step(run, kind, lower_bound, joined[-1][0], *joined[-2], *joined[-1]), *space)
            results.append(a(i - 1, v))
            joined.append(results[-1] if joins == "ends" else (v, results[-1][1]))
        return min(results, key=lambda each: each[1])  # step 3

    a(len(layers), start)
    return "iterations", None


def split(options):
    """The descent, and the other options."""
    own = {name: options.pop(name) for name in list(options) if name in Descent.__annotations__}
    return Descent(**own), options


def sd(run, rng, x0=None, iterations=3000, joins="ends", **options):
    descent, options = split(options)
    run.tests_each_evaluation = descent.target_test == "evaluation"
    start = run.uniform(rng) if x0 is None else np.zeros(run.n) + x0

    def core(x):
        return descent(run, x, run(x), iterations)

    return layers_a(run, rng, core, start, (run.lower, run.upper), joins, **options)


def hb(run, rng, x0=None, iterations=3000, velocities="width_over_eta", ball_start="best", **options):
    """Section 3.1.2. The layers' point v stands for the velocity (v - x0) / eta."""
    descent, options = split({"eta": 0.1, "scheme": "euler", "first_step": "one"} | options)
    run.tests_each_evaluation = descent.target_test == "evaluation"
    start = run.uniform(rng) if x0 is None else np.zeros(run.n) + x0
    eta = descent.eta
    width = run.upper - run.lower
    reach = {
        "width_over_eta": (-width, width),
        "width": (-eta * width, eta * width),
        "box": (eta * run.lower, eta * run.upper),
    }[velocities]

    def from_rest(x):
        return descent(run, x, run(x), iterations, np.zeros(run.n))

    def thrown(v):
        x = (run.best_x if ball_start == "best" and run.count else start).copy()
        return v, descent(run, x, run(x), iterations, (v - start) / eta)[1]

    if ball_start == "searched":
        return layers_a(run, rng, from_rest, start, (run.lower, run.upper), "starts", **options)
    return layers_a(run, rng, thrown, start, (start + reach[0], start + reach[1]), "starts", **options)


def layers_b(
    run,
    rng,
    core,
    popsize,
    iterations,
    layers=(),
    lower_bound=None,
    layer_step=None,
    step_from="best",
    outer_population="step",
    inner_polish=10,
    phase_share=0.8,
    phase_target=None,
    polish=None,
    polish_target=None,
    **options,
):
    descent = Descent(**options)
    kind = step_kind(layer_step, lower_bound)
    run.tests_each_evaluation = descent.target_test == "evaluation"

    def b_0(x):
        first_costs = [run(each) for each in x]
        last = x, first_costs
        for last in islice(core(run, rng, list(x), list(first_costs)), iterations):  # noqa: B007
            if descent.target_test == "iteration":
                run.test_target()
        run.test_target()
        return *min(zip(*last, strict=True), key=lambda each: each[1]), first_costs

    def b(i, x):
        """The best point, its cost, and the costs of x."""
        if i == 0:
            return b_0(x)
        results = []
        while True:
            o, cost, costs = b(i - 1, x)  # step 1.1
            if i == len(layers) and inner_polish:
                o, cost = descent(run, o, cost, inner_polish)
                run.test_target()
            results.append((o, cost, costs))
            if len(results) == layers[i - 1]:  # step 2
                return *min(results, key=lambda each: each[1])[:2], results[0][2]
            x = list(x)
            for j in range(popsize):  # step 1.2
                if kind == "random" or (outer_population == "anew" and i >= 2):
                    x[j] = run.uniform(rng)
                elif costs[j] != cost:
                    origin = o if step_from == "best" else x[j]
                    x[j] = run.project(line_step(run, kind, lower_bound, origin, x[j], costs[j], o, cost))

    if polish_target is not None:
        run.target = np.fmax(run.target, polish_target)
    budget = run.budget
    target = run.target
    run.budget = max(1, round(phase_share * budget))
    run.target = target if phase_target is None else np.fmax(phase_target, target)
    with suppress(Stop):
        b(len(layers), [run.uniform(rng) for _ in range(popsize)])

    run.budget = budget  # Remark 2
    run.target = target
    run.test_target()
    if run.count == budget:
        raise Stop
    descent.target_test = descent.target_test.replace("core_run", "iteration")
    descent(run, run.best_x, run.best, budget if polish is None else polish)
    return "iterations", None


def ga(run, rng, popsize=180, iterations=1000, crossover=0.45, mutation=0.15, **options):
    core = partial(populations.ga, floor=options.get("lower_bound"), crossover=crossover, mutation=mutation)
    return layers_b(run, rng, core, popsize, iterations, **options)


def crs(run, rng, popsize=200, iterations=3000, success_rate=0.55, iteration="n_trials", **options):
    core = partial(populations.crs, success_rate=success_rate, iteration=iteration)
    return layers_b(run, rng, core, popsize, iterations, **options)


def de(
    run,
    rng,
    popsize=None,
    iterations=5000,
    crossover=0.9,
    mutation=0.5,
    block="binomial",
    donors="others",
    outside="clip",
    **options,
):
    core = partial(populations.de, crossover=crossover, mutation=mutation, block=block, donors=donors, outside=outside)
    return layers_b(run, rng, core, popsize or 5 * run.n, iterations, **options)


TWINS = {
    "sd": sd,
    "hb": hb,
    "sma1": partial(sd, iterations=10, layers=(1000,)),
    "sma2": partial(sd, iterations=10, layers=(10, 1000)),
    "sma3": partial(sd, iterations=10, layers=(10, 10, 1000)),
    "hma": partial(hb, iterations=10, layers=(10, 1000)),
    "ga": ga,
    "crs": crs,
    "de": de,
    "gma": partial(ga, layers=(10, 1000), popsize=10, iterations=10, crossover=0.55, mutation=0.5),
    "crs_multilayer": partial(crs, layers=(10, 1000), popsize=60, iterations=300),
    "dma": partial(de, layers=(10, 1000), popsize=10, iterations=100, crossover=0.95, mutation=0.9),
}
