"""The methods of Marco-Blaszka and Désidéri 1999."""

import math

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from optrepro import problems
from optrepro.algorithms import minimize, nsga
from optrepro.algorithms.binary.climbing import Climbing
from optrepro.algorithms.binary.coding import Coding, decode_gene, encode
from optrepro.algorithms.binary.fronts import archive_add, rank_fronts
from optrepro.algorithms.binary.ga import evolve, shared_fitness
from optrepro.algorithms.binary.niches import niche_counts
from optrepro.algorithms.binary.nsga import MAXIMUM, MINIMUM, RANK, dummy_fitness, keep_front
from optrepro.algorithms.binary.operators import breed, breeding, splice, tournament
from optrepro.algorithms.runtime.task import open_task
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.study.loader import load_study

# Few distinct values, so that duplicates and ties abound.
tables = st.integers(2, 3).flatmap(
    lambda m: st.lists(st.lists(st.integers(0, 4), min_size=m, max_size=m), min_size=1, max_size=30)
)


def settings(n=2, **options):
    with open_task(problems.get("sphere", n), None, 1) as task:
        return breeding(task, **options)


@pytest.mark.parametrize("gray", [False, True])
@pytest.mark.parametrize("bits", [1, 10, 16, 52])
@pytest.mark.parametrize(("low", "high"), [(-5.12, 5.12), (-math.pi / 8, math.pi / 8), (0.1, 0.3)])
def test_decoding_reaches_both_ends_of_the_box_exactly(gray, bits, low, high):
    coding = Coding(bits, gray, np.array([low]), np.array([high]))
    top = 1 << (bits - 1) if gray else (1 << bits) - 1
    assert (decode_gene(coding, 0, 0), decode_gene(coding, 0, top)) == (low, high)
    assert (encode(coding, 0, low - 1), encode(coding, 0, high + 1)) == (0, top)


@given(st.integers(0, 1022), st.booleans())
def test_encoding_undoes_decoding_and_gray_neighbours_differ_in_one_bit(level, gray):
    coding = Coding(10, gray, np.zeros(1), np.array([1023.0]))
    gene, following = encode(coding, 0, level + 0.4), encode(coding, 0, level + 1.0)
    assert decode_gene(coding, 0, gene) == pytest.approx(level)
    assert (gene ^ following).bit_count() == 1 if gray else gene == level


@given(st.lists(st.integers(0, 31), min_size=6, max_size=6), st.integers(1, 15))
def test_crossover_cuts_the_bit_string(values, cut):
    genes, child = np.reshape(values, (2, 3)), np.empty((1, 3), np.int64)
    splice(genes, 0, 1, cut, 5, child, 0)
    head, tail, spliced = ("".join(f"{gene:05b}" for gene in row) for row in (*genes, *child))
    assert spliced == head[:cut] + tail[cut:]


@pytest.mark.parametrize("rate", [0, 0.01, 0.4, 1])
def test_each_bit_flips_at_the_rate_p_m(rate):
    b, children = settings(popsize=20_001, bits=4, mutation=rate), np.empty((20_001, 2), np.int64)
    breed(np.random.default_rng(0), b, np.zeros_like(children), np.zeros(20_001), children)
    shares = (children[..., None] >> np.arange(4) & 1).mean(axis=0)
    assert shares == pytest.approx(np.full((2, 4), rate), abs=4 * math.sqrt(rate * (1 - rate) / 20_000))


def test_the_tournament():
    rng = np.random.default_rng(0)
    winners = [tournament(rng, np.array([2.0, 0, 1])) for _ in range(9000)]
    assert np.bincount(winners) == pytest.approx([1000, 5000, 3000], abs=200)


@given(tables)
def test_niche_counts_are_the_sums_of_the_sharing_function(rows):
    points, scale = np.array(rows, dtype=float), np.full(len(rows[0]), 0.5)
    members = np.arange(0, len(rows), 2)
    expected = np.maximum(1 - cdist(points[members] / 2, points[members] / 2) / 1.2, 0).sum(axis=1)
    assert niche_counts(points, members, scale, 1.2) == pytest.approx(expected)


def test_sharing_among_clones_is_finite_and_makes_them_worse():
    b, clones = settings(sigma_share=0.3), np.ones((4, 2))
    assert shared_fitness(b, clones, np.full(4, 2.0)).tolist() == [8] * 4
    assert shared_fitness(b, clones, np.full(4, -2.0)).tolist() == [-0.5] * 4
    assert dummy_fitness(np.zeros(4, np.int64), clones, np.ones(2), 1.5, MAXIMUM).tolist() == [4] * 4


@pytest.mark.parametrize(("rule", "start"), [(MAXIMUM, 2), (MINIMUM, 1), (RANK, 2)])
def test_the_next_fronts_dummy_fitness(rule, start):
    points = np.array([[0.0], [0], [9], [5], [5], [5]])
    assert dummy_fitness(np.array([0, 0, 0, 1, 1, 1]), points, np.ones(1), 1.0, rule) == pytest.approx(
        [2, 2, 1, *[3 * start] * 3]
    )


@given(tables)
def test_fronts_are_those_found_by_peeling(rows):
    costs, expected, left = np.array(rows, dtype=float), np.zeros(len(rows), int), list(range(len(rows)))
    while left := [i for i in left if any((costs[k] <= costs[i]).all() and (costs[k] < costs[i]).any() for k in left)]:
        expected[left] += 1
    assert (
        rank_fronts(costs).tolist()
        == expected.tolist()
        == (moocore.pareto_rank(costs) - moocore.pareto_rank(costs).min()).tolist()
    )


@given(tables)
def test_the_archive_holds_each_non_dominated_value_once_and_counts_it(rows):
    costs, m = np.array(rows, dtype=float), len(rows[0])
    archive, size = np.empty((2 * m + 1, len(rows))), 0
    for i in range(len(rows)):
        size = archive_add(archive, size, costs, i, -costs, np.empty(len(rows), np.int64))
    values, counts = np.unique(costs[rank_fronts(costs) == 0], axis=0, return_counts=True)
    assert sorted(archive[:, :size].T.tolist()) == np.c_[values, counts, -values].tolist()


def test_an_unmatched_parent_of_the_first_front_replaces_the_worst_child():
    parent_costs, costs = np.array([[0, 5], [2, 2], [9, 0.5]]), np.array([[1.0, 1], [3, 3], [4, 4]])
    genes = np.array([[10], [11], [12]])
    keep_front(np.array([[0], [1], [2]]), parent_costs, np.array([0, 0, 1]), genes, costs)
    assert (genes.ravel().tolist(), costs[2].tolist()) == ([10, 11, 0], [0, 5])


def test_the_gas_population_always_holds_the_best_point():
    with open_task(problems.get("rastrigin"), None, 10**6) as task:
        costs = evolve(task.evaluator, np.random.default_rng(0), breeding(task, mutation=0.5), Climbing(), 30)
        assert costs.min() == task.outcome({}).best


@pytest.mark.parametrize(
    ("problem", "variant", "count"),
    [
        ("rastrigin_n20", "hybrid_descent", 7574),
        ("rastrigin_n20", "hybrid_descent_long_first", 7574),
        ("rastrigin_n20", "hybrid_descent_long_each", 7574),
        ("poloni_n16", "nsga", 4880),
        ("poloni_constrained_n2", "nsga", 4880),
        ("quagliarella_n30", "nsga", 30_120),
        ("keane_n20", "hybrid_climb", 210_080),
        ("keane_n50", "hybrid_climb", 547_540),
    ],
)
def test_the_published_counts_come_out_of_the_counter(problem, variant, count):
    cell = load_study("marco1999").cell(problem, variant)
    assert [(run.values["evaluations"], run.stop) for run in run_cell(cell, 7, range(2))] == [(count, "iterations")] * 2


def test_the_history_of_the_descent_falls_from_the_gas_result_to_the_hybrids():
    cell = load_study("marco1999").cell("rastrigin_n20", "hybrid_descent")
    (hybrid,) = run_cell(cell, 7, [0])
    (ga,) = run_cell(cell._replace(setup=cell.setup.with_options(iterations=0)), 7, [0])
    history = hybrid.arrays["history"].tolist()
    assert len(history) == 9 and history == sorted(history, reverse=True)
    assert ga.values["best"] == history[0] > history[-1] == hybrid.values["best"]


def test_the_descent_polishes_what_the_ga_leaves():
    problem = problems.get("rastrigin", 3, amplitude=1)
    plain, hybrid = (
        minimize(problem, None, method, 10**5, 0, generations=150, bits=10).fun
        for method in ("binary_ga", "hybrid_descent")
    )
    assert hybrid < 1e-12 < 1e-4 < plain


@pytest.mark.parametrize("infeasible", ["lose", "graded"])
def test_a_population_with_no_feasible_point(infeasible):
    never = [lambda x: 1 + x[0] ** 2]
    single = minimize(
        lambda x: x[0],
        [(0, 1)],
        "hybrid_climb",
        500,
        0,
        constraints=never,
        infeasible=infeasible,
        sigma_share=0.3,
        climb_start=0,
    )
    double = nsga([lambda x: x[0], lambda x: -x[0]], [(0, 1)], 500, 0, constraints=never, infeasible=infeasible)
    assert (single.success, single.nfev, math.isnan(single.fun)) == (False, 500, True)
    assert (double.success, double.nfev, double.fun.shape) == (False, 500, (0, 2))


def test_grading_leads_to_a_small_feasible_region():
    result = minimize(
        lambda x: x[0],
        [(0, 1)] * 6,
        "binary_ga",
        5000,
        0,
        constraints=[lambda x: np.abs(x - 0.3).sum() - 0.2],
        infeasible="graded",
    )
    assert result.success and np.abs(result.x - 0.3).sum() <= 0.2


@pytest.mark.parametrize("budget", [2, 123, 4001])
def test_nsga_on_a_users_functions(budget):
    calls = []
    objectives = [lambda x, a=a: calls.append(x) or (x[0] - a) ** 2 for a in (0, 2)]
    result = nsga(objectives, [(-5, 5)], budget, seed=0, constraints=[lambda x: x[0] - 1.5])
    assert result.nfev == len(calls) == budget - budget % 2
    assert np.array_equal(result.fun, (result.x - [0, 2]) ** 2) and (result.x <= 1.5).all()
    assert budget < 4000 or (-0.01 < result.x.min() < 0.05 and result.x.max() > 1.45)


def test_nsga_takes_problems_in_a_list_and_passes_an_exception_on():
    result = nsga([problems.get("sphere", 2), problems.get("keane", 2)], [(0, 5)] * 2, 600, 0)
    assert result.fun[:, 1] == pytest.approx([problems.get("keane", 2)(x) for x in result.x])
    with pytest.raises(ZeroDivisionError):
        nsga([lambda x: 1.0, lambda x: 1 / 0], [(0, 1)])
    with pytest.raises(ValueError, match="two or more functions"):
        nsga(lambda x: x, [(0, 1)])
