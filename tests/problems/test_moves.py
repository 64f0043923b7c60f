import numpy as np
import pytest

from optrepro import problems


@pytest.mark.parametrize("n", [16, 32, 33, 34, 35, 64, 65, 66, 67, 131, 261, 1000])
@pytest.mark.parametrize("name", ["rosenbrock", "zakharov", "griewank"])
def test_all_moves_at_once_have_the_bits_of_each_alone(name, n):
    problem, rng = problems.get(name, n), np.random.default_rng(n)
    for reach in (0.01, 2.0, 600.0):  # Griewank's product is near 1, small, and cut short
        x, places = rng.uniform(-reach, reach, (2, n))
        expected = problem(np.where(np.eye(n), places, x))
        problem._compiled.moves(x, places, problem._compiled.data)
        assert places.tolist() == expected.tolist()
