"""A guest against the paper's own methods, problem by problem."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import stats

from optrepro import problems
from optrepro.common.arrays import Floats
from optrepro.workflows.declaration import Cell, Setup, Study
from optrepro.workflows.reports.evidence import Evidence
from optrepro.workflows.reports.table import Table, number
from optrepro.workflows.statistics.comparisons import holm, rank_test
from optrepro.workflows.statistics.samples import Sample

LEVEL = 0.01


class Pair(NamedTuple):
    guest: str
    problem: str
    rival: str
    rival_evaluations: float
    wins: float  # the chance that a run of the guest is the better one
    p: float

    @property
    def outcome(self) -> str:
        return "undecided" if self.p >= LEVEL else "better" if self.wins > 0.5 else "worse"


def problem_of(setup: Setup) -> problems.Problem:
    return problems.get(setup.function, setup.dimension, **setup.parameters)


def rivals(study: Study, name: str) -> list[Cell]:
    """The paper's cells on the same problem, under the same rule for stopping at a success."""
    terms = study.protocol[name]
    model = study.cell(terms.problem, terms.variant).setup
    cells = [study.cell(*key) for key in dict.fromkeys([*study.keys, terms[:2]]) if key[0] == terms.problem]
    return [
        each
        for each in cells
        if (each.setup.dimension, each.setup.stop_at_success) == (model.dimension, model.stop_at_success)
    ]


def places(setup: Setup, first: Sample, second: Sample) -> tuple[Floats, Floats]:
    """A score for each run; lower is better. Where runs stop at a success, those rank first, the quickest first."""
    best, evaluations, success = (
        np.r_[first.values[name], second.values[name]] for name in ("best", "evaluations", "success")
    )
    problem = problem_of(setup)
    sign = -1 if problem.sense == "max" or problem.objectives > 1 else 1
    scores = stats.rankdata(np.nan_to_num(sign * best, nan=np.inf))
    if setup.stop_at_success:
        scores = np.where((success == 1) & (evaluations <= setup.budget), evaluations, setup.budget + scores)
    return scores[: len(first)], scores[len(first) :]


def _uncorrected(ev: Evidence, setups: dict[str, Setup]) -> Iterator[Pair]:
    for guest in ev.guests:
        for name, sample in guest.samples.items():
            for rival in rivals(ev.study, name):
                theirs = ev.sample(rival.problem, rival.variant)
                contrast = rank_test(*places(setups[name], sample, theirs))
                yield Pair(
                    guest.name,
                    name,
                    rival.variant,
                    theirs.evaluations.mean(),
                    1 - contrast.larger,
                    contrast.p,
                )


def pairs(ev: Evidence, setups: dict[str, Setup]) -> list[Pair]:
    found = list(_uncorrected(ev, setups))
    return [each._replace(p=p) for each, p in zip(found, holm([each.p for each in found]), strict=True)]


def pairs_table(found: list[Pair], ev: Evidence) -> Table:
    return Table.of(
        "Pairwise tests",
        "The effect size is the chance that a run of the optimiser beats a run of the paper's method (Vargha and "
        "Delaney's A; 0.5 is a draw). Where runs stop at a success, the quicker success wins, then the better "
        "value; elsewhere the better value or hypervolume. p is Mann and Whitney's, with Holm's correction for "
        f"{len(found)} tests; below {LEVEL} it decides. The paper's methods keep their own budgets. Ivorra's test "
        "for success only after an iteration or a run of their core, while the optimiser is stopped at its first "
        "hit: that favours it on the easy problems.",
        [
            "optimiser",
            "problem",
            "the paper's method",
            "its mean evaluations",
            "effect size",
            "p",
            "the optimiser is",
        ],
        [
            [*each[:3], f"{each.rival_evaluations:.0f}", f"{each.wins:.2f}", number(each.p, 2), each.outcome]
            for each in found
        ],
    )
