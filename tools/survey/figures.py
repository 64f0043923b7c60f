"""The survey's figures."""

from typing import Any

import numpy as np
from scipy import stats

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.workflows.statistics.runtimes import runtime_ecdf
from optrepro.workflows.study.pages import Evidence, Picture, drawing, panels

from .measures import COMMON, FAMILIES, mean_ranks, ranks
from .names import ALGORITHM_NAMES, PROBLEM_NAMES, shown
from .study import ALGORITHMS, BUDGET, FITTED, PROBLEMS, TAKE_A_BOUND


def ecdfs(ev: Evidence) -> Any:
    figure, axes = panels(2, 2, 4, 3, sharex=True, sharey=True)
    marks = trace_marks(BUDGET)
    curves = {}
    for algorithm in ALGORITHMS:
        hits = np.concatenate([run.arrays["hits"] for problem in COMMON for run in ev.runs(problem, algorithm)])
        curves[algorithm] = runtime_ecdf(hits, marks)
    for ax, (family, members) in zip(axes.flat, FAMILIES.items(), strict=True):
        for curve in curves.values():
            ax.plot(marks, curve, color=drawing.GREY, alpha=0.25, linewidth=0.6)
        used = set()
        for algorithm in members:
            colour = drawing.method_colour(ev.study, ALGORITHM_NAMES[algorithm])
            line = "--" if colour in used else "-"  # there are more algorithms than colours
            used.add(colour)
            ax.plot(marks, curves[algorithm], line, color=colour, label=shown(algorithm), linewidth=1.6)
        ax.set(
            title=family[0].upper() + family[1:],
            xscale="log",
            xlabel="evaluations",
            ylabel="targets reached (%)",
            ylim=(0, 100),
        )
        ax.legend(loc="upper left")
        ax.label_outer()
    return figure


def rank_map(ev: Evidence) -> Any:
    figure, ((ax,),) = panels(1, 1, 8, 7.8)
    order = list(mean_ranks(ev))
    shared = np.array(
        [[row.get(each, np.nan) for each in order] for row in (ranks(ev, problem) for problem in PROBLEMS)]
    )
    figure.colorbar(ax.imshow(shared, cmap="viridis_r", aspect="auto"), label="rank (1 is best)", shrink=0.5, aspect=35)
    for (i, j), place in np.ndenumerate(stats.rankdata(shared, "min", axis=1, nan_policy="omit")):
        if np.isnan(place):
            continue
        is_tied = (shared[i] == shared[i, j]).sum() > 1
        text = "=" if is_tied else f"{place:.0f}"
        ax.text(j, i, text, ha="center", va="center", fontsize=7.5, color="black" if shared[i, j] < 12 else "white")
    algorithms = [f"{shown(each)} ‡" if each in TAKE_A_BOUND else shown(each) for each in order]
    problems = [f"{PROBLEM_NAMES[each]} †" if each in FITTED else PROBLEM_NAMES[each] for each in PROBLEMS]
    ax.set_xticks(range(len(order)), algorithms, rotation=90, fontsize=8)
    ax.set_yticks(range(len(PROBLEMS)), problems, fontsize=8)
    ax.set(xlabel="algorithm, by its mean rank", ylabel="problem (number of variables)")
    return figure


PICTURES = [
    Picture(
        "ecdf",
        "Runtime ECDFs",
        "An empirical cumulative distribution (ECDF) of runtimes is the percentage of targets reached after each "
        f"number of evaluations. These are over all runs on the {len(COMMON)} problems that every algorithm can take. "
        "A run that misses a target counts as a miss: unlike COCO's ECDFs, these have no simulated restarts. "
        "The grey lines are the algorithms of the other panels. Methods marked * are not as published.",
        ecdfs,
    ),
    Picture(
        "rank_map",
        "Ranks on each problem",
        "Algorithms are ranked by the mean area under their runtime ECDF. An equals sign is a tie, coloured by "
        "the shared rank, and a white square was not run. Algorithms marked ‡ are told a lower bound on the value. "
        "The defaults of Ivorra's methods were fitted on the problems marked †. Methods marked * are not as published.",
        rank_map,
    ),
]
