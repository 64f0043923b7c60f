"""A made-up paper, for the tests of the workflow."""

from optrepro.workflows.study import Plan, Point, Setup, Source, Study

POINTS = [Point("mutation", "The mutation", {"nstep": "n-step", "onestep": "one-step"}, "ours", "Not given.")]


def define(problem, variant, choose):
    options = {"mu": 2, "popsize": 10, "mutation": choose("mutation")}
    setup = Setup(problem, 2, "es", budget=200_000, options=options, success=0.5)
    # The cost is overstated, so that the tests get two jobs for each cell.
    return Plan(setup, runs=4, seconds=12.5, detailed=4 if problem == "schwefel" else 0)


STUDY = Study(
    "an example",
    define,
    cells=[("sphere", "es"), ("schwefel", "es")],
    points=POINTS,
    source=Source("Toy 2026", ("Last, First",), "An example", 2026),
    paper_runs=10,
)
