import math

import cmaes
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

from optrepro import problems
from optrepro.algorithms import minimize
from optrepro.algorithms.strategies.cmaes import constants
from optrepro.algorithms.strategies.eigen import eigen
from optrepro.algorithms.strategies.integer_mutation import Stairs, integer_steps, mutant_count

FREE = [(None, None)] * 10


def run(problem, seed, budget=100_000, **options):
    return minimize(problem, FREE, "cmaes", budget, seed, **{"x0": 1, "sigma0": 10, "target": 1e-10} | options)


@given(st.integers(1, 12), st.integers(0, 13), st.integers(0, 1000))
def test_the_eigendecomposition_is_lapacks(n, decades, seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(n, n)))[0]
    matrix = turn * np.logspace(0, -decades, n) @ turn.T
    values, rows = eigen((matrix + matrix.T) / 2)
    assert np.sort(values) == pytest.approx(np.linalg.eigvalsh(matrix), abs=1e-14)
    assert rows.T * values @ rows == pytest.approx(matrix, abs=1e-14)
    assert rows @ rows.T == pytest.approx(np.eye(n), abs=1e-14)


def test_the_reports_constants():
    c = constants(10, 10)
    assert c.weights == pytest.approx([0.42954, 0.26337, 0.16617, 0.09720, 0.04371], abs=1e-5)
    assert c[2:8] == pytest.approx([3.41477, 0.32987, 1.32987, 0.29568, 0.015255, 0.023168], abs=1e-5)
    assert c.expected_norm[1:] == pytest.approx(stats.chi.mean(np.arange(1, 11)))


def test_the_update_is_table_1():
    """Replay a run's samples through a plain version of (2) to (6). A small sigma0 makes h_sigma 0 at first."""
    n, size, points = 4, 8, []
    weights = np.logspace(0, 2, n)
    history = minimize(
        lambda x: points.append(x) or weights @ x**2,
        FREE[:n],
        "cmaes",
        30 * size,
        0,
        x0=5,
        sigma0=0.01,
        popsize=size,
        record=True,
    ).history
    c, mean, sigma, cov, p_sigma, p_c = (
        constants(n, size),
        np.full(n, 5.0),
        0.01,
        np.eye(n),
        np.zeros(n),
        np.zeros(n),
    )
    switches = set()
    for k, x in enumerate(np.reshape(points, (-1, size, n))):
        assert history[k, 2 : 3 + n] == pytest.approx([sigma, *mean], rel=1e-7)
        assert history[k, -n:] == pytest.approx(sigma * np.sqrt(np.diag(cov)), rel=1e-7)
        y = (x[np.argsort(x**2 @ weights)[: size // 2]] - mean) / sigma
        mean = mean + sigma * c.weights @ y
        p_sigma = (1 - c.c_sigma) * p_sigma + math.sqrt(c.c_sigma * (2 - c.c_sigma) * c.mu_w) * linalg.solve(
            linalg.sqrtm(cov), c.weights @ y
        )
        h = linalg.norm(p_sigma) < math.sqrt(1 - (1 - c.c_sigma) ** (2 * k + 2)) * (1.4 + 2 / (n + 1)) * stats.chi.mean(
            n
        )
        p_c = (1 - c.c_c) * p_c + h * math.sqrt(c.c_c * (2 - c.c_c) * c.mu_w) * c.weights @ y
        cov = (
            (1 - c.c_1 - c.c_mu + (1 - h) * c.c_1 * c.c_c * (2 - c.c_c)) * cov
            + c.c_1 * np.outer(p_c, p_c)
            + c.c_mu * y.T * c.weights @ y
        )
        sigma *= math.exp(c.c_sigma / c.d_sigma * (linalg.norm(p_sigma) / stats.chi.mean(n) - 1))
        switches.add(bool(h))
    assert switches == {True, False}


def test_it_takes_as_many_evaluations_as_the_cmaes_package_with_the_same_constants():
    problem, c = problems.get("ellipsoid"), constants(10, 10)

    def theirs(seed):
        peer = cmaes.CMA(np.ones(10), 10.0, population_size=10, seed=seed)
        peer._weights, peer._mu_eff = np.r_[c.weights, np.zeros(5)], c.mu_w
        peer._c_sigma, peer._d_sigma, peer._cc, peer._c1, peer._cmu = c[3:8]
        while True:
            told = [(x, problem(x)) for x in (peer.ask() for _ in range(10))]
            peer.tell(told)
            if min(value for _, value in told) <= 1e-10:
                return 10 * peer.generation

    ours, peers = [run(problem, seed).nfev for seed in range(200)], [theirs(seed) for seed in range(15)]
    assert abs(np.mean(ours) - np.mean(peers)) < 4 * np.std(ours) * math.sqrt(1 / 15 + 1 / 200)


def test_without_integer_variables_the_handling_changes_nothing():
    on, off = (
        run(problems.get("ellipsoid", rotation=1), 0, integer_handling=each, record=True) for each in (True, False)
    )
    assert on.success and np.array_equal(on.history, off.history)


@pytest.mark.parametrize("width", [1, 0.25, 3])
def test_the_handling_rescues_any_granularity(width):
    stairs = width * np.isin(np.arange(10), [0, 1, 3, 6])
    problem = problems.get("ellipsoid", granularity=stairs)
    handled, plain = (
        sum(run(problem, seed, integer_handling=each).success for seed in range(20)) for each in (True, False)
    )
    assert handled == 20 and plain < 10


def test_the_function_sees_only_multiples_of_the_granularity_inside_the_box():
    seen = []
    result = minimize(
        lambda x: seen.append(x) or (x[0] - 9) ** 2 + x[1] ** 2,
        [(0.2, 4.9), (-1, 1)],
        seed=0,
        budget=2000,
        granularity=[0.5, 0],
    )
    assert {x[0] for x in seen} <= set(np.arange(0.5, 5, 0.5)) and result.x[0] == 4.5


def test_sigma_rests_when_every_variable_is_masked():
    sigmas = minimize(lambda x: x @ x, FREE, "cmaes", 300, 0, x0=3, sigma0=0.01, granularity=1, record=True).history[
        :, 2
    ]
    assert set(sigmas) == {0.01}


@pytest.mark.parametrize(
    ("masked", "popsize", "expected"), [(0, 10, 0), (1, 10, 3), (4, 10, 4), (10, 10, 5), (3, 100, 14)]
)
def test_the_number_of_mutants(masked, popsize, expected):
    assert mutant_count(masked, 10, popsize, popsize // 10) == expected


def test_the_integer_mutation():
    width, rng = np.array([2, 1, 1, 0, 1.0]), np.random.default_rng(0)
    deviation, mean, last_best = (
        np.array([0.9, 0.1, 0.49, 0, 0.5]),
        np.zeros(5),
        np.array([4.2, -1, 0.4, 7, 3]),
    )
    draws = np.empty((4000, 20, 5))
    for steps in draws:
        integer_steps(
            rng, Stairs(width, 0.5, True, 2, True, False), deviation, mean, last_best, steps, np.empty(5, np.int64)
        )
    mutants = draws[:, :6, :3] / width[:3]
    assert not draws[:, 6:-1].any() and not draws[:, :-1, 3:].any()
    assert (draws[:, -1] == [4, -1, 0, 0, 3]).all()
    assert (mutants == np.rint(mutants)).all() and ((mutants != 0).sum(axis=1) >= 2).all()
    assert (np.abs(mutants).sum(axis=2) == 1).mean() == pytest.approx(0.7, abs=0.012)
    assert mutants.mean() == pytest.approx(0, abs=0.012)


@pytest.mark.parametrize("scale", [1e-14, 1, 1e14])
def test_standing_still_does_not_depend_on_the_scale(scale):
    result = minimize(lambda x: scale * (1 + x @ x), [(-5, 6)] * 5, seed=0)
    assert result.stop == "stalled" and np.abs(result.x).max() < 1e-5
