"""A change of units, of sign or of order changes no verdict."""

import numpy as np
import pytest

from optrepro.workflows.published.of_study import Row
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.verdicts.facts import Facts
from optrepro.workflows.verdicts.judging import judge_runs

# What multiplies the published runs of each of four problems.
ERRORS = {
    "reproduced": (1, 1, 1, 1),
    "agrees with exceptions": (1, 1000, 1, 1),
    "not reproduced": (0.1, 10, 0.001, 1),
}
pytestmark = pytest.mark.parametrize("word", ERRORS)


def judged(word, scale=1.0, shift=0.0, shuffle=False):
    rng, order = np.random.default_rng(1), np.random.default_rng(2)
    samples, rows = {}, []
    for k, error in enumerate(ERRORS[word]):
        ours, theirs = (shift + scale * each for each in (rng.gamma(9, 1, 60), error * rng.gamma(9, 1, 25)))
        samples[f"F{k}", ""] = Sample({"best": order.permutation(ours) if shuffle else ours})
        best, *_, worst = sorted(theirs, reverse=scale < 0)
        printed = {"mean": theirs.mean(), "sd": theirs.std(ddof=1), "median": np.median(theirs)}
        for name, value in (printed | {"best": best, "worst": worst}).items():
            rows.append(Row("1", f"F{k}", "", name, f"{value:.7e}".replace("e+", "e")))
    if shuffle:
        rows = [rows[place] for place in order.permutation(len(rows))]
    return judge_runs("", rows, samples, 25, Facts(optimum=shift, maximised=scale < 0))


def words(found):
    (table,) = found.tables
    return {each.id: each.word for each in found.verdicts}, table.word, str(table.resolution), len(table.exceptions)


def test_the_order_of_the_runs_and_of_the_rows_changes_nothing(word):
    plain, shuffled = judged(word), judged(word, shuffle=True)
    assert plain.tables[0].word == word and repr(plain.tables) == repr(shuffled.tables)
    assert sorted(map(repr, plain.verdicts)) == sorted(map(repr, shuffled.verdicts))


@pytest.mark.parametrize("scale", [1e-30, 1e12])
def test_a_change_of_units_changes_no_verdict(word, scale):
    plain, scaled = judged(word), judged(word, scale)
    assert words(plain) == words(scaled) and repr(plain.tables) == repr(scaled.tables)
    assert scale * np.array([each.ours for each in plain.verdicts]) == pytest.approx(
        np.array([each.ours for each in scaled.verdicts]), rel=1e-6, abs=0
    )


def test_moving_the_optimum_with_the_results_changes_no_verdict(word):
    assert words(judged(word)) == words(judged(word, shift=-450.0))


def test_maximising_the_negative_changes_no_verdict(word):
    """The repeats are other random ones then, so this holds but for a value at the very end of its interval."""
    assert words(judged(word)) == words(judged(word, -1.0))
