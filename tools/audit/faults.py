"""A catalogue of realistic faults. Each is one replacement in one source file."""

from typing import NamedTuple


class Fault(NamedTuple):
    file: str
    reach: str  # the methods or problems whose cells it can touch
    tests: str  # the unit tests of that file
    what: str
    old: str
    new: str

    def applied(self, source: str) -> str:
        if source.count(self.old) != 1:
            raise ValueError(f"{self.file} has {self.old!r} {source.count(self.old)} times, not once")
        return source.replace(self.old, self.new)


def _in(file: str, reach: str, tests: str, *changes: tuple[str, str, str]) -> list[Fault]:
    return [Fault(f"{file}.py", reach, f"{tests}.py", *change) for change in changes]


CMAES, ES = ("cmaes", "algorithms/test_cmaes"), ("es", "algorithms/test_es")
LAYERS, BINARY, DIRECT = "algorithms/test_multilayer", "algorithms/test_binary", "algorithms/test_direct"
PROBLEMS = "problems/test_values"

# fmt: off
FAULTS = [
    *_in("algorithms/strategies/cmaes", *CMAES,
        ("CMA-ES: c_mu halved", "min(1 - c_1, 2 * (mu_w", "min(1 - c_1, 1 * (mu_w"),
        ("CMA-ES: today's c_sigma", "(n + mu_w + 3)", "(n + mu_w + 5)"),
        ("CMA-ES: the mask of the step size dropped", "deviation[j], handled[j]", "deviation[j], 0.0"),
        ("CMA-ES: h_sigma left out of the path", "+ h_sigma * math.sqrt(c.c_c", "+ math.sqrt(c.c_c")),
    *_in("algorithms/strategies/integer_mutation", *CMAES,
        ("integer handling: mutations only upwards", "(r if rng.random() < 0.5 else -r)", "r"),
        ("integer handling: the last best not resampled", "= width[k] * jump", "= 0.0 * jump")),
    *_in("algorithms/strategies/es", *ES,
        ("ES: sigmas copied, not averaged", "+ sigma[parents[1], j])", "+ sigma[parents[0], j])"),
        ("ES: no discrete recombination", "second if (coins >> k) & 1 else first", "first")),
    *_in("algorithms/strategies/mutation", *ES,
        ("ES: tau and tau' exchanged", "common + m.tau * rng", "common + m.tau_prime * rng"),
        ("ES: clipping for wrapping", "upper[j], m.wrap)", "upper[j], False)")),
    *_in("algorithms/ranking", "cmaes", "algorithms/test_shared",
        ("selection: off by one, the first candidate skipped",
         "for i in range(costs.size):", "for i in range(1, costs.size):")),
    *_in("algorithms/descent/gradient", "sd", LAYERS,
        ("descent: the gradient not counted", "if kind == UNCOUNTED else", "if kind != CENTRAL else")),
    *_in("algorithms/descent/descend", "sd hb", LAYERS,
        ("descent: the sign of Polak-Ribière's term", "(square - _dot(gradient, last", "(square + _dot(gradient, last"),
        ("heavy ball: no inertia", "share * (eta * velocity[j] + rho", "share * (0 * velocity[j] + rho")),
    *_in("algorithms/descent/dichotomy", "sd", LAYERS,
        ("line search: the step never grows", "return b, 2 * b.step", "return b, 1.01 * b.step")),
    *_in("algorithms/multilayer/steps", "sma1 sma2", LAYERS,
        ("layers: the sign of the secant", "origin[j] - factor", "origin[j] + factor"),
        ("layers: the lower bound ignored", "(second_cost - layers.floor)", "(second_cost - 0.0)")),
    *_in("algorithms/multilayer/point_layers", "sma2 sma3", LAYERS,
        ("A_i: the last point returned, not the best", "if newer_cost < best_cost or m == 0:", "if True:")),
    *_in("algorithms/multilayer/population_layers", "gma dma", LAYERS,
        ("B_i: the population never moves", "elif inner_costs[j] != cost:", "elif inner_costs[j] < cost:")),
    *_in("algorithms/population/ga", "ga gma", LAYERS,
        ("GA: elitism lost", "if elite_cost < costs.min():", "if elite_cost < -np.inf:"),
        ("GA: selection ignores the costs", "total += (best - floor) / (costs[i] - floor)", "total += 1.0")),
    *_in("algorithms/population/de", "de", LAYERS,
        ("DE: the target as base vector", "clip(x[a, j] +", "clip(x[i, j] +"),
        ("DE: the block one too short", "start + n) < length", "start + n) < length - 1")),
    *_in("algorithms/population/crs", "crs", LAYERS,
        ("CRS: no secondary trial", "accepted < s.success_rate * tried", "accepted < 0 * tried")),
    *_in("algorithms/binary/ga", "hybrid_descent binary_ga", BINARY,
        ("binary GA: elitism lost", "if elite_cost < costs.min():", "if elite_cost < -np.inf:"),
        ("binary GA: sharing rewards crowds", "costs[i] / fitness[i] if", "costs[i] * fitness[i] if")),
    *_in("algorithms/binary/operators", "hybrid_descent nsga", BINARY,
        ("binary GA: the tournament's loser wins",
         "fitness[second] < fitness[first]", "fitness[second] > fitness[first]"),
        ("binary GA: p_m doubled", "bits, b.mutation)", "bits, 2 * b.mutation)")),
    *_in("algorithms/binary/climbing", "hybrid_climb", BINARY,
        ("climbing: a variable skipped", "for k in range(x.size):", "for k in range(1, x.size):")),
    *_in("algorithms/binary/hybrid_descent", "hybrid_descent", BINARY,
        ("hybrid: the gradient's sign", "gradient = task.sign * vector", "gradient = -task.sign * vector")),
    *_in("algorithms/binary/nsga", "nsga", BINARY,
        ("NSGA: the elitist front lost", "if ranks[worst] > 0:", "if ranks[worst] < 0:"),
        ("NSGA: no sharing", "= start * counts[k]", "= start")),
    *_in("algorithms/direct/dts", "dts", DIRECT,
        ("DTS: the descent direction uphill",
         "clip(u[j] + length * w.direction[j]", "clip(u[j] - length * w.direction[j]")),
    *_in("algorithms/direct/cgrasp", "cgr", DIRECT,
        ("C-GRASP: the grid quartered, not halved", "h /= 2", "h /= 4")),
    *_in("problems/quadratic", "ellipsoid", PROBLEMS,
        ("ellipsoid: i / n in the exponent", "max(n - 1, 1)", "n")),
    *_in("problems/foxholes", "dejong5 shekel5", PROBLEMS,
        ("De Jong: c_j counted from 0", "(j + 1 + (", "(j + 0 + ("),
        ("Shekel: a wrong width", "[0.1, 0.2, 0.2,", "[0.1, 0.2, 0.3,")),
    *_in("problems/hartmann", "hartmann6", PROBLEMS,
        ("Hartmann: two digits exchanged", "0.1451", "0.1415")),
    *_in("problems/planar", "branin", PROBLEMS,
        ("Branin: 5 for 5.1", "5.1 / (4", "5.0 / (4")),
    *_in("problems/valleys", "zakharov", PROBLEMS,
        ("Zakharov: i counted from 0", "(i + 1) * x[i]", "i * x[i]")),
    *_in("problems/rippled", "griewank schwefel", PROBLEMS,
        ("Schwefel: the constant cut", "return 418.9829 * x.size", "return 418.98 * x.size"),
        ("Griewank: 400 for 4000", "/ 4000", "/ 400")),
    *_in("problems/keane", "keane", PROBLEMS,
        ("Keane: the product's constraint dropped", "max(0.75 - product, 0.0)", "0.0")),
    *_in("problems/two_objectives", "poloni", PROBLEMS,
        ("Poloni: a sign in F_2", "(y + 1) ** 2", "(y - 1) ** 2")),
]

# These change the order of the random draws and nothing else. They must pass.
HARMLESS = [
    *_in("algorithms/population/de", "de", LAYERS,
        ("DE: its three rows in another order", "a, b, c = three_others", "c, a, b = three_others")),
    *_in("algorithms/binary/operators", "hybrid_descent nsga", BINARY,
        ("binary GA: the father drawn first", "mother, father = tournament", "father, mother = tournament")),
]
# fmt: on
