"""Each problem at its optimum, and against the textbook formula, written plainly, away from it."""

import numpy as np
import pytest
from numpy import cos, exp, pi, sin, sqrt
from scipy import optimize

from optrepro import problems
from optrepro.papers.marco1999.solutions import SOLUTIONS


def counted(x):
    return np.arange(1, len(x) + 1)


def dejong5(x):
    a = np.array([np.tile([-32, -16, 0, 16, 32], 5), np.repeat([-32, -16, 0, 16, 32], 5)])
    return 1 / (1 / 500 + (1 / (np.arange(1, 26) + ((x[:, None] - a) ** 6).sum(axis=0))).sum())


def shekel(m):
    columns = [
        [4, 1, 8, 6, 3, 2, 5, 8, 6, 7],
        [4, 1, 8, 6, 7, 9, 5, 1, 2, 3.6],
        [4, 1, 8, 6, 3, 2, 3, 8, 6, 7],
        [4, 1, 8, 6, 7, 9, 3, 1, 2, 3.6],
    ]
    c = np.array([1, 2, 2, 4, 4, 6, 3, 7, 5, 5]) / 10
    return lambda x: -(1 / (((x[:, None] - columns) ** 2).sum(axis=0) + c))[:m].sum()


def hartmann(a, p):
    return lambda x: -np.dot([1, 1.2, 3, 3.2], exp(-(np.array(a) * (x - 1e-4 * np.array(p)) ** 2).sum(axis=1)))


def poloni(variables):
    x, y = (half.sum() for half in np.split(variables, 2))
    a, b = np.array([[0.5, 1], [1.5, 2]]), np.array([[-2, -1.5], [-1, -0.5]])
    gap = a @ sin([1, 2]) + b @ cos([1, 2]) - a @ sin([x, y]) - b @ cos([x, y])
    return [-(1 + gap @ gap), -((x + 3) ** 2) - (y + 1) ** 2]


def goldstein_price(v):
    x, y = v
    return (1 + (x + y + 1) ** 2 * (19 - 14 * x + 3 * x**2 - 14 * y + 6 * x * y + 3 * y**2)) * (
        30 + (2 * x - 3 * y) ** 2 * (18 - 32 * x + 12 * x**2 + 48 * y - 36 * x * y + 27 * y**2)
    )


FORMULAS = {
    "sphere": lambda x: x @ x,
    "ellipsoid": lambda x: np.logspace(0, 6, len(x)) @ x**2,
    "dejong5": dejong5,
    "shekel5": shekel(5),
    "shekel7": shekel(7),
    "shekel10": shekel(10),
    "hartmann3": hartmann(
        [[3, 10, 30], [0.1, 10, 35]] * 2,
        [[3689, 1170, 2673], [4699, 4387, 7470], [1091, 8732, 5547], [381.5, 5743, 8828]],
    ),
    "hartmann6": hartmann(
        [
            [10, 3, 17, 3.5, 1.7, 8],
            [0.05, 10, 17, 0.1, 8, 14],
            [3, 3.5, 1.7, 10, 17, 8],
            [17, 8, 0.05, 10, 0.1, 14],
        ],
        [
            [1312, 1696, 5569, 124, 8283, 5886],
            [2329, 4135, 8307, 3736, 1004, 9991],
            [2348, 1451, 3522, 2883, 3047, 6650],
            [4047, 8828, 8732, 5743, 1091, 381],
        ],
    ),
    "branin": lambda x: (
        (x[1] - 5.1 * x[0] ** 2 / (4 * pi**2) + 5 * x[0] / pi - 6) ** 2 + (10 - 10 / (8 * pi)) * cos(x[0]) + 10
    ),
    "easom": lambda x: -cos(x).prod() * exp(-((x - pi) ** 2).sum()),
    "goldstein_price": goldstein_price,
    "shubert": lambda x: np.prod([sum(j * cos((j + 1) * each + j) for j in range(1, 6)) for each in x]),
    "rosenbrock": optimize.rosen,
    "zakharov": lambda x: x @ x + (0.5 * counted(x) @ x) ** 2 + (0.5 * counted(x) @ x) ** 4,
    "schwefel": lambda x: 418.9829 * len(x) - x @ sin(sqrt(abs(x))),
    "rastrigin": lambda x: 10 * len(x) + (x**2 - 10 * cos(2 * pi * x)).sum(),
    "griewank": lambda x: 1 + x @ x / 4000 - cos(x / sqrt(counted(x))).prod(),
    "keane": lambda x: abs((cos(x) ** 4).sum() - 2 * (cos(x) ** 2).prod()) / sqrt(counted(x) @ x**2),
    "poloni": poloni,
    "quagliarella": lambda x: [np.mean((x - a) ** 2 - 10 * cos(2 * pi * (x - a)) + 10) ** 0.25 for a in (0, 1.5)],
}
LARGE = [(name, n) for name in ("rosenbrock", "zakharov", "griewank", "schwefel") for n in (33, 1000)]


@pytest.mark.parametrize(("name", "n"), [(name, None) for name in problems.NAMES] + LARGE + [("poloni", 16)])
def test_it_is_the_formula(name, n):
    problem, rng = problems.get(name, n), np.random.default_rng(0)
    lower, upper = np.transpose(problem.bounds)
    centre = np.array(problem.solution or lower)
    for share in (1, 1, 0.1, 1e-3, 3e-4) * 4:  # near the optimum too, since some are flat elsewhere
        x = centre + share * (rng.uniform(lower, upper) - centre)
        assert problem(x.tolist()) == pytest.approx(FORMULAS[name](x), rel=1e-10, abs=1e-11)


# As the literature prints them.
OPTIMA = {
    "dejong5": 0.998004,
    "shekel5": -10.1532,
    "shekel7": -10.4029,
    "shekel10": -10.5364,
    "hartmann3": -3.86278,
}
OPTIMA |= {
    "hartmann6": -3.32237,
    "branin": 0.397887,
    "easom": -1,
    "goldstein_price": 3,
    "shubert": -186.7309,
    "schwefel": 0.000255,
}


@pytest.mark.parametrize("name", [name for name in problems.NAMES if name not in ("keane", "poloni", "quagliarella")])
def test_the_optimum_is_where_it_is_said_to_be(name):
    problem = problems.get(name)
    assert problem(problem.solution) == pytest.approx(problem.optimum, abs=1e-11)
    assert problem.optimum == pytest.approx(OPTIMA.get(name, 0), abs=5e-5)
    assert optimize.minimize(problem, problem.solution, method="Nelder-Mead").fun >= problem.optimum - 1e-11


def test_the_ellipsoid_rounds_first_and_then_rotates():
    stairs = [0, 1, 0.25]
    plain, stepped = (problems.get("ellipsoid", 3, rotation=5, granularity=each) for each in (0, stairs))
    assert stepped([0.3, 1.5, -0.6]) == plain([0.3, 2, -0.5]) != problems.get("ellipsoid", 3)([0.3, 2, -0.5])
    basis = np.eye(3)
    hessian = [[(plain(a + b) - plain(a - b)) / 4 for a in basis] for b in basis]
    assert np.linalg.eigvalsh(hessian) == pytest.approx([1, 1e3, 1e6])


def test_rastrigin_takes_an_amplitude_and_has_its_gradient():
    problem, x = problems.get("rastrigin", 3, amplitude=1), np.array([0.5, -1.2, 3.3])
    assert problem(x) == pytest.approx(3 + (x**2 - cos(2 * pi * x)).sum())
    assert problem._compiled.gradient(x, problem._compiled.data) == pytest.approx(
        optimize.approx_fprime(x, problem), abs=1e-5
    )


def test_de_jongs_plateau_slopes_further_out_when_the_constant_comes_last():
    last, first = (problems.get("dejong5", constant_last=each)([1600, 0]) for each in (True, False))
    assert last < first == 500


@pytest.mark.parametrize(("name", "value"), [("keane_n20", 0.796051), ("keane_n50", 0.796390)])
def test_the_printed_keane_points(name, value):
    problem = problems.get("keane", len(SOLUTIONS[name]))
    assert problem(SOLUTIONS[name]) == pytest.approx(value, abs=5e-7)
    assert problem.violation(SOLUTIONS[name]) == 0


def test_keane_at_the_origin_is_finite_and_infeasible():
    keane = problems.get("keane")
    assert (keane([0] * 20), keane.violation([0] * 20), keane.violation([8] * 20)) == (0, 0.75, 10)


def test_polonis_constraints():
    constrained = problems.get("poloni", constrained=True)
    assert [constrained.violation(x) for x in ([2, 2], [0, 0], [2, -2])] == [0, 1, 7]
    assert problems.get("poloni").violation([2, -2]) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: problems.get("rosenbrok"), "nearest: rosenbrock"),
        (lambda: problems.get("branin", 3), "has 2 variables, not 3"),
        (lambda: problems.get("sphere", 0), "at least 1"),
        (lambda: problems.get("poloni", 3), "even number"),
        (lambda: problems.get("rastrigin", amplitud=1), "nearest: amplitude"),
        (lambda: problems.get("ellipsoid", granularity=[1, 2]), "one number or 10 numbers"),
        (lambda: problems.get("sphere", 2)([1, 2, 3]), "takes 2 numbers"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
