"""A quick part of `python -m audit calibration` and `coverage`, on a seed of its own."""

import numpy as np

from audit import competition, coverage
from audit.calibration import Design, trials
from audit.laws import LAWS
from optrepro.workflows.verdicts.record import FAILING

SEED = "test"


def test_honest_tables_seldom_fail_and_an_error_of_their_resolution_is_noticed():
    sizes = [("mean (sd)", 100, 25), ("mean alone", 100, 10), ("mean (sd)", 30, 51)]
    designs = [Design(law, *each, cells=8) for law in LAWS if "real" not in law for each in sizes]
    found = trials(designs, 1, SEED)
    assert sum(each.table.word in FAILING for each in found) <= 1
    assert np.mean([each.false_alarms for each in found]) <= 0.02
    noticed = [each.noticed for each in found if each.noticed is not None]
    assert len(noticed) >= 0.8 * len(found) and np.mean(noticed) >= 0.85


def test_the_audit_of_real_runs_reads_a_file_and_tells_its_kinds_of_table_apart(tmp_path):
    rng, lines = np.random.default_rng(0), ["dimension,algorithm,problem,value"]
    for name, mean in (("A", 10), ("B", 30)):
        lines += [f"10,{name},F{k},{run}" for k in range(4) for run in rng.normal(mean, 1, 51)]
    (tmp_path / "runs.csv").write_text("\n".join(lines), encoding="utf-8")
    found = competition.outcomes(competition.read(tmp_path / "runs.csv")["10"], "A", SEED, 1)
    assert all(each.fails == (each.kind != "honest") for each in found if each.kind != "moved")
    assert [each.names_them for each in found if each.altered] == [True, True]
    assert "|honest, with mean (sd)|1|are reproduced|100.0 " in competition.summary(found)


def test_the_intervals_of_claims_hold_where_a_rare_run_lies_far_out():
    laws = ["below 1e-8, but 2% in a local minimum", "Pareto, index 1.2", "log-normal, cut to 0 at 1e-8"]
    found = [coverage.misses(law, 30, number, SEED) for law in laws for number in range(30)]
    misses = {name: sum(each[name] for each in found) for name in found[0]}
    assert max(misses.values()) <= 3, misses  # an interval that holds has more once in 75 times, at the worst
