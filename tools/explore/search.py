"""Finds the combination of choices that lies nearest to a family's published values, and keeps what carries over."""

from collections.abc import Iterator
from typing import Any

from optrepro.tools.explore.trials import OTHER_SEED, Choices, Family
from optrepro.workflows.study.declaration import AS_DESCRIBED, AS_FITTED, Point

MODES = TEXT, FREE = ("text", "free")  # the first takes no choice that contradicts the paper


def allowed(point: Point, mode: str) -> list[str]:
    return [choice for choice in point.choices if mode == FREE or choice not in point.contrary]


def neighbours(family: Family, choices: Choices, point: Point, mode: str) -> Iterator[Choices]:
    """With another choice at this point, if that changes any cell."""
    for choice in allowed(point, mode):
        if family.changed(choices, other := {**choices, point.name: choice}, family.judged):
            yield other


def _starts(family: Family, mode: str) -> list[Choices]:
    """The first choice at every searched point; and, since some choices help only together, one other start."""
    if mode in family.scope.starts:
        other = family.plainest | dict(family.scope.starts[mode])
    else:
        other = family.plainest | {point.name: allowed(point, mode)[:2][-1] for point in family.searched}
    return [other | {point.name: point.first for point in family.searched}, other]


def _descend(family: Family, choices: Choices, mode: str, tried: dict[tuple[str, ...], float]) -> tuple[float, Choices]:
    """One point at a time, on the first half of the problems, until no single change helps."""
    keys = family.on(family.fitted)

    def distance(each: Choices) -> float:
        if (name := tuple(each.values())) not in tried:
            tried[name] = family.distance(each, keys)
        return tried[name]

    before = None
    while choices != before:
        before = choices
        for point in family.searched:
            choices = min([choices, *neighbours(family, choices, point, mode)], key=distance)
    return distance(choices), choices


def _worth(family: Family, choices: Choices, point: str) -> dict[str, Any]:
    """What a choice gains over the plainest, and what another seed changes, in its cells of the second half."""
    without = {**choices, point: family.plainest[point]}
    keys = family.changed(choices, without, family.on(family.held_out))
    own = family.distance(choices, keys)
    gain, noise = family.distance(without, keys) - own, abs(family.distance(choices, keys, OTHER_SEED) - own)
    return {
        "point": point,
        "choice": choices[point],
        "cells": len(keys),
        "gain": round(gain, 6),
        "noise": round(noise, 6),
    }


def _prune(family: Family, choices: Choices) -> tuple[Choices, list[dict[str, Any]]]:
    """Drop the least useful choice while there is one that gains no more than another seed does."""
    dropped: list[dict[str, Any]] = []
    searched = [point.name for point in family.searched]
    while True:
        worths = [_worth(family, choices, point) for point in family.departures(choices) if point in searched]
        least = min(worths, key=lambda each: each["gain"] - each["noise"], default=None)
        if least is None or least["gain"] > least["noise"]:
            return choices, [each | {"kept": each in worths} for each in (*worths, *dropped)]
        dropped.append(least)
        choices = {**choices, least["point"]: family.plainest[least["point"]]}


def scores(family: Family, choices: Choices) -> dict[str, Any]:
    held_out = family.on(family.held_out)
    return {
        "choices": family.departures(choices),
        "fitted": family.distance(choices, family.on(family.fitted)),
        "held_out": family.distance(choices, held_out),
        "other_seed": family.distance(choices, held_out, OTHER_SEED),
    }


def _never_solved(family: Family, tried: list[Choices]) -> dict[str, list[int]]:
    """The fitted cells in which no run of any combination succeeded, with the number of settings and of runs."""
    found = {}
    for key in family.on(family.fitted):
        distinct = {family.cell(key, each).setup.text(): each for each in tried}
        samples = [family.samples(each)(*key) for each in distinct.values()]
        if family.cell(key, family.plainest).setup.success is not None and not any(each.successes for each in samples):
            found["/".join(key)] = [len(samples), sum(map(len, samples))]
    return found


def fit(family: Family, mode: str) -> dict[str, Any]:
    if family.scope.settled:
        reading = family.study.versions[AS_DESCRIBED if mode == TEXT else AS_FITTED]
        own = family.study.choices(reading, family=family.name)
        return scores(family, own) | {"tried": 0, "worths": [], "never": {}}
    tried: dict[tuple[str, ...], float] = {}
    _, nearest = min(
        (_descend(family, each, mode, tried) for each in _starts(family, mode)), key=lambda found: found[0]
    )
    choices, worths = _prune(family, nearest)
    combinations: list[Choices] = [dict(zip(family.plainest, each, strict=True)) for each in tried]
    return scores(family, choices) | {
        "tried": len(tried),
        "worths": worths,
        "never": _never_solved(family, combinations),
    }
