"""Changes one choice of the described methods at a time, and sees what that does to the agreement and to the claims."""

import math

from audit.scope import affordable
from optrepro.tools.explore.search import FREE, neighbours
from optrepro.tools.explore.trials import OTHER_SEED, SEED, Choices, Family, scope_of
from optrepro.workflows.parallel import parallel_map
from optrepro.workflows.reports.tables.markdown import escape, grid
from optrepro.workflows.study.loader import PAPERS, load_study
from optrepro.workflows.verdicts.judging import claims_of


def _holding(family: Family, choices: Choices, seed: int) -> dict[str, bool]:
    samples = family.samples(choices, seed)
    own = [claim for claim in claims_of(samples) if set(claim.quantity.cells) <= set(family.keys)]
    return {claim.name: claim.allows(value) for claim in own if math.isfinite(value := claim.quantity.value(samples))}


def section(address: str, name: str) -> str:
    study = load_study(address)
    family = Family(study, name, scope_of(study, name))
    described = study.choices(study.leading, family=name)
    distance, holding = family.distance(described, family.judged), _holding(family, described, SEED)

    def row(label: str, choices: Choices, seed: int = SEED) -> list[str]:
        turned = [
            f"`{claim}`"
            for claim, holds in _holding(family, choices, seed).items()
            if holds != holding.get(claim, holds)
        ]
        return [label, f"{family.distance(choices, family.judged, seed) - distance:+.3f}", ", ".join(turned)]

    rows = [row("*none: another seed*", described, OTHER_SEED)]
    for point in family.searched:
        rows += [row(f"`{point.name}={each[point.name]}`", each) for each in neighbours(family, described, point, FREE)]
    runs = [family.cell(key, described).runs for key in family.judged]
    return "\n\n".join(
        [
            f"## {escape(study.short)}" + (f": {name} problems" if len(study.families) > 1 else ""),
            f"With {min(runs)} to {max(runs)} runs of each method on each problem, the methods "
            f"{study.version_of(study.leading)} lie at a distance of {distance:.3f}.",
            grid(["change", "distance", "claims whose estimate changes sides"], rows, [False, True, False]),
        ]
    )


def measure(cores: int) -> str:
    tasks = [(address, name) for address in PAPERS for name in affordable(load_study(address))]
    return "\n\n".join(parallel_map(section, tasks, cores, "experiments"))
