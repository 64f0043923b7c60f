"""What `compare` spends on a run beside the optimiser's own work: the time of runs that make one call."""

from contextlib import closing

import pytest

from optrepro.workflows.compare.arguments import request_of
from optrepro.workflows.compare.guest_runs import Runner, is_faulty

RUNS = 2000


def one_call(fun, bounds, budget, seed):
    fun([1.0, 1.0])


@pytest.mark.parametrize("where", ["in this process", "in a worker"])
def test_a_run_of_one_call(benchmark, tmp_path, where):
    (tmp_path / "mine.py").write_text("def one_call(fun, *_):\n    fun([1.0, 1.0])\n", encoding="utf-8")
    optimiser = f"{tmp_path / 'mine.py'}:one_call" if where == "in a worker" else one_call
    request = request_of(optimiser, "ivorra2015", None, ["Bra"], RUNS, 1, None, 600)
    turns = [request.turn("Bra", number) for number in range(RUNS)]
    benchmark.group = "compare"
    benchmark.extra_info.update(contender=where, evaluations=RUNS)
    with closing(Runner(request, request.guests[0])) as runner:
        list(runner.runs(turns[:1]))
        runs = benchmark(lambda: [run for _, run in runner.runs(turns)])
    assert len(runs) == RUNS and not any(map(is_faulty, runs))
