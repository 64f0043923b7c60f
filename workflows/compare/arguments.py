"""Checks what a user asks for, before anything runs or is written."""

import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from optrepro.common.sources import digest
from optrepro.common.validation import InputError, known, positive, real, whole
from optrepro.workflows.compare.guest_source import Source, options_taken
from optrepro.workflows.compare.request import MOST_RUNS, Guest, Request
from optrepro.workflows.compare.worker import describe
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.study.loader import load_paper

LONGEST_TIMEOUT = 1e6  # seconds; the systems' timers have limits


def _listed(thing: Any) -> list[Any]:
    return list(thing) if isinstance(thing, Iterable) and not (isinstance(thing, str) or callable(thing)) else [thing]


def _problems(study: Study, problems: Any) -> list[str]:
    names = list(study.terms) if problems is None else _listed(problems)
    if not names:
        raise InputError("there must be at least one problem")
    return list(dict.fromkeys(known(f"problem of {study.name}", each, study.terms) for each in names))


def _own_name(optimiser: Any) -> str:
    if isinstance(optimiser, Source):
        return optimiser.function
    return str(getattr(getattr(optimiser, "func", optimiser), "__name__", "optimiser"))  # a partial has a func


def _names(optimisers: Sequence[Any], given: Any) -> list[str]:
    if given is None:
        own = [*map(_own_name, optimisers)]
        names = [
            f"{each.module or each.path.stem}.{name}" if isinstance(each, Source) and own.count(name) > 1 else name
            for each, name in zip(optimisers, own, strict=True)
        ]
    else:
        names = _listed(given)
    if len(names) != len(optimisers):
        raise InputError(f"give one name for each optimiser: {len(optimisers)}, not {len(names)}")
    for name in names:
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"an optimiser's name must be a line of text, not {name!r}")
        if names.count(name) > 1:
            raise InputError(f"two optimisers are called {name}; name each by --name, or name=")
    return names


def _text(options: Mapping[str, Any]) -> str:
    """The options of a guest in a file go to another process, and into the name of its runs."""

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic):
            return value.tolist()
        raise TypeError

    try:
        return json.dumps(options, default=plain) + repr(options)
    except (TypeError, ValueError):
        raise InputError(f"the options of an optimiser in a file must be plain data, not {options!r}") from None


def _guest(name: str, optimiser: Any, problems: list[str], offered: Mapping[str, Any], timeout: float | None) -> Guest:
    if not isinstance(optimiser, Source):
        return Guest(name, optimiser, problems, {key: offered[key] for key in options_taken(optimiser, name, offered)})
    taken, surroundings = describe(optimiser, sorted(offered), timeout)
    options = {key: offered[key] for key in taken}
    return Guest(name, optimiser, problems, options, digest(surroundings, _text(options)))


def request_of(
    optimiser: Any, paper: Any, name: Any, problems: Any, runs: Any, seed: Any, options: Any, timeout: Any
) -> Request:
    """Check the arguments of `compare`, and make a request of them."""
    if not isinstance(paper, str | os.PathLike):
        raise InputError(f"the paper is a name or a folder's path, not {paper!r}")
    study = load_paper(str(paper))
    chosen = _problems(study, problems)
    seed = whole("seed", seed, 0, math.inf)
    if runs is not None:
        runs = whole("runs", runs, 1, MOST_RUNS)
    if timeout is not None:
        timeout = None if timeout == math.inf else real("timeout", positive("timeout", timeout), 0, LONGEST_TIMEOUT)
    options = {} if options is None else options
    if not (isinstance(options, Mapping) and all(isinstance(key, str) for key in options)):
        raise InputError(f"options must be a dict of keyword arguments, not {options!r}")
    optimisers = [Source.of(each) if isinstance(each, str) else each for each in _listed(optimiser)]
    if not optimisers:
        raise InputError("there must be at least one optimiser")
    names = _names(optimisers, name)
    guests = [_guest(*each, chosen, options, timeout) for each in zip(names, optimisers, strict=True)]
    for key in options:
        if not any(key in guest.options for guest in guests):
            raise InputError(f"{key!r} is no option of {' or '.join(names)}")
    return Request(study, guests, runs, seed, timeout)
