"""Verdicts in plain words."""

import math

import pytest

from optrepro.workflows.verdicts.record import TableVerdict, Verdict
from optrepro.workflows.verdicts.sentences import plain, ratio_text, statistic_text, table_sentence

TABLE = TableVerdict("paper", "1", "default", 4, 0.5, "reproduced", "", values=8)


def test_numbers_are_plain():
    numbers = (0.0, 3.24e-5, 0.063, 1.54, 9.96, 118.4, -1234.0, 999_000.0, 1e6)
    assert [plain(each) for each in numbers] == ["0", "3.2e-5", "0.063", "1.5", "10", "118", "-1,230", "999,000", "1e6"]
    assert [statistic_text(each) for each in ("sd@1000", "mean_evaluations")] == [
        "deviation after 1,000 evaluations",
        "mean evaluations",
    ]


@pytest.mark.parametrize(
    ("published", "ours", "fields", "text"),
    [
        ("1040", 1.0, {}, "1,000 times higher"),
        ("0.4", 1.0, {}, "2.5 times lower"),
        ("1.02", 1.0, {}, "1.02 against 1"),
        ("0.00e0", 4.5, {}, "0 against 4.5"),
        ("3", 0.0, {}, "3 against 0"),
        ("-3", 1.0, {}, "-3 against 1"),
        ("-440", -449.0, {"origin": -450.0}, "10 times farther from the optimum"),
        ("-449", -440.0, {"origin": -450.0}, "10 times nearer to the optimum"),
        ("-6", -2.0, {}, "3 times farther from 0"),
        ("12", 18.0, {"whole": 30.0}, "20 percentage points lower"),
        ("about 20", 5.0, {}, "3 times higher"),
        ("about 20", 50.0, {}, "2 times lower"),
        ("3", math.nan, {}, "no run gives it"),
    ],
)
def test_a_ratio(published, ours, fields, text):
    assert ratio_text(Verdict("", "", "", "", "", "", published, ours, claimed=[15, 25], **fields)) == text


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        (
            {"resolution": 1.75, "verdict": "inconclusive"},
            "is consistent with your runs, and an error of a factor of 1.75 in all its values at once would have "
            "been noticed",
        ),
        (
            {"resolution": 8.0, "rates": 1, "values": 1},
            "is reproduced: it agrees with your runs, and an error of 8 percentage points in its value would have been "
            "noticed",
        ),
        (
            {"resolution": 30.0, "rates": 4, "verdict": "inconclusive"},
            "is consistent with your runs, and an error of a factor of 30 (with 50 percentage points in the rates) in "
            "all its values at once would have been noticed",
        ),
        (
            {"resolution": math.inf, "verdict": "inconclusive", "outlying": list("ABCDE")},
            "is consistent with your runs, but even a large error could have gone unnoticed; only a rare run would "
            "explain A, B, C and 2 more",
        ),
        ({"resolution": 1.0}, "is reproduced: it agrees with your runs, and both are at the optimum throughout"),
        (
            {"outlying": list("ABC")},
            "is reproduced: it agrees with your runs; only a rare run would explain A, B and C",
        ),
        (
            {"verdict": "not reproduced", "exceptions": ["A"], "chance_misses": ["B"]},
            "agrees with your runs, except on A; it misses on B, as chance could among 8 values",
        ),
        ({"verdict": "close", "reason": "it departs from the rerun"}, "is close: it departs from your runs"),
    ],
)
def test_a_tables_verdict_is_one_sentence(fields, sentence):
    assert table_sentence(TABLE._replace(**fields), "Table 2", "your runs") == f"Table 2 {sentence}."
