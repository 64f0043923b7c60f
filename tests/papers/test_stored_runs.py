"""No stored run of the four papers ends at its start, stops early without a reason, or goes on long past its target."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from optrepro.algorithms import METHODS
from optrepro.workflows.runs.execution import run_cell
from optrepro.workflows.runs.samples import Sample, Statistics
from optrepro.workflows.study.loader import PAPERS, load_study

MOST_HALVINGS = 150  # of a line search that finds no decrease: from a move of 1e30 to one of 1e-14
DESCENTS = ("sd", "hb", "sma1", "sma2", "sma3", "hma")
# The size of the population and the iterations of one run of the core, where a cell does not set them (section 4.1.2).
EVOLUTION = {
    "ga": (180, 1000),
    "crs": (200, 3000),
    "de": (50, 5000),
    "gma": (10, 10),
    "crs_multilayer": (60, 300),
    "dma": (10, 100),
}
FLAT = ("Eas", "dejong")  # far from their minima, these functions are constant to the last digit


@cache
def stored(name):
    study = load_study(name)
    statistics = Statistics.load(study.home.reference.statistics)
    return statistics.seed, [(cell, statistics.samples[cell.key]) for cell in study.all_cells]


def ends_at_its_start(cell, sample, seed):
    """Whether the worst run's result is the value of its first point, which one evaluation gives again."""
    if cell.problem in FLAT or cell.setup.options.get("iterations") == 0 or cell.setup.method not in METHODS:
        return False  # the layers with no core may find nothing better, and NSGA's result is a front
    worst = int(np.nanargmin(sample.best) if cell.problem.startswith("keane") else np.nanargmax(sample.best))
    first_only = cell._replace(setup=replace(cell.setup, budget=1, counts=(), result="best"), detailed=0)
    (start,) = run_cell(first_only, seed, [worst])
    return not sample.success[worst] == 1 and sample.best[worst] == pytest.approx(start.values["best"], rel=1e-6)


def descent_step(setup):
    """The most evaluations of one iteration of a descent."""
    return setup.dimension + setup.options["trials"] + MOST_HALVINGS


def between_tests(setup):
    """The most evaluations between two tests of the target."""
    options = setup.options
    if options.get("target_test", "evaluation") == "evaluation":
        return 0
    if setup.method in DESCENTS:
        is_layered = setup.method not in ("sd", "hb")
        return descent_step(setup) * (10 if is_layered and options["target_test"] == "core_run" else 1)
    size, iterations = EVOLUTION[setup.method]
    size = options.get("popsize", size)
    iteration = 2 * setup.dimension if setup.method.startswith("crs") else size
    if options["target_test"] == "core_run" and setup.method not in ("ga", "crs", "de"):
        return max(size + iterations * iteration, 10 * descent_step(setup))
    return max(size + iteration, descent_step(setup))


def goes_on_after_its_target(cell, sample):
    setup = cell.setup
    if cell.study == "ivorra2015" and not setup.stop_at_success:
        return True  # rule (19) stops every method
    if not setup.stop_at_success:
        return False  # Montiel and Marco-Blaszka state a number of generations
    late = sample.evaluations - sample.values["first_success"]
    return bool(np.any(late > between_tests(setup)))


def _descent_has_a_reason(setup, sample):
    options = setup.options
    if setup.method not in ("sd", "hb"):  # a tie in step 2.1 ends the outer layer, unless it draws anew
        goes_on = options.get("layer_step") == "random" or (options["tie"] == "redraw" and setup.method != "sma1")
        has_made_its_steps = sample.evaluations >= 1000 * 2 * (setup.dimension + 1)  # each is two starts at least
        return has_made_its_steps if goes_on and options.get("iterations") != 0 else True
    if "layers" in options:
        return False
    if setup.function not in ("zakharov", "rosenbrock"):  # it may have come to rest in a local minimum
        return True
    has_used_its_iterations = sample.evaluations >= options.get("iterations", 3000) * options["trials"]
    at_other_minimum = (setup.function == "rosenbrock") & (abs(sample.best - 3.96) < 0.04)
    return has_used_its_iterations | at_other_minimum | (sample.best < 1e-3)  # forward differences are no finer


def _evolution_has_a_reason(setup, sample):
    options = setup.options
    size, iterations = EVOLUTION[setup.method]
    size = options.get("popsize", 5 * setup.dimension if setup.method == "de" else size)
    iteration = setup.dimension / 2 if setup.method == "crs" else size  # a trial outside the box is not evaluated
    phase = round(options["phase_share"] * setup.budget)
    if setup.method in ("ga", "crs", "de"):
        phase = min(phase, options.get("iterations", iterations) * iteration)
    return (sample.evaluations >= phase) | (sample.best <= options["phase_target"])


def stops_without_a_reason(cell, sample):
    setup = cell.setup
    if setup.options.get("sweeps") == "until_stuck":  # an experiment of ours, whose climbs have no fixed length
        return bool(np.any(sample.evaluations < setup.options["popsize"] * setup.options["generations"]))
    if not setup.stop_at_success:  # all its runs last the stated generations
        return bool(np.ptp(sample.evaluations) > 0.05 * sample.evaluations.max())
    if setup.method in DESCENTS:
        has_a_reason = _descent_has_a_reason(setup, sample)
    elif setup.method in EVOLUTION:
        has_a_reason = _evolution_has_a_reason(setup, sample)
    elif setup.method == "cmaes":  # its own rules end a search that has converged, and none does so this soon
        has_a_reason = sample.evaluations >= 30 * setup.options["popsize"]
    else:
        has_a_reason = setup.method in ("dts", "cgr")  # they have their authors' rules, and no budget
    return not np.all((sample.success == 1) | (sample.evaluations == setup.budget) | has_a_reason)


@pytest.mark.parametrize("name", PAPERS)
def test_no_run_ends_at_its_start(name):
    seed, cells = stored(name)
    assert not [cell.key for cell, sample in cells if ends_at_its_start(cell, sample, seed)]


@pytest.mark.parametrize("name", PAPERS)
def test_no_run_stops_early_without_a_reason(name):
    assert not [cell.key for cell, sample in stored(name)[1] if stops_without_a_reason(cell, sample)]


@pytest.mark.parametrize("name", PAPERS)
def test_no_run_goes_on_long_after_its_target(name):
    assert not [cell.key for cell, sample in stored(name)[1] if goes_on_after_its_target(cell, sample)]


def ivorra_sample(problem, variant, **options):
    """The cell as described, and runs that were made with other options."""
    cell = load_study("ivorra2015").cell(problem, variant, "as_written")
    faulty = cell._replace(setup=cell.setup.with_options(**options))
    return cell, Sample.of(list(run_cell(faulty, 1, range(2))))


def test_a_line_search_that_gives_up_is_found():
    cell, sample = ivorra_sample("Za50", "SD", smallest_step=2.0**-20)
    assert ends_at_its_start(cell, sample, 1) and stops_without_a_reason(cell, sample)


def test_an_evolution_that_is_cut_short_is_found():
    assert stops_without_a_reason(*ivorra_sample("Rb50", "DE", phase_share=0.1))


def test_a_target_that_is_tested_only_at_the_end_is_found():
    assert goes_on_after_its_target(*ivorra_sample("Gr50", "SD", target_test="core_run"))
