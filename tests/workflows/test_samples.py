"""What is kept of a cell's runs."""

import math

import numpy as np
import pytest

from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.samples import Sample, Statistics


def run(best, evaluations=10, success=math.nan, trace=()):
    values = {"best": best, "evaluations": evaluations, "success": success}
    return Run(values, "budget", f"bits of {best}", 0.0, {"trace": np.array(trace, float)})


def test_a_sample_keeps_nine_digits_two_fingerprints_and_the_quartiles_of_the_traces():
    sample = Sample.of([run(k + 1 / 3, 123456789012, trace=[k + 1 / 3, k]) for k in (4, 0, 3, 1, 2)], traced=True)
    document = sample.document()
    assert document["values"]["best"][:2] == [4.33333333, 0.333333333]
    assert document["values"]["evaluations"][0] == 123456789012 and document["values"]["success"] == [None] * 5
    assert document["fingerprints"] == [f"bits of {4 + 1 / 3}", f"bits of {1 / 3}"]
    assert document["quartiles"] == [[1.333333, 1], [2.333333, 2], [3.333333, 3]]
    assert Sample.from_document(document).document() == document
    assert Sample.of([run(1, trace=[1])]).quartiles is None


def test_a_summary_leaves_out_the_runs_without_a_value():
    sample = Sample.of([run(1, 5, 1), run(2, 7, 1), run(6, 9, 0), run(math.nan, 9, 0), run(math.inf, 9, 0)])
    summary = sample.summary()
    assert (summary["runs"], summary["successes"], sample.percent) == (5, 2, 40) and "success" not in summary
    assert summary["best"] == {"min": 1, "median": 2, "mean": 3, "max": 6, "sd": pytest.approx(math.sqrt(7))}
    assert sample.successful_evaluations.tolist() == [5, 7]
    assert sample.measure("evaluations_to_success").tolist() == [5, 7, math.inf, math.inf, math.inf]
    assert np.isnan(sample.measure("successful_evaluations")).tolist() == [False, False, True, True, True]
    alone, pair = (Sample.of([run(k) for k in range(size)]).summary() for size in (1, 2))
    assert (alone["successes"], alone["best"]["sd"], pair["best"]["sd"]) == (None, None, 0.707106781)


def test_the_digest_of_results_follows_the_values_alone():
    def digest(best, seed=1):
        return Statistics("s", seed, False, {}, {"a": Sample({"best": np.array(best)})}).digest

    assert digest([0.0, 1]) == digest([-0.0, 1], seed=2) != digest([0.0, 2])
