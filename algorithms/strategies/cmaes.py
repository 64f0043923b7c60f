"""The (mu/mu_w, lambda)-CMA-ES of Hansen 2011 (INRIA RR-7751). Equation numbers are its Table 1's."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from optrepro.algorithms.evaluator import CONDITION, STALLED, Evaluator, copy, evaluate, halt, running
from optrepro.algorithms.ranking import rank_best
from optrepro.algorithms.strategies.eigen import eigen
from optrepro.algorithms.strategies.integer_mutation import Stairs, integer_steps, stair, steers_step_size
from optrepro.algorithms.task import Task
from optrepro.common.arrays import Floats
from optrepro.common.compilation import kernel
from optrepro.common.elementary import exp
from optrepro.common.validation import InputError, flag, known, positive, real, whole
from optrepro.common.vectors import granularities

# The report gives no stopping rules; these are the usual ones.
LARGEST_CONDITION = 1e14
STANDSTILL = 1e-12  # less in proportion, where the first generation's costs span less than 1
ROUNDING = 1e-13  # relative changes of a cost below this are noise


class Constants(NamedTuple):
    popsize: int
    weights: Floats
    mu_w: float
    c_sigma: float
    d_sigma: float
    c_c: float
    c_1: float
    c_mu: float
    alpha: float
    expected_norm: Floats  # E|N(0, I)| in 0 .. n dimensions


def constants(n: int, popsize: int, alpha: float = 0.0) -> Constants:
    """The report's "Default parameters"."""
    mu = popsize // 2
    raw = [math.log(mu + 1) - math.log(i) for i in range(1, mu + 1)]
    weights = np.array(raw) / math.fsum(raw)
    mu_w = 1 / math.fsum(weights * weights)
    c_sigma = (mu_w + 2) / (n + mu_w + 3)
    d_sigma = 1 + c_sigma + 2 * max(0, math.sqrt((mu_w - 1) / (n + 1)) - 1)
    c_c = (4 + mu_w / n) / (n + 4 + 2 * mu_w / n)
    c_1 = 2 / ((n + 1.3) ** 2 + mu_w)
    c_mu = min(1 - c_1, 2 * (mu_w - 2 + 1 / mu_w) / ((n + 2) ** 2 + mu_w))
    norms = [0.0, math.sqrt(2 / math.pi)]
    for k in range(1, n):
        norms.append(k / norms[k])
    return Constants(popsize, weights, mu_w, c_sigma, d_sigma, c_c, c_1, c_mu, alpha, np.array(norms))


@kernel
def _mirror(x: Floats, lower: Floats, upper: Floats) -> None:
    """Bring x into the box (ours; the report has none)."""
    for j in range(x.size):
        low, high = lower[j], upper[j]
        if x[j] < low or x[j] > high:
            period = 2 * (high - low)
            beyond = max(low - x[j], x[j] - high)
            if period < math.inf:
                beyond -= period * np.floor(beyond / period)  # `%` would call libm for every variable
                beyond = min(beyond, period - beyond)
            x[j] = min(max(low + beyond if x[j] < low else high - beyond, low), high)


@kernel
def _round(x: Floats, lower: Floats, upper: Floats, stairs: Stairs) -> None:
    """Put each variable that has stairs on one inside the box."""
    for j in range(x.size):
        width = stairs.width[j]
        if width > 0:
            on = width * stair(x[j], width, stairs.offset)
            on += width if on < lower[j] else -width if on > upper[j] else 0.0
            x[j] = min(max(on, lower[j]), upper[j])  # a stair on the bound may miss it by rounding


@kernel
def _deviations(cov: Floats, axes: Floats, basis: Floats, sigma: float, matrix_root: bool) -> Floats:
    """The diagonal of sigma C^(1/2)."""
    result = np.zeros(axes.size)
    for j in range(axes.size):
        if matrix_root:
            for k in range(axes.size):
                result[j] += sigma * axes[k] * basis[k, j] ** 2
        else:
            result[j] = sigma * math.sqrt(cov[j, j])
    return result


@kernel
def _search(
    ev: Evaluator,
    rng: Generator,
    c: Constants,
    stairs: Stairs,
    mean: Floats,
    sigma: float,
    axes: Floats,
    record: bool,
) -> Floats:
    n, popsize, mu, w = mean.size, c.popsize, c.weights.size, c.weights
    lower, upper, width = ev.lower, ev.upper, stairs.width
    stepped, handled = width.any(), width if stairs.handling else np.zeros(n)
    cov, basis = np.diag(axes * axes), np.eye(n)  # C = basis' axes^2 basis
    p_sigma, p_c, y_w, z_w = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    x, y, z, steps = (
        np.empty((popsize, n)),
        np.empty((popsize, n)),
        np.empty((popsize, n)),
        np.zeros((popsize, n)),
    )
    costs, order, seen, last_best = np.empty(popsize), np.empty(mu, np.int64), np.empty(n), mean.copy()
    largest_condition = LARGEST_CONDITION * (axes.max() / axes.min()) ** 2
    recent = np.full(10 + math.ceil(30 * n / popsize), math.inf)
    history = [0.0][:0]
    k, decay, standstill = 0, 1.0, STANDSTILL

    while True:
        # (1) Sample and evaluate.
        deviation = _deviations(cov, axes, basis, sigma, stairs.matrix_root)
        if stairs.handling:
            integer_steps(rng, stairs, deviation, mean, last_best, steps)
        y.fill(0.0)
        for i in range(popsize):
            for a in range(n):
                z[i, a] = rng.standard_normal()
                length = axes[a] * z[i, a]
                for j in range(n):
                    y[i, j] += length * basis[a, j]
            outside = 0
            for j in range(n):
                seen[j] = x[i, j] = mean[j] + sigma * y[i, j] + steps[i, j]
                outside += (seen[j] < lower[j]) | (seen[j] > upper[j])
            if outside:
                _mirror(seen, lower, upper)
            if stepped:
                _round(seen, lower, upper, stairs)
            costs[i] = evaluate(ev, seen)
        rank_best(costs, order)
        copy(x[order[0]], last_best)
        if record:
            history.extend([float(ev.count), costs[order[0]], sigma])
            for part in (mean, np.sort(axes), deviation):
                history.extend(list(part))
        if not running(ev):
            return np.array(history).reshape(-1, 3 + 3 * n)

        # (2) The mean.
        for j in range(n):
            mean[j] = y_w[j] = z_w[j] = 0.0
            for i in range(mu):
                mean[j] += w[i] * x[order[i], j]
                y_w[j] += w[i] * y[order[i], j]
                z_w[j] += w[i] * z[order[i], j]

        # (3) and (4) The paths. C^(-1/2) y is basis' z.
        square = 0.0
        for j in range(n):
            whitened = 0.0
            for a in range(n):
                whitened += basis[a, j] * z_w[a]
            p_sigma[j] = (1 - c.c_sigma) * p_sigma[j] + math.sqrt(c.c_sigma * (2 - c.c_sigma) * c.mu_w) * whitened
            square += p_sigma[j] ** 2
        decay *= (1 - c.c_sigma) ** 2
        h_sigma = math.sqrt(square) < math.sqrt(1 - decay) * (1.4 + 2 / (n + 1)) * c.expected_norm[n]
        for j in range(n):
            p_c[j] = (1 - c.c_c) * p_c[j] + h_sigma * math.sqrt(c.c_c * (2 - c.c_c) * c.mu_w) * y_w[j]

        # (5) The covariance matrix.
        kept = 1 - c.c_1 - c.c_mu + (1 - h_sigma) * c.c_1 * c.c_c * (2 - c.c_c)
        for a in range(n):
            for j in range(n):
                cov[a, j] = kept * cov[a, j] + c.c_1 * (p_c[a] * p_c[j])
        for i in range(mu):
            for j in range(n):
                seen[j] = y[order[i], j] + c.alpha * steps[order[i], j] / sigma
            rate = c.c_mu * w[i]
            for a in range(n):
                seen_a = seen[a]
                for j in range(n):
                    cov[a, j] += rate * (seen_a * seen[j])

        # (6) The step size, from the variables in I^sigma.
        square, steering = 0.0, 0
        for j in range(n):
            if steers_step_size(deviation[j], handled[j], c.c_sigma):
                square += p_sigma[j] ** 2
                steering += 1
        if steering > 0:
            sigma *= exp(c.c_sigma / c.d_sigma * (math.sqrt(square) / c.expected_norm[steering] - 1))

        # Decompose C, and stop where going on is of no use.
        variances, basis = eigen(cov)
        axes = np.sqrt(variances)
        recent[k % recent.size] = costs[order[0]]
        if k == 0 and costs.max() - costs.min() < 1:
            standstill *= costs.max() - costs.min()
        k += 1
        if not variances.max() < largest_condition * variances.min():
            halt(ev, CONDITION)
        elif not 1e-150 < sigma * axes.max() < 1e150:
            halt(ev, STALLED)
        elif (
            not stairs.handling
            and recent.max() - recent.min() <= max(standstill, ROUNDING * abs(recent.min())) < math.inf
        ):
            halt(ev, STALLED)
        if not running(ev):
            return np.array(history).reshape(-1, 3 + 3 * n)


def cmaes(
    task: Task,
    rng: Generator,
    *,
    x0: ArrayLike | None = None,
    sigma0: float | None = None,
    popsize: int | None = None,
    granularity: ArrayLike | None = None,
    integer_handling: bool = True,
    alpha: float = 0.0,
    rounding: str = "nearest",
    tenth: str = "down",
    secondary: str = "all",
    deviation: str = "variance",
    record: bool = False,
) -> dict[str, Any]:
    """With `record`, `history` has a row for each generation: the evaluations, the best cost, sigma,
    and then n columns each for the mean, the axis lengths of C and the variables' deviations."""
    n = task.dimension
    popsize = 4 + int(3 * math.log(n)) if popsize is None else whole("popsize", popsize, 4)
    if granularity is None:
        granularity = task.goal.granularity or 0.0
    width = granularities(granularity, n)
    for j in np.flatnonzero(width):
        if np.ceil(task.lower[j] / width[j] - 1e-9) > np.floor(task.upper[j] / width[j] + 1e-9):
            raise InputError(f"bounds[{j}] holds no multiple of the granularity {width[j]:g}")
    stairs = Stairs(
        width,
        0.5 if known("rounding", rounding, ("nearest", "floor")) == "nearest" else 0.0,
        flag("integer_handling", integer_handling) and bool(width.any()),
        popsize // 10 if known("tenth", tenth, ("down", "up")) == "down" else math.ceil(popsize / 10),
        known("secondary", secondary, ("all", "same")) == "all",
        known("deviation", deviation, ("variance", "root")) == "root",
    )
    if sigma0 is None:
        task.require_box()
        sides = task.upper - task.lower
        sigma, axes = 0.3 * sides.max(), sides / sides.max()
    else:
        sigma, axes = positive("sigma0", sigma0), np.ones(n)
    rates = constants(n, popsize, real("alpha", alpha))
    history = _search(task.evaluator, rng, rates, stairs, task.start(x0, rng), sigma, axes, flag("record", record))
    return {"history": history} if record else {}
