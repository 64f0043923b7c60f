"""Between settings and cells. A cell's name decides its random streams."""

from dataclasses import replace
from pathlib import Path

from optrepro.workflows.study import Cell
from optrepro.workflows.study.runs import load_study

from ..study import OTHER_CHOICES, evaluations_per_generation
from .options import MUTATIONS, SELECTIONS
from .settings import Settings

OWN_STUDY = "es"  # of settings that no cell has


def settings_of(cell: Cell) -> Settings:
    options = cell.setup.options
    return Settings(
        cell.problem,
        cell.setup.dimension,
        cell.setup.bounds[1],
        next(word for word, name in MUTATIONS.items() if name == options["mutation"]),
        options["tau"],
        0.0 if options["mutation"] == "onestep" else options["tau_prime"],
        options["epsilon0"],
        next(word for word, name in SELECTIONS.items() if name == options["selection"]),
        options["mu"],
        options["popsize"],
        options["generations"],
    )


def _name(settings: Settings) -> str:
    """To 15 digits, since a declared 0.1 * 0.2 is not quite the 0.02 that a user types."""
    return "_".join(f"{each:.15g}" if isinstance(each, float) else str(each) for each in settings)


def cell_for(settings: Settings) -> Cell:
    """The report's cell with these settings, or a new one that fills the report's gaps in the same way."""
    study = load_study(str(Path(__file__).parents[1]))
    cells = [
        cell
        for cell in (study.cell(*key) for key in study.keys if key[0] == settings.test_function)
        if cell.setup.options["boundary"] == "wrap"  # the program cannot clip
        and not cell.variant.endswith(tuple(OTHER_CHOICES))  # nor does it offer these choices
    ]
    for cell in cells:
        if _name(settings_of(cell)) == _name(settings):
            return cell
    model = cells[0]
    selection = SELECTIONS[settings.selection]
    setup = replace(
        model.setup,
        dimension=settings.dimension,
        bounds=(-settings.search_space, settings.search_space),
        budget=settings.mu + settings.generations * evaluations_per_generation(settings.children, selection),
    ).with_options(
        mu=settings.mu,
        popsize=settings.children,
        generations=settings.generations,
        mutation=MUTATIONS[settings.mutation],
        selection=selection,
        tau=settings.tau,
        tau_prime=settings.tau_p,
        epsilon0=settings.epsilon,
        sigma0=model.setup.options["sigma0"] / model.setup.bounds[1] * settings.search_space,
    )
    return model._replace(study=OWN_STUDY, variant=_name(settings), setup=setup)
