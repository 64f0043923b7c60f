"""The choices behind the methods, each with the one that keeps closest to the text first, and the two readings."""

from optrepro.workflows.study import DEFAULT, Point

WRITTEN = "as_written"

POINTS = (
    Point(
        "direction",
        "The descent direction",
        {"gradient": "minus the gradient", "conjugate": "conjugate gradients (Polak-Ribière, restarted when negative)"},
        "stated",
        "Section 3.1 takes the gradient as the direction.",
        contrary=("conjugate",),
    ),
    Point(
        "gradient",
        "Gradients",
        {"forward": "forward differences, counted", "central": "central differences", "uncounted": "not counted"},
        "standard",
        "The functions are treated as black boxes.",
    ),
    Point(
        "scaling",
        "The move that a descent step of 1 makes",
        {"none": "the direction as it is", "unit": "a length of 1", "box": "the length of the box's diagonal"},
        "stated",
        "Section 3.1 has the gradient itself as the direction, and section 4.1.2 a first step of 1.",
        contrary=("unit", "box"),
    ),
    Point(
        "trials",
        'The evaluations in "10 iterations of a dichotomy"',
        {"10": "10", "20": "20, two for each iteration"},
        "standard",
        "Not given. DE takes 40,026 on Za5 and 40,031 on Za10, as it would if one descent step cost N + 21.",
    ),
    Point(
        "first_step",
        "Where the dichotomy starts",
        {
            "one": "at 1 each time",
            "last": "at 1, and then at the last step taken",
            "first_decrease": "at 1, and it ends at the first decrease",
        },
        "stated",
        "Section 4.1.2 finds the step by 10 iterations of a dichotomy that starts from 1.",
        contrary=("last", "first_decrease"),
    ),
    Point(
        "smallest_step",
        "The shortest step that the dichotomy tries",
        {"none": "no limit", "ten_halvings": "2^-10"},
        "standard",
        "Not given. Ten halvings from 1 end at 2^-10.",
    ),
    Point(
        "target_test",
        "When rule (19) is tested",
        {
            "iteration": "after each iteration",
            "evaluation": "at each evaluation",
            "core_run": "under the layers, only after each run of the core; otherwise after each iteration",
        },
        "stated",
        "Step 3 of the GA in section 3.2.2 tests it after each generation. The other methods do likewise.",
        contrary=("core_run",),
    ),
    Point(
        "joins",
        "The points that the secant of A_i joins",
        {"starts": "where the inner layer started", "ends": "where it ended"},
        "stated",
        "Step 2.2 of section 3.1.1 joins the initial conditions.",
        contrary=("ends",),
    ),
    Point(
        "tie",
        "A tie in step 2.1",
        {"stop": "the layer ends", "redraw": "the outermost of two or more layers draws a new point"},
        "stated",
        "Step 2.1 of section 3.1.1 goes to the output.",
        contrary=("redraw",),
    ),
    Point(
        "ball",
        "The discretisation of the heavy ball (9)",
        {
            "momentum": "a descent step, and 0.1 of the last move again",
            "euler": "semi-implicit Euler, its time step searched from 1",
        },
        "standard",
        "Not given.",
    ),
    Point(
        "ball_start",
        "Where HMA's ball starts",
        {"fixed": "at the same random point each time", "best": "at the best point so far"},
        "stated",
        "Section 3.1.2 holds the starting point fixed.",
        contrary=("best",),
    ),
    Point(
        "velocities",
        "The range of HMA's first velocity",
        {"width_over_eta": "± the box's width over η", "width": "± the box's width", "box": "the box"},
        "ours",
        "The smallest range in which the ball can coast to any point.",
    ),
    Point(
        "leaves",
        "When the evolutionary phase of GA, CRS, GMA, CMA and DMA ends",
        {"rough": "at rule (19) with ε1 = ε2 = 1e-2", "final": "at rule (19) with its final tolerances"},
        "stated",
        "Section 4.1.2 gives that phase the rough tolerances.",
        contrary=("final",),
    ),
    Point(
        "de_leaves",
        "When that of DE ends",
        {
            "rough": "at rule (19) with ε1 = ε2 = 1e-2",
            "relative": "the same without ε2, so only at exactly 0 where that is the minimum",
            "final": "at rule (19) with its final tolerances",
        },
        "stated",
        "Section 4.1.2 again. But DE's means on Za5 and Za10 lie one descent step above 40,000.",
        contrary=("relative", "final"),
    ),
    Point(
        "finish",
        "The descent after an evolutionary phase",
        {
            "kept_ten": "10 steps, for which just enough of the budget is kept back",
            "ten_steps": "10 steps, if any budget is left",
            "reserved_ten": "the phase ends by 80% of the budget, and 10 steps follow",
            "reserved": "the phase ends by 80% of the budget, and the descent goes on to rule (19) or the budget",
        },
        "stated",
        "Section 4.1.2 has 10 steps, and no limit on the phase before them. "
        "But many means lie just above 40,000 of 50,000, or 120,000 of 150,000.",
        contrary=("reserved_ten", "reserved"),
    ),
    Point(
        "inner_polish",
        "The 10 descent steps of GMA, CMA and DMA",
        {"0": "come only at the very end", "10": "also follow each run of B_1"},
        "stated",
        "Section 4.1.2 puts them at the end.",
        contrary=("10",),
    ),
    Point(
        "step_from",
        "Where step 1.2 of B_i starts",
        {"individual": "at the individual, as the formula is printed", "best": "at the best point, as the prose needs"},
        "stated",
        "Section 3.2.2 supports both. Its formula starts at the individual, but the prose below it says that the new "
        "point lands near the best, which takes a start from there.",
    ),
    Point(
        "outer_population",
        "B_2's next population",
        {"step": "comes from step 1.2", "anew": "is drawn anew"},
        "stated",
        "Section 3.2.2.",
        contrary=("anew",),
    ),
    Point(
        "crs_iteration",
        "One iteration of CRS",
        {"n_trials": "N trial points", "one_trial": "one trial point", "one_replacement": "one replacement"},
        "stated",
        "Section 4.1.2 has as many trial points as variables, which may also mean the points of one trial.",
    ),
    Point(
        "success",
        "The tolerance at which a run of GA, CRS, DE, GMA, CMA or DMA counts as a success",
        {
            "final": "that of the last descent, as for the other methods",
            "rough": "that of the evolutionary phase, ε1 = ε2 = 0.01; the runs themselves are the same",
        },
        "stated",
        'Section 4.1.2 tests rule (19) "at the end of the algorithm", after a descent with the final tolerances, and '
        "Table 6 prints 1e-6 where these methods always succeed.",
        contrary=("rough",),
    ),
    Point(
        "de_code",
        "How DE picks the points of a mutant, and treats the box",
        {
            "storn_in_box": "from a shuffled population, as in Storn's MATLAB code, with trials kept in the box",
            "storn": "exactly as in that code, which lets trials leave the box; the descents keep to it",
            "textbook": "three other members at random, as in Storn and Price's article, with trials kept in the box",
        },
        "stated",
        "Section 4.1.2 links Storn's MATLAB code, which ignores bounds, but the problems are box-constrained.",
        contrary=("textbook",),
    ),
    Point(
        "block",
        "The length of DE's crossover block",
        {"binomial": "binomial, as in Storn's MATLAB code", "geometric": "geometric, as in Storn and Price's article"},
        "stated",
        "Section 4.1.2 links that code as the implementation of DE.",
        contrary=("geometric",),
    ),
    Point(
        "grid",
        "C-GRASP's box, grid and stop",
        {
            "stated": "its authors' box and first step for each problem, a grid from the box's corner, and 20 starts",
            "share": "the usual box, a grid from its corner, a first step of a tenth of a side, and unlimited starts",
            "corner": "the usual box, a grid from its corner, a first step of 1 or half a side, and unlimited starts",
            "point": "the same, with the grid through the present point",
        },
        "stated",
        "The paper quotes C-GRASP's results. Hirsch, Pardalos and Resende give its settings in their report of 2006.",
        contrary=("share", "corner", "point"),
    ),
    Point(
        "finest_grid",
        "C-GRASP's finest step",
        {
            "stated": "its authors' for each problem",
            "1e-5": "1e-5",
            "1e-4": "1e-4",
            "1e-3": "1e-3",
            "1e-2": "1e-2",
            "1e-1": "0.1",
            "recalled": "its authors', but 0.1 on Rosenbrock's function",
        },
        "stated",
        "The same report.",
        contrary=("1e-5", "1e-4", "1e-3", "1e-2", "1e-1", "recalled"),
    ),
    Point(
        "dts_settings",
        "The rules and settings of DTS",
        {"recalled": "a reconstruction from memory of Hedar and Fukushima's article, not checked against it"},
        "ours",
        "The paper quotes the results of DTS and does not describe it, and that article was not available. "
        "A difference from its column may well come from the reconstruction.",
    ),
)

# The default is the fitted version, which a search of these points found (see search.py). The described version takes
# the first choice everywhere but at one gap in the text.
READINGS: dict[str, dict[str, str | dict[str, str]]] = {
    DEFAULT: {
        "direction": "conjugate",
        "gradient": {"large": "uncounted"},
        "trials": "20",
        "first_step": {"small": "last"},
        "target_test": {"small": "core_run", "large": "evaluation"},
        "joins": "ends",
        "tie": {"small": "redraw"},
        "ball": {"small": "euler"},
        "ball_start": {"small": "best"},
        "leaves": {"small": "final"},
        "de_leaves": {"small": "relative"},
        "finish": "reserved",
        "inner_polish": {"small": "10"},
        "step_from": "best",
        "outer_population": {"small": "anew"},
        "de_code": {"large": "storn"},
        "block": {"small": "geometric"},
    },
    WRITTEN: {"trials": "20"},
}

# As fitted, the claims that the stored search reverses. As described, those whose estimate changes sides in
# reports/sensitivity.md under a choice that the text allows.
_TEN_TRIALS = "the answer changes if a line search takes 10 evaluations, not 20"
_VELOCITIES = "the answer changes with another range for the ball's first velocity"
_STEP_FROM_BEST = "the difference is small, and does not survive starting step 1.2 at the best point, as the prose does"
_OUTSIDE_THE_BOX = "the answer changes if DE may leave the box, as in Storn's code"
_FIXED_START = "the answer changes if the ball keeps its starting point, which fits about as well"
_TWO_UNDONE = "the answer changes if two of the fitted changes are undone, which fits about as well"
DECIDED_BY_A_CHOICE = {
    DEFAULT: {
        "HMA_succeeds_more_small": _FIXED_START,
        "HMA_costs_less_small": _FIXED_START,
        "SMA3_always_succeeds": "the answer changes if a tie ends the outer layer, which fits about as well",
        "sma_best_small": _TWO_UNDONE,
        "GMA_costs_less_small": _TWO_UNDONE,
        "GMA_succeeds_alike_small": _TWO_UNDONE,
        "GMA_beats_rivals_small": _TWO_UNDONE,
        "CMA_succeeds_more_small": _TWO_UNDONE,
        "CMA_beats_rivals_small": _TWO_UNDONE,
        "DMA_succeeds_more_small": _TWO_UNDONE,
    },
    WRITTEN: {
        "SMA1_succeeds_more_small": _TEN_TRIALS,
        "SMA1_costs_less_small": _TEN_TRIALS,
        "HMA_succeeds_more_small": _TEN_TRIALS,
        "HMA_costs_less_small": _VELOCITIES,
        "preferred_small": _VELOCITIES,
        "GMA_costs_less_small": _STEP_FROM_BEST,
        "CMA_costs_less_small": "the answer changes if an iteration of CRS is one trial point",
        "CMA_succeeds_alike_small": "the answer changes if no budget is kept back for the last descent",
        "DMA_succeeds_more_small": _STEP_FROM_BEST,
        "DMA_costs_less_small": _OUTSIDE_THE_BOX,
        "DMA_succeeds_alike_small": _OUTSIDE_THE_BOX,
    },
}
