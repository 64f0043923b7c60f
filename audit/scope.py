"""Which experiments the audits can afford to repeat."""

from optrepro.workflows.study.cells import DEFAULT, Key
from optrepro.workflows.study.declaration import Study

MOST_SECONDS = 500  # for one repeat of the paper's experiment


def affordable(study: Study) -> dict[str, list[Key]]:
    """The cells of each such family."""
    return {
        name: keys
        for name, keys in study.families.items()
        if (study.paper_runs or 1) * sum(study.index[*key, DEFAULT].seconds for key in keys) <= MOST_SECONDS
    }
