"""The tables that a comparison adds to the paper's own."""

import math
from collections.abc import Sequence

import numpy as np

from optrepro.common.arrays import Floats
from optrepro.workflows.compare.contest import Contest
from optrepro.workflows.contrasts.across_problems import Ranking, problems_needed, signed_rank_tests
from optrepro.workflows.contrasts.effect_sizes import effect_interval, mean_effect_interval
from optrepro.workflows.contrasts.pairs import OUTCOMES, Pair
from optrepro.workflows.contrasts.scoring import BASELINE, GUEST, OWN, RECOMMENDED, Algorithm, Rule
from optrepro.workflows.reports.tables.methods import changes_note
from optrepro.workflows.reports.tables.numbers import ABSENT, number
from optrepro.workflows.reports.tables.table import Block, Table
from optrepro.workflows.statistics.intervals import LEVEL

ROLES = {GUEST: "under test", OWN: "the paper's own", RECOMMENDED: "the paper's own, favoured", BASELINE: "baseline"}
INTERVAL = f"{1 - LEVEL:.0%} interval"
EFFECT = "The effect size is the chance that a run of the optimiser beats a run of the other; 0.5 is a draw."
BEST_SETTING = "A method that the paper runs in several settings on a problem counts there with the best of them."


def _role(algorithm: Algorithm) -> str:
    return ROLES[OWN if algorithm.is_in(OWN) else algorithm.role]


def _median(results: Floats, rule: Rule) -> str:
    median = rule.sign * np.median(rule.costs(results))
    return number(float(median), 6) if np.isfinite(median) else ABSENT


def _interval(ends: tuple[float, float]) -> str:
    """Rounded outwards."""
    low, high = (round(100 * end, 9) for end in ends)
    return f"{math.floor(low) / 100:.2f} to {math.ceil(high) / 100:.2f}"


def runs_table(contest: Contest) -> Table:
    headers = ["optimiser", "problem", "runs", "budget", "successes", "median result", "mean evaluations", *OUTCOMES]
    caption = "Better, worse and undecided count the comparisons with the paper's methods."
    groups = [OWN]
    if any(contest.scores(name)[BASELINE].methods for name in contest.guests):
        groups.append(BASELINE)
        headers += [f"baselines: {outcome}" for outcome in OUTCOMES]
        caption = "Better, worse and undecided count the comparisons with the paper's own methods, then its baselines."
    rows = []
    for name, by_problem in contest.guests.items():
        for problem, guest in by_problem.items():
            rule, sample = contest.rules[problem], guest.sample
            successes = ABSENT if rule.setup.success is None else sample.successes
            median = _median(sample.best, rule)
            figures = len(sample), rule.setup.budget, successes, median, f"{sample.evaluations.mean():.0f}"
            scores = contest.scores(name, problem)
            counts = [scores[group].outcomes[outcome] for group in groups for outcome in OUTCOMES]
            rows.append([name, problem, *map(str, [*figures, *counts])])
    notes = ["A run's result is the best feasible value that it evaluated."]
    if any(each.setup.errors for each in contest.rules.values()):
        notes.append("Where the paper reports errors, it is the distance of that value from the optimum.")
    if any(each.has_front for each in contest.rules.values()):
        notes.append("With two objectives, it is the share of the true front's hypervolume that its points cover.")
    if named := [f"{problem} is {title}" for problem, title in contest.titles.items() if problem != title]:
        notes.append(f"The problems: {'; '.join(named)}.")
    return Table.of("the runs, problem by problem", headers, rows, caption=caption, note=" ".join(notes), keys=2)


def tests_table(title: str, opponent: str, pairs: Sequence[Pair]) -> Table:
    headers = [
        "optimiser",
        "problem",
        opponent,
        "its mean evaluations",
        "effect size",
        INTERVAL,
        "p",
        "the optimiser is",
    ]
    headers.append("values taken after")
    with_roles = any(each.opponent.algorithm.role not in (OWN, GUEST) for each in pairs)
    if with_roles:
        headers.append("the method's role")
    rows = []
    for each in pairs:
        effect = f"{each.wins:.2f}", _interval(effect_interval(*each.scores)), number(each.p, 2), each.outcome
        spent = f"{each.opponent.sample.evaluations.mean():.0f}"
        rows.append([each.guest.label, each.problem, each.opponent.label, spent, *effect, str(each.within)])
        if with_roles:
            rows[-1].append(ROLES[each.opponent.algorithm.role])
    return Table.of(
        title,
        headers,
        rows,
        caption=EFFECT,
        note=f"p is from the Mann-Whitney test, with Holm's correction for the number of rows, and decides if it is "
        f"below {LEVEL}. The intervals are not corrected, so one may exclude 0.5 in an undecided row. Values are taken "
        "after the optimiser's budget of evaluations. Against a method that spends more, they are taken at the last "
        "count within that budget at which both sides' values are stored.",
        keys=3,
    )


def _friedman(ranking: Ranking) -> str:
    if ranking.p is None:
        return "too few optimisers for Friedman's test"
    return f"Friedman's test gives p = {number(ranking.p, 2)}"


def ranks_table(contest: Contest) -> Table | None:
    if not contest.rankings:
        return None
    blocks = []
    for ranking in contest.rankings:
        rows = [[each.shown, _role(each), f"{rank:.2f}"] for each, rank in ranking.mean_ranks.items()]
        title = f"On {'; '.join(contest.names_of(ranking.problems))} ({_friedman(ranking)})"
        blocks.append(Block(["optimiser", "role", "mean rank"], rows, title))
    return Table(
        "mean ranks across the problems",
        blocks,
        caption="Rank 1 is the best. Only methods that ran on all of these problems are ranked.",
        note="Where runs stop at a success, optimisers rank by their expected running time, and those that never "
        "succeed come after them, by their median result. Elsewhere they rank by their median result within the "
        f"budget. {BEST_SETTING} Friedman's test asks whether the optimisers differ at all, not which is better. "
        "Its p-value is from permutations of the ranks: all of them or, if there are more, 9,999.",
    )


def signed_ranks_table(contest: Contest) -> Table | None:
    tests = signed_rank_tests(contest.pairs)
    if not tests:
        return None
    rows = []
    for each in sorted(tests, key=lambda test: (list(contest.guests).index(test.guest), not test.method.is_in(OWN))):
        effect = (
            f"{each.effects.mean():.2f}",
            _interval(mean_effect_interval(each.effects)),
            number(each.p, 2),
            each.outcome,
        )
        rows.append([each.guest, each.method.shown, _role(each.method), str(each.effects.size), *effect])
    note = (
        "p is from Wilcoxon's signed-rank test of the problems' effect sizes against 0.5, with Holm's correction for "
        f"the number of rows, and decides if it is below {LEVEL}. The intervals are not corrected. {BEST_SETTING}"
    )
    needed = problems_needed(len(tests))
    if all(each.effects.size < needed for each in tests):
        note += f" With fewer than {needed} problems these tests can decide nothing."
    headers = ["optimiser", "the paper's method", "its role", "problems", "mean effect size", INTERVAL, "p"]
    title = "each of the paper's methods, across the problems"
    return Table.of(title, [*headers, "the optimiser is"], rows, caption=EFFECT, note=note, keys=2)


def running_times_table(contest: Contest) -> Table | None:
    runtimes = contest.runtimes(contest.request.problems, contest.guests)
    if not runtimes:
        return None
    algorithms = list(dict.fromkeys(each for own in runtimes.values() for each in own))
    rows = []
    for algorithm in sorted(algorithms, key=lambda each: list(ROLES.values()).index(_role(each))):
        times = [_time(own[algorithm].expected) if algorithm in own else ABSENT for own in runtimes.values()]
        rows.append([algorithm.shown, _role(algorithm), *times])
    return Table.of(
        "expected running time to the paper's target",
        ["optimiser", "role", *contest.names_of(runtimes)],
        rows,
        caption="The evaluations of all runs, each up to the target or its end, divided by the number of runs that "
        "reached the target.",
        note=f"inf: no run reached it within the budget. A dash: not compared on that problem. {BEST_SETTING}",
    )


def _time(evaluations: float) -> str:
    return "inf" if math.isinf(evaluations) else f"{evaluations:.0f}"


def counts_table(contest: Contest) -> Table:
    """The outcomes of each guest against each group of the paper's methods."""
    groups = {
        OWN: "the paper's own methods" if contest.study.proposed else "the paper's methods",
        RECOMMENDED: "of those, the ones that it favours",
        BASELINE: "its baselines",
    }
    rows = []
    for name in contest.guests:
        scores = contest.scores(name)
        for group, (methods, outcomes) in scores.items():
            if methods and not (group == RECOMMENDED and methods == scores[OWN].methods):
                rows.append([name, groups[group], str(outcomes.total()), *(str(outcomes[each]) for each in OUTCOMES)])
    headers = ["library", "against", "comparisons", "the library is better", "it is worse", "undecided"]
    return Table.of(f"today's libraries against {contest.study.short}, {contest.version}", headers, rows, keys=2)


def _with_footnote(contest: Contest, table: Table | None) -> Table | None:
    """It names the changes in those of the paper's methods that the table shows. They carry their marks already."""
    if table is None:
        return None
    entries = set(table.entries)
    shown = {
        each.algorithm.name
        for opponents in contest.reference.opponents.values()
        for each in opponents
        if each.label in entries or each.algorithm.shown in entries
    }
    changed = [method for name, method in contest.reference.methods.items() if name in shown and method.changes]
    return table._replace(changed=[each.name for each in changed], changes=changes_note(changed))


def summaries(contest: Contest) -> dict[str, Table | None]:
    """By name; None for one that these problems do not allow."""
    makers = {"runs": runs_table, "ranks": ranks_table, "signed_ranks": signed_ranks_table, "ert": running_times_table}
    return {name: _with_footnote(contest, make(contest)) for name, make in makers.items()}


def all_tests(contest: Contest) -> dict[str, Table | None]:
    between = tests_table("the optimisers under test against each other", "the other", contest.among_guests)
    with_paper = tests_table("every comparison with the paper's methods", "the paper's method", contest.pairs)
    return {"between": between if contest.among_guests else None, "tests": _with_footnote(contest, with_paper)}
