"""Steepest descent and the heavy ball (Ivorra et al. 2015, system 9), as the paper's page reads them."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from optrepro.common.elementary import fold_sum


def dot(a, b):
    """In the method's order: a difference quotient would magnify any other rounding."""
    return np.float64(fold_sum(a * b, len(a)))


def norm(a):
    return math.sqrt(dot(a, a))


def differences(run, x, cost, kind):
    def at(j, value):
        moved = x.copy()
        moved[j] = value
        return run.cost(moved) if kind == "uncounted" else run(moved)

    gradient = np.zeros(run.n)
    for j, (here, low, high) in enumerate(zip(x, run.lower, run.upper, strict=True)):
        h = (6e-6 if kind == "central" else 1e-8) * max(1, abs(here))
        behind = max(here - h, low)
        ahead = min(here + h, high)
        if kind == "central":
            slope = (at(j, behind) - at(j, ahead)) / (behind - ahead)
        else:
            there = ahead if ahead - here > (here - behind) / 2 else behind
            slope = (at(j, there) - cost) / (there - here)
        leads_out = here == (low if slope > 0 else high)
        if math.isfinite(slope**2) and not leads_out:
            gradient[j] = slope
    return gradient


def has_moved(run, x, new):
    x = run.project(x)
    return bool(np.any(abs(new - x) > 1e-14 * (1 + abs(x))))


def dichotomy(run, x, point_at, cost, step, trials, greedy=False, smallest=0.0):
    """Double the step while that helps, then halve the wider gap beside the best step.

    Past its trials, it goes on only while it has found no decrease and its steps still change x.
    Gives the best step and its cost.
    """
    tried = [0.0]
    best = 0.0
    while len(tried) <= trials or (best == 0 and has_moved(run, x, point_at(tried[-1]))):
        tried.append(step)
        if (found := run(point_at(step))) < cost:
            best = step
            cost = found
        shorter = max((each for each in tried if each < best), default=0.0)
        longer = min((each for each in tried if each > best), default=math.inf)
        step = 2 * best if longer == math.inf else (best + (longer if longer - best > best - shorter else shorter)) / 2
        if (greedy and best > 0) or step < smallest:
            break
    return best, cost


@dataclass
class Descent:
    direction: str = "conjugate"
    gradient: str = "forward"
    trials: int = 20
    first_step: str = "last"
    smallest_step: float = 0.0
    scaling: str = "none"
    target_test: str = "evaluation"
    eta: float = 0.0
    scheme: str = "momentum"

    def beta(self, g, last_g, d):
        """Polak and Ribière's, or 0 where that is negative or would not lead downhill."""
        if self.direction == "gradient":
            return 0.0
        beta = (dot(g, g) - dot(g, last_g)) / dot(last_g, last_g)
        return beta if 0 < beta < math.inf and beta * dot(g, d) < dot(g, g) else 0.0

    def moved(self, run, x, velocity, d, rho):
        if self.scheme == "euler":  # eta (v' - v) / rho + v' = d, and x' = x + rho v'
            return run.project(x + rho / (self.eta + rho) * (self.eta * velocity + rho * d))
        return run.project(x + rho * d)

    def __call__(self, run, x, cost, iterations, velocity=None):
        """The best point of the path from x, and its cost."""
        best = (x, cost)
        rho = 1.0
        g = np.zeros(run.n)
        d = np.zeros(run.n)
        for _ in range(iterations):
            last_g = g
            g = differences(run, x, cost, self.gradient)
            beta = self.beta(g, last_g, d)
            d = beta * d - g
            length = norm(d) and {"none": norm(d), "unit": 1.0, "box": norm(run.upper - run.lower)}[self.scaling]
            point_at = partial(self.moved, run, x, velocity, d * (length / norm(d)) if length else d)

            step = 0.0
            if length > 0 or self.scheme == "euler":
                greedy = self.first_step == "first_decrease"
                step, cost = dichotomy(run, x, point_at, cost, rho, self.trials, greedy, self.smallest_step)
            new = point_at(step)
            if self.scheme == "euler":
                if velocity.any() and not has_moved(run, x, new):
                    velocity = np.zeros(run.n)
                    continue
                velocity = (new - x) / step if step else np.zeros(run.n)
            elif self.eta:
                new = run.project(new + self.eta * velocity)
                cost = run(new)
                velocity = new - x

            still = not has_moved(run, x, new)
            x = new
            if cost < best[1]:
                best = x, cost
            if self.target_test == "iteration":
                run.test_target()
            if still and beta == 0 and rho == 1:
                break
            if still:
                rho = 1.0
            elif self.first_step == "last" and step > 0:
                rho = step
        return best
