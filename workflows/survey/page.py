"""The page of the survey."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from optrepro.algorithms.outcome import trace_marks
from optrepro.workflows.reports.drawing import COLOURS, GREY, panels
from optrepro.workflows.reports.evidence import Evidence, Page, Picture
from optrepro.workflows.reports.table import ABSENT, Block, Table, number, with_interval
from optrepro.workflows.reports.wording import listed
from optrepro.workflows.statistics import intervals
from optrepro.workflows.survey.declaration import ALGORITHMS, BUDGET, LADDER, PROBLEMS, left_out
from optrepro.workflows.survey.measures import COMMON, areas, expected_running_time, mean_ranks, ranks

FAMILIES = {
    "evolution strategies": [each for each, (method, _) in ALGORITHMS.items() if method in ("cmaes", "es")],
    "descent": ["sd", "hb", "sma1", "sma2", "sma3", "hma"],
    "real-coded populations": ["ga", "crs", "de", "gma", "crs_multilayer", "dma"],
}
FAMILIES["direct search and binary GAs"] = [
    each for each in ALGORITHMS if not any(each in known for known in FAMILIES.values())
]


def findings(ev: Evidence) -> list[str]:
    order = mean_ranks(ev)
    leaders = [f"`{name}` ({rank:.1f})" for name, rank in list(order.items())[:3]]
    winners = {min(row, key=row.__getitem__) for row in (ranks(ev, problem) for problem in PROBLEMS)}
    return [
        f"Of {len(ALGORITHMS)} algorithms, the best mean ranks over the {len(COMMON)} problems that all can take go "
        f"to {listed(leaders)}. {len(winners)} different algorithms come first on some problem.",
        f"Each run has {BUDGET:,} evaluations, and {len(LADDER)} targets from 1e2 to 1e-8 away from the optimum "
        "(for Keane, the best value known). Methods have their defaults in `minimize`, not a paper's settings for "
        "that problem, and those that need a lower bound get Ivorra's. A method that ends early is not restarted. "
        "Ivorra's population methods end with a descent, which is the late jump in their curves.",
        "The ranks describe this set, and no more. Half of its problems are those to which the defaults of "
        "Ivorra's methods were fitted. Many optima lie at the centre of the box or on a round grid point, which "
        "favours methods that average points or search a grid.",
    ]


def overall(ev: Evidence) -> Table:
    rows = []
    for algorithm, rank in mean_ranks(ev).items():
        area = intervals.of_means(
            lambda *means: sum(means) / len(means), [areas(ev, each)[algorithm] for each in COMMON]
        )
        solved = [
            sum(expected_running_time(ev.sample(each, algorithm), gap) < np.inf for each in COMMON)
            for gap in (1e-2, 1e-8)
        ]
        method, options = ALGORITHMS[algorithm]
        call = ", ".join([method, *(f"{name}={value}" for name, value in options.items())])
        rows.append([algorithm, call, f"{rank:.1f}", with_interval(area), *map(str, solved)])
    return Table.of(
        "Ranks",
        f"Over the {len(COMMON)} common problems. On each, algorithms are ranked by the mean area under the ECDF: 1 "
        "if every target is hit at once, 0 if none is. Brackets hold its 99% interval. A problem counts as solved "
        "if any run reaches the target.",
        ["algorithm", "in minimize", "mean rank", "area", "solved to 1e-2", "solved to 1e-8"],
        rows,
    )


def running_times(gap: float, ev: Evidence) -> Table:
    def entry(problem: str, algorithm: str) -> str:
        return (
            ABSENT
            if left_out(problem, algorithm)
            else number(expected_running_time(ev.sample(problem, algorithm), gap))
        )

    names = [name for family in FAMILIES.values() for name in family]
    halves = names[: len(names) // 2 + 1], names[len(names) // 2 + 1 :]
    return Table(
        f"Expected running time to within {gap:.0e}".replace("e-0", "e-"),
        "The evaluations of all runs, up to the target or their end, for each run that reached it. inf: none did. "
        "A dash: left out.",
        [
            Block(
                ["problem", *half],
                [[problem, *(entry(problem, each) for each in half)] for problem in PROBLEMS],
            )
            for half in halves
        ],
    )


def omitted(ev: Evidence) -> Table:
    rows = []
    for problem in PROBLEMS:
        reasons = {algorithm: reason for algorithm in ALGORITHMS if (reason := left_out(problem, algorithm))}
        rows += [
            [problem, ", ".join(a for a in reasons if reasons[a] == reason), reason]
            for reason in dict.fromkeys(reasons.values())
        ]
    return Table.of(
        "The pairs left out",
        "NSGA, the problems of two objectives and those of more than 50 variables are outside the survey.",
        ["problem", "algorithms", "reason"],
        rows,
    )


def ecdfs(ev: Evidence) -> Figure:
    figure, axes = panels(2, 2, 5, 3.4, sharex=True, sharey=True)
    marks, curves = trace_marks(BUDGET), {}
    for algorithm in ALGORITHMS:
        hits = np.concatenate([run.arrays["hits"] for problem in COMMON for run in ev.runs(problem, algorithm)])
        curves[algorithm] = 100 * np.searchsorted(np.sort(hits), marks, side="right") / hits.size
    for ax, (family, members) in zip(axes.flat, FAMILIES.items(), strict=True):
        for curve in curves.values():
            ax.plot(marks, curve, color=GREY, alpha=0.25, linewidth=0.6)
        for algorithm, colour in zip(members, COLOURS, strict=False):
            ax.plot(marks, curves[algorithm], color=colour, label=algorithm, linewidth=1.6)
        ax.set(title=family, xscale="log", xlabel="evaluations", ylabel="targets reached (%)", ylim=(0, 100))
        ax.legend(loc="upper left")
    return figure


def rank_map(ev: Evidence) -> Figure:
    figure, ((ax,),) = panels(1, 1, 9, 8)
    order = list(mean_ranks(ev))
    grid = np.array([[row.get(each, np.nan) for each in order] for row in (ranks(ev, problem) for problem in PROBLEMS)])
    figure.colorbar(ax.imshow(grid, cmap="viridis_r", aspect="auto"), label="rank (1 is best)", shrink=0.6)
    for (i, j), rank in np.ndenumerate(grid):
        ax.text(
            j,
            i,
            number(rank, 1),
            ha="center",
            va="center",
            fontsize=7,
            color="black" if rank < 12 else "white",
        )
    ax.set_xticks(range(len(order)), order, rotation=90)
    ax.set_yticks(range(len(PROBLEMS)), PROBLEMS)
    ax.set(xlabel="algorithm", ylabel="problem")
    return figure


PAGE = Page(
    findings,
    tables={},
    further={
        "ranks": overall,
        "ert_coarse": partial(running_times, 1e-2),
        "ert_fine": partial(running_times, 1e-8),
        "left_out": omitted,
    },
    pictures=[
        Picture(
            "ecdf",
            "Runtime ECDFs",
            "The share of all pairs of run and target reached, over the common problems. Grey: the other algorithms.",
            ecdfs,
        ),
        Picture("rank_map", "Ranks on each problem", "By the mean area under the ECDF. White: left out.", rank_map),
    ],
)
