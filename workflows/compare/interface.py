"""`compare`, from Python."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optrepro.common.validation import InputError, whole
from optrepro.workflows.commands.shared import all_cores
from optrepro.workflows.compare.request import Entrant, Request, entrant_of, request_of
from optrepro.workflows.rules.launch import snakemake
from optrepro.workflows.runs.collection import StoredRuns
from optrepro.workflows.runs.record import Run
from optrepro.workflows.scale import MASTER_SEED

if TYPE_CHECKING:
    from optrepro.workflows.compare.report import Comparison


def run_here(request: Request, entrant: Entrant) -> dict[str, list[Run]]:
    from optrepro.workflows.runs.execution import run_cell

    return {name: list(run_cell(cell, request.seed, range(cell.runs))) for name, cell in request.cells(entrant).items()}


def run_in_workflow(request: Request, out: Path, cores: int) -> list[dict[str, list[Run]]]:
    if snakemake("compare.smk", "all", out, cores, {"request": request}) != 0:
        raise InputError(
            f"a job died, as shown above. Finished runs are kept in {out / 'results'}; the same command goes on "
            "from there"
        )
    stored = [StoredRuns(request.jobs(entrant), out) for entrant in request.entrants]
    return [
        {name: runs[cell.key] for name, cell in request.cells(entrant).items()}
        for entrant, runs in zip(request.entrants, stored, strict=True)
    ]


def compare(
    optimiser: Callable[..., Any] | str,
    paper: str,
    *,
    name: str | None = None,
    problems: Sequence[str] | None = None,
    runs: int | None = None,
    seed: int = MASTER_SEED,
    out: str | Path = ".",
    cores: int | None = None,
) -> "Comparison":
    """Run `optimiser(fun, bounds, budget, seed)` under a paper's protocol, and write its page under `out`.

    "FILE.py:FUNCTION" runs on all cores, and keeps its runs. A function runs in this process.
    """
    from optrepro.workflows.compare.report import publish

    entrant = entrant_of(optimiser, paper, name, problems)
    request, cores = (
        request_of(paper, [entrant], runs, seed),
        all_cores() if cores is None else whole("cores", cores, 1),
    )
    folder = Path(out, "results", "compare", request.folder)
    folder.parent.mkdir(parents=True, exist_ok=True)  # fail before the runs, not after
    found = run_in_workflow(request, Path(out), cores) if isinstance(optimiser, str) else [run_here(request, entrant)]
    return publish(request, found, folder)
