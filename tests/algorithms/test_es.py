import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optrepro import problems
from optrepro.algorithms import minimize
from optrepro.algorithms.strategies.es import POOL, Settings, recombine
from optrepro.algorithms.strategies.mutation import Mutation, confine, mutate, rotate


def mutated(rule, sigma, reach=1e9, size=20_000, n=3):
    x, strategy = np.zeros((size, n)), np.full((size, rule.sigmas), sigma)
    mutate(np.random.default_rng(0), rule, x, strategy, np.full(n, -reach), np.full(n, reach))
    return x, strategy


def test_n_step_mutation_is_equation_6():
    x, sigmas = mutated(Mutation(3, 0, 0.3, 0.2, 0.0, 1e9, True), 2.0)
    assert np.cov(np.log(sigmas / 2).T) == pytest.approx(0.2**2 + 0.3**2 * np.eye(3), abs=0.005)
    assert np.cov((x / sigmas).T) == pytest.approx(np.eye(3), abs=0.04)


def test_one_step_mutation_is_equation_5_with_its_floor():
    x, sigmas = mutated(Mutation(1, 0, 0.5, 0.0, 2.0, 1e9, True), 2.0)
    assert sigmas.min() == 2 and (sigmas == 2).mean() == pytest.approx(0.5, abs=0.015)
    assert np.cov((x / sigmas).T) == pytest.approx(np.eye(3), abs=0.04)


def test_mutation_wraps_or_clips():
    wrapped, clipped = (mutated(Mutation(1, 0, 0.0, 0.0, 0.0, 1e9, wrap), 50.0, reach=1.0)[0] for wrap in (True, False))
    assert wrapped.std() == pytest.approx(3**-0.5, abs=0.01) and (np.abs(clipped) == 1).mean() > 0.95


@given(st.floats(-1e6, 1e6))
def test_wrapping_is_modular_arithmetic(x):
    wrapped = confine(x, -2.0, 3.0, True)
    assert -2 <= wrapped <= 3 and (x - wrapped) / 5 == pytest.approx(round((x - wrapped) / 5), abs=1e-9)


def test_a_rotation_keeps_the_length():
    step = np.array([1.0, 0.0, 0.0])
    rotate(step, np.array([np.pi / 2, 0.3, np.pi / 6]))
    assert step == pytest.approx([0, np.sqrt(3) / 2, 0.5])


def test_children_mix_two_parents_and_the_pool_holds_both():
    mu, size, n = 5, 400, 40
    x, sigma = np.arange(mu * n, dtype=float).reshape(mu, n), np.arange(1.0, mu + 1)[:, None] ** 2
    pool_x, pool_sigma = np.empty((3 * size, n)), np.empty((3 * size, 1))
    settings = Settings(mu, size, POOL, Mutation(1, 0, 0.0, 0.0, 0.0, 1.0, True), 1.0, 1)
    recombine(np.random.default_rng(0), x, sigma, pool_x, pool_sigma, settings)
    children, first, second = pool_x[:size], pool_x[size::2], pool_x[size + 1 :: 2]
    assert ((children == first) | (children == second)).all()
    assert (children == first)[first[:, 0] != second[:, 0]].mean() == pytest.approx(0.5, abs=0.02)
    assert (pool_sigma[:size] == (pool_sigma[size::2] + pool_sigma[size + 1 :: 2]) / 2).all()
    assert set(first[:, 0]) == set(x[:, 0])


@pytest.mark.parametrize(
    ("selection", "each", "elitist"),
    [("comma", 20, False), ("plus", 20, True), ("pool", 60, False), ("mutated_parents", 25, False)],
)
def test_each_selection_has_its_cost_and_only_the_textbooks_keeps_the_best(selection, each, elitist):
    options = {
        "mu": 5,
        "popsize": 20,
        "generations": 200,
        "epsilon0": 0.1,
        "selection": selection,
        "record": True,
    }
    result = minimize(problems.get("sphere", 3), None, "es", 10**6, 0, **options)
    assert result.nfev == 5 + 200 * each
    assert (np.diff(result.history) <= 0).all() == elitist
    assert result.last == result.history[-1] and result.fun == result.history.min()


@pytest.mark.parametrize("mutation", ["onestep", "nstep", "correlated"])
def test_exploding_sigmas_leave_the_run_finite_and_in_the_box(mutation):
    seen = []
    minimize(
        lambda x: seen.append(x) or 0.0,
        [(-500, 500)] * 3,
        "es",
        20_000,
        0,
        mu=2,
        popsize=4,
        tau=30,
        mutation=mutation,
    )
    assert (np.abs(seen) <= 500).all()
