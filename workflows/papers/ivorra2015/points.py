"""The points that the paper leaves open, and the two readings."""

from optrepro.workflows.declaration import DEFAULT, Point

POINTS = (
    Point(
        "direction",
        "The descent direction",
        {
            "conjugate": "conjugate gradient (Polak-Ribière, restarted when negative)",
            "gradient": "minus the gradient",
        },
        "inferred",
        'Its "SD" solves Rb10 in 5,096 evaluations, which steepest descent cannot.',
    ),
    Point(
        "gradient",
        "Gradients",
        {
            "forward": "forward differences, counted",
            "central": "central differences",
            "uncounted": "not counted",
        },
        "standard",
        "The functions are treated as black boxes.",
    ),
    Point(
        "trials",
        'Evaluations in "10 iterations of a dichotomy"',
        {"20": "20, two for each iteration", "10": "10"},
        "inferred",
        "DE takes 40,026 on Za5 and 40,031 on Za10: one descent step costs N + 21.",
    ),
    Point(
        "first_step",
        "Where SD's dichotomy starts",
        {
            "last": "at 1, then at the last step",
            "one": "at 1 each time",
            "first_decrease": "at 1, until a decrease",
        },
        "inferred",
        "From 1, ten halvings cannot reach a step small enough for G-P or Za10, which its SD solves.",
    ),
    Point(
        "target_test",
        "When rule (19) is tested",
        {
            "core_run": "after each run of a core; after each iteration for GA, CRS and DE alone and the last descent",
            "iteration": "after each iteration",
            "evaluation": "at each evaluation",
        },
        "inferred",
        "DMA's counts on the easy problems are one or two runs of its core, of 1,010 evaluations each.",
    ),
    Point(
        "joins",
        "The points that the secant of A_i joins",
        {"ends": "where the inner layer ended", "starts": "where it started"},
        "inferred",
        "SMA1 solves Rosenbrock with 10 descent steps a call, so its progress must add up.",
    ),
    Point(
        "tie",
        "A tie in step 2.1",
        {"redraw": "the outermost of two or more layers draws a new point", "stop": "the layer ends"},
        "inferred",
        "SMA2 and SMA3 never fail on Easom's plateau, where nearly every pair ties.",
    ),
    Point(
        "ball",
        "The discretisation of the heavy ball (9)",
        {
            "euler": "semi-implicit Euler, its time step searched from 1",
            "momentum": "0.1 of the last move is repeated",
        },
        "inferred",
        "The better of the two on HB and HMA together.",
    ),
    Point(
        "ball_start",
        "Where HMA's ball starts",
        {"best": "at the best point so far", "fixed": "at the same random point"},
        "inferred",
        "HMA solves Rosenbrock with 10 steps a call too.",
    ),
    Point(
        "velocities",
        "The range of HMA's first velocity",
        {"width_over_eta": "± the box's width over η", "width": "± the box's width", "box": "the box"},
        "ours",
        "The smallest range in which the ball can coast to any point.",
    ),
    Point(
        "finish",
        "The descent after an evolutionary phase",
        {
            "reserved": "the phase ends by 80% of the budget, and descent goes on to rule (19) or the budget",
            "ten_steps": "10 steps, if any budget is left",
        },
        "inferred",
        "Many cells lie just above 40,000 of 50,000, or 120,000 of 150,000.",
    ),
    Point(
        "inner_polish",
        "The 10 descent steps of GMA, CMA and DMA",
        {"10": "also follow each run of B_1", "0": "come only at the very end"},
        "inferred",
        "GMA solves Hm6 and Sk10 in under 2,000 evaluations, a run or two of B_1.",
    ),
    Point(
        "step_from",
        "Where step 1.2 of B_i starts",
        {"best": "at the best point", "individual": "at the individual, as the formula is printed"},
        "stated",
        "The prose says that the new point lands near the best.",
    ),
    Point(
        "outer_population",
        "B_2's next population",
        {"step": "comes from step 1.2", "anew": "is drawn anew"},
        "stated",
        "Section 3.2.2.",
    ),
    Point(
        "crs_iteration",
        "One iteration of CRS",
        {"n_trials": "N trial points", "one_trial": "one trial point", "one_replacement": "one replacement"},
        "stated",
        '"The number of trial points is set to the size of the problem."',
    ),
    Point(
        "block",
        "The length of DE's crossover block",
        {"binomial": "binomial", "geometric": "geometric"},
        "standard",
        "As in Storn's Matlab code, which the paper links to.",
    ),
    Point(
        "finest_grid",
        "C-GRASP's finest grid, as a share of each side",
        {"1e-5": "1e-5", "1e-4": "1e-4"},
        "inferred",
        "The coarser grid cannot meet rule (19) on Eas or Za10, where the paper has 100%.",
    ),
)

# What the text says, or the plainest choice where it is silent. It does not describe C-GRASP.
AS_WRITTEN = {
    "direction": "gradient",
    "trials": "10",
    "first_step": "one",
    "target_test": "evaluation",
    "joins": "starts",
    "tie": "stop",
    "ball": "momentum",
    "ball_start": "fixed",
    "finish": "ten_steps",
    "inner_polish": "0",
}
READINGS: dict[str, dict[str, str]] = {DEFAULT: {}, "as_written": AS_WRITTEN}
