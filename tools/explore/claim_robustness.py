"""Measures a paper's claims under the versions of its methods that lie around the two readings found.

A version is one combination of choices. Only a few of all the combinations are tried, so a claim that holds in every
one of them may still fail in another.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from optrepro.tools.explore.search import FREE, MODES, TEXT, neighbours, scores
from optrepro.tools.explore.trials import OTHER_SEED, Choices, Family
from optrepro.workflows.statistics.intervals import central
from optrepro.workflows.statistics.simulation import Ends
from optrepro.workflows.verdicts.claims import Claim
from optrepro.workflows.verdicts.estimates import estimate
from optrepro.workflows.verdicts.judging import claims_of
from optrepro.workflows.verdicts.quantities import Samples

ABOUT_AS_WELL = 0.1  # a version fits about as well as a reading if its distance is at most this much greater


class Version(NamedTuple):
    choices: Choices
    reading: str  # the mode of the reading that it was made from
    changes: Choices  # from that reading
    distance: float  # over all the family's problems
    values: Mapping[str, float]  # by the claim's name
    confirming: Mapping[str, Samples] = {}  # for some claims, more runs than the search's, which gave their values

    def stored(self, claim: str) -> dict[str, Any]:
        value = float(f"{self.values[claim]:.4g}")
        return {"reading": self.reading, "changes": self.changes, "distance": self.distance, "value": value}


def _claims(family: Family, choices: Choices) -> dict[str, Claim]:
    """Those that rest on this family's cells alone."""
    own = set(family.keys)
    return {claim.name: claim for claim in claims_of(family.samples(choices)) if set(claim.quantity.cells) <= own}


def _combinations(family: Family, readings: Mapping[str, Choices]) -> Iterator[tuple[str, Choices]]:
    """Each reading, each change of one choice in it, each pair of the free one's choices undone, and any named ones."""
    yield from readings.items()
    for mode, reading in readings.items():
        for point in family.searched:
            for other in neighbours(family, reading, point, mode):
                yield mode, other
    departing = [point for point in family.searched if readings[FREE][point.name] != point.first]
    for pair in itertools.combinations(departing, 2):
        yield FREE, {**readings[FREE], **{point.name: point.first for point in pair}}
    for named in family.scope.versions:
        choices = family.plainest | dict(named)
        against_text = any(choices[point.name] in point.contrary for point in family.study.points)
        yield FREE if against_text else TEXT, choices


def versions(family: Family, readings: Mapping[str, Choices]) -> list[Version]:
    """All that are tried, the best fit first."""
    found: dict[tuple[str, ...], Version] = {}
    for mode, choices in _combinations(family, readings):
        if tuple(choices.values()) in found:
            continue
        samples = family.samples(choices)
        values = {name: claim.quantity.value(samples) for name, claim in _claims(family, choices).items()}
        found[tuple(choices.values())] = Version(
            choices,
            mode,
            {point: choice for point, choice in choices.items() if choice != readings[mode][point]},
            family.distance(choices, family.judged),
            {name: value for name, value in values.items() if math.isfinite(value)},
        )
    return sorted(found.values(), key=lambda version: version.distance)


def _confirming_samples(family: Family, choices: Choices) -> Samples:
    """More runs than the search's, on another seed. A cell is run only when it is asked for."""
    runs = family.scope.confirming_runs
    larger = Family(family.study, family.name, family.scope._replace(runs=lambda problem, variant: runs))
    return larger.samples(choices, OTHER_SEED)


def _confirmed(family: Family, version: Version, reading: Choices) -> Version:
    """With more runs for each claim that fails in this version and holds under its reading."""
    samples = _confirming_samples(family, version.choices)
    values = dict(version.values)
    confirming = {}
    for name, claim in _claims(family, version.choices).items():
        fails = name in values and not claim.allows(values[name])
        if fails and claim.allows(claim.quantity.value(family.samples(reading))):
            values[name] = claim.quantity.value(samples)
            confirming[name] = samples
    return version._replace(values=values, confirming=confirming)


def _is_opposite(claim: Claim, holds: bool, low: float, high: float) -> bool:
    """Whether all of this range gives the other answer."""
    if holds:
        return high < claim.range.low or low > claim.range.high
    return claim.allows(low) and claim.allows(high)


def _if_it_reverses(family: Family, version: Version, name: str, holds: bool) -> Version | None:
    """The version, with its confirmed value, if the claim's whole 99% interval gives the other answer.

    Where the scope has confirming runs they decide, and the search's few runs only say when to make them.
    """
    claim = _claims(family, version.choices)[name]
    found = estimate(claim.quantity, version.confirming.get(name) or family.samples(version.choices))
    if family.scope.confirming_runs and name not in version.confirming:
        if found.draws.size and not _is_opposite(claim, holds, *central(Ends(found.draws, found.draws))):
            return None
        found = estimate(claim.quantity, _confirming_samples(family, version.choices))
    value, low, high = found.interval
    return version._replace(values={**version.values, name: value}) if _is_opposite(claim, holds, low, high) else None


def _reversal(family: Family, claim: Claim, mode: str, tried: Sequence[Version]) -> Version | None:
    """The best rival of a reading that clearly gives the opposite answer to the claim.

    Any version that keeps to the text is a rival of the reading that does. The other's must fit about as well as it.
    """
    own = next((version for version in tried if version.reading == mode and not version.changes), None)
    if own is None:  # the two readings are the same
        return None
    holds = claim.allows(own.values[claim.name])
    for version in tried:
        rival = version.reading == mode and (mode == TEXT or version.distance <= own.distance + ABOUT_AS_WELL)
        if rival and claim.allows(version.values[claim.name]) != holds:
            if reversal := _if_it_reverses(family, version, claim.name, holds):
                return reversal
    return None


def _summary(family: Family, claim: Claim, tried: Sequence[Version], worst_fit: float) -> dict[str, Any]:
    fitting = [version for version in tried if version.distance <= worst_fit]
    values = [float(f"{version.values[claim.name]:.4g}") for version in fitting]
    failing = [version for version in fitting if not claim.allows(version.values[claim.name])]
    reversals = {mode: _reversal(family, claim, mode, tried) for mode in MODES}
    return {
        "readings": len(fitting),
        "holds": len(fitting) - len(failing),
        "low": min(values),
        "high": max(values),
        "reversed": {mode: version.stored(claim.name) for mode, version in reversals.items() if version},
    }


def _named(version: Version, claims: Mapping[str, Claim]) -> dict[str, Any]:
    fails = {name: float(f"{value:.4g}") for name, value in version.values.items() if not claims[name].allows(value)}
    return {
        "reading": version.reading,
        "changes": version.changes,
        "distance": version.distance,
        "fails": fails,
        "confirmed": list(version.confirming),
    }


def weigh(family: Family, fits: Mapping[str, Any]) -> dict[str, Any]:
    """All that is reported of a family."""
    readings = {mode: family.plainest | fits[mode]["choices"] for mode in MODES}
    distances = {mode: family.distance(choices, family.judged) for mode, choices in readings.items()}
    worst_fit = max(distances.values())
    claims = _claims(family, family.plainest)
    tried = versions(family, readings) if claims else []
    named = [family.plainest | dict(each) for each in family.scope.versions]
    if family.scope.confirming_runs:
        tried = [_confirmed(family, each, readings[each.reading]) if each.choices in named else each for each in tried]

    summaries = {}
    for name, claim in claims.items():
        measured = [version for version in tried if name in version.values]
        if any(version.distance <= worst_fit for version in measured):
            summaries[name] = _summary(family, claim, measured, worst_fit)

    cells = [family.cell(key, choices) for choices in readings.values() for key in family.judged]
    points = [point for point in family.searched if any(point.name in cell.choices for cell in cells)]
    return {
        "fitted": family.fitted,
        "held_out": family.held_out,
        "runs": [min(cell.runs for cell in cells), max(cell.runs for cell in cells)],
        "note": family.scope.note,
        "points": [point.name for point in points],
        "combinations": math.prod(len(point.choices) for point in points),
        "readings": {"plainest": scores(family, family.plainest), **fits},
        "distances": distances,
        "versions": len(tried),
        "fitting": sum(version.distance <= worst_fit for version in tried),
        "about_as_well": ABOUT_AS_WELL,
        "claims": summaries,
        "confirming_runs": family.scope.confirming_runs,
        "named": [_named(version, claims) for version in tried if version.choices in named],
    }
