"""SD, HB and their layered forms, with the parameters of section 4.1.2."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from numpy.random import Generator
from numpy.typing import ArrayLike

from optrepro.algorithms.descent.descend import descent_settings
from optrepro.algorithms.multilayer.point_layers import PointCore, Rules, search
from optrepro.algorithms.multilayer.steps import layer_settings
from optrepro.algorithms.options import forwards_to
from optrepro.algorithms.task import Task
from optrepro.common.validation import known, positive, whole


def _redraw_from(tie: str, depth: int) -> int:
    return max(depth, 2) if known("tie", tie, ("redraw", "stop")) == "redraw" else depth + 1


@forwards_to(descent_settings)
def sd(
    task: Task,
    rng: Generator,
    *,
    x0: ArrayLike | None = None,
    iterations: int = 3000,
    layers: Sequence[int] = (),
    lower_bound: float | None = None,
    layer_step: str | None = None,
    joins: str = "ends",
    tie: str = "redraw",
    **options: Any,
) -> dict[str, Any]:
    """Steepest descent under any number of layers A_i, which search for its starting point."""
    task.require_box()
    stack = layer_settings(task, layers, layer_step, lower_bound)
    start = task.start(x0, rng)
    steps = whole("iterations", iterations, 0)
    core = PointCore(descent_settings(task, **options), steps, start, False, False, task.lower, task.upper)
    rules = Rules(known("joins", joins, ("ends", "starts")) == "ends", _redraw_from(tie, len(layers)))
    search(task.evaluator, rng, core, stack, rules, start)
    return {}


@forwards_to(descent_settings)
def hb(
    task: Task,
    rng: Generator,
    *,
    x0: ArrayLike | None = None,
    iterations: int = 3000,
    eta: float = 0.1,
    scheme: str = "euler",
    velocities: str = "width_over_eta",
    ball_start: str = "best",
    first_step: str = "one",
    layers: Sequence[int] = (),
    lower_bound: float | None = None,
    layer_step: str | None = None,
    tie: str = "redraw",
    **options: Any,
) -> dict[str, Any]:
    """The heavy ball under any number of layers A_i, which search for its first velocity.

    The ball starts at the `best` point so far, or at the `fixed` x0. With `searched`, the layers
    search for the starting point instead, and the ball starts at rest.
    """
    task.require_box()
    stack = layer_settings(task, layers, layer_step, lower_bound)
    eta = positive("eta", eta)
    euler = known("scheme", scheme, ("momentum", "euler")) == "euler"
    descent = descent_settings(task, first_step=first_step, **options)._replace(eta=eta, euler=euler)
    start, width = task.start(x0, rng), task.upper - task.lower
    ranges = {
        "width_over_eta": (-width, width),
        "width": (-eta * width, eta * width),
        "box": (eta * task.lower, eta * task.upper),
    }
    lower, upper = (start + reach for reach in ranges[known("velocities", velocities, ranges)])
    core = PointCore(descent, whole("iterations", iterations, 0), start, True, ball_start == "best", lower, upper)
    if known("ball_start", ball_start, ("best", "fixed", "searched")) == "searched":
        core = core._replace(velocities=False, lower=task.lower, upper=task.upper)
    search(task.evaluator, rng, core, stack, Rules(False, _redraw_from(tie, len(layers))), start)
    return {}


sma1 = partial(sd, iterations=10, layers=(1000,))
sma2 = partial(sd, iterations=10, layers=(10, 1000))
sma3 = partial(sd, iterations=10, layers=(10, 10, 1000))
hma = partial(hb, iterations=10, layers=(10, 1000))
