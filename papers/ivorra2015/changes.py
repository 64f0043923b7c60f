"""How an export words each way in which a method departs from the paper. Each clause follows "In SD and GA, ..."."""

CHANGES = {
    ("direction", "conjugate"): "descents use conjugate gradients",
    ("gradient", "uncounted"): "gradients are not counted as evaluations",
    ("first_step", "last"): "a line search starts from the last step length, not from 1",
    ("target_test", "core_run"): "any layers test the stopping rule only between runs of their core",
    ("joins", "ends"): "a layer's secant step uses the points where descents end, not where they start",
    ("tie", "redraw"): "two equal values make the outer layer draw a new point, not end",
    ("ball_start", "best"): "the heavy ball starts from the best point so far, not from a fixed one",
    ("leaves", "final"): "the evolutionary phase does not end at its tolerance of 0.01",
    ("de_leaves", "relative"): "the tolerance of the evolutionary phase has no absolute term",
    ("de_leaves", "final"): "the evolutionary phase does not end at its tolerance of 0.01",
    ("finish", "reserved"): "the final descent has at least a fifth of the budget, not 10 steps",
    ("inner_polish", "10"): "10 descent steps also follow each run of the inner layer",
    ("outer_population", "anew"): "the outer layer restarts at random instead of taking a secant step",
    (
        "de_code",
        "textbook",
    ): "mutants are drawn as in Storn and Price's article, not as in the code that the paper links",
    ("block", "geometric"): "the crossover is that of Storn and Price's article, not of the code that the paper links",
}

RECONSTRUCTED = {
    "DTS": "the method is rebuilt from memory of Hedar and Fukushima's article, with unchecked settings",
    "CGR": "the method is rebuilt from Hirsch, Pardalos and Resende's report, without their code",
} | dict.fromkeys(
    ("CRS", "CMA"),
    "Price's controlled random search stands in for the variant of Hendrix et al., which was not available",
)
