"""The paper's side of a comparison: which of its cells a guest meets, what they are called, and their results."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optrepro.algorithms.runtime.outcome import trace_marks
from optrepro.common.validation import InputError
from optrepro.workflows.compare.request import Request
from optrepro.workflows.contrasts.scoring import BASELINE, OWN, RECOMMENDED, Algorithm, Setting
from optrepro.workflows.contrasts.terms import model_of, on_equal_terms, opponents_of
from optrepro.workflows.reports.pages.catalogue import require_reference
from optrepro.workflows.reports.tables.methods import Method, methods_of
from optrepro.workflows.runs.samples import Statistics
from optrepro.workflows.study.cells import Cell, Setup
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.setting_text import value_text
from optrepro.workflows.verdicts.record import Judgement


class Reference(NamedTuple):
    statistics: Statistics
    judgement: Judgement
    opponents: dict[str, list[Setting]]  # by problem
    methods: dict[str, Method]  # those of all the opponents, by the paper's names
    left_out: dict[str, list[str]]  # by method, the problems on which it had other terms than a guest


def problem_title(study: Study, problem: str) -> str:
    """A problem of the protocol, in the paper's words."""
    own = study.terms[problem].problem
    sharing = [name for name, terms in study.terms.items() if terms.problem == own]
    if len(sharing) == 1:
        return study.problem_name(own)
    dimensions = {model_of(study, name).setup.dimension for name in sharing}
    if len(dimensions) < len(sharing):
        return problem
    return f"{study.problem_name(own)}, {model_of(study, problem).setup.dimension} variables"


def role_of(study: Study, method: str) -> str:
    if study.proposed and method not in study.proposed:
        return BASELINE
    return RECOMMENDED if method in study.recommended else OWN


def _has_same_terms(setup: Setup, model: Setup) -> bool:
    """Whether it searched the same box, and stopped at the same target."""
    same_target = setup.success == model.success or not model.stop_at_success
    return same_target and setup.errors == model.errors and np.array_equal(setup.box, model.box)


def _setting(cell: Cell, same_method: Sequence[Cell]) -> str:
    """What tells a cell from the others of its method: the first option that does, its budget, or else its name."""
    for option, value in cell.setup.options.items():
        values = {value_text(each.setup.options.get(option, value)) for each in same_method}
        if len(values) == len(same_method) and np.isscalar(value):
            return f"{option} = {value!s}"
    if len({each.setup.budget for each in same_method}) == len(same_method):
        return f"budget {cell.setup.budget:,}"
    return cell.variant


def _require_fit(study: Study, statistics: Statistics, cell: Cell) -> None:
    sample = statistics.samples.get(cell.key)
    marks = trace_marks(cell.setup.budget)
    if sample is None or (sample.quartiles is not None and sample.quartiles.shape[1] != marks.size):
        typed = study.home.address
        raise InputError(
            f"the stored results of {study.name} do not fit its cell {cell.problem} {cell.variant}: run "
            f"`optrepro reproduce {typed}`, and then `optrepro reference --update {typed}`"
        )


def reference_for(request: Request) -> Reference:
    """The paper's stored results, which must fit its cells."""
    study = request.study
    statistics = Statistics.load(require_reference(study).statistics)
    met: dict[str, list[Cell]] = {problem: [] for problem in request.problems}
    left_out: dict[str, list[str]] = {}
    for problem in request.problems:
        for cell in opponents_of(study, problem):
            if _has_same_terms(cell.setup, model_of(study, problem).setup):
                _require_fit(study, statistics, cell)
                met[problem].append(cell)
            else:
                left_out.setdefault(study.column(cell.problem, cell.variant), []).append(problem)

    methods = methods_of(study, cells=[(cell.problem, cell.variant) for cells in met.values() for cell in cells])
    opponents: dict[str, list[Setting]] = {problem: [] for problem in met}
    for problem, cells in met.items():
        names = [study.column(cell.problem, cell.variant) for cell in cells]
        for cell, name in zip(cells, names, strict=True):
            if name not in methods:  # the guest's terms come from a further experiment of ours
                methods[name] = methods_of(study).get(name) or Method(name)
            same_method = [other for other, its_name in zip(cells, names, strict=True) if its_name == name]
            label = methods[name].shown
            if len(same_method) > 1:
                label += f", {_setting(cell, same_method)}"
            algorithm = Algorithm(name, methods[name].shown, role_of(study, name))
            opponents[problem].append(Setting(algorithm, label, cell.setup, *on_equal_terms(statistics, cell.key)))
    return Reference(statistics, Judgement.load(study.home.reference.verdicts), opponents, methods, left_out)
