"""The parameters of appendix B, which are both flags and keys of a file."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from optrepro.common.validation import InputError, known
from optrepro.problems.catalogue import MOST_VARIABLES

from ..study import FUNCTIONS, GENERATIONS, MU, STUDY
from .limits import MOST_EXECUTIONS, MOST_GENERATIONS, MOST_INDIVIDUALS
from .numerals import read_count, read_real

# The report's words, and the method's.
MUTATIONS = {"onestep": "onestep", "multistep": "nstep", "correlated": "correlated"}
SELECTIONS = {"replacement": "comma", "competition": STUDY.choices()["plus"]}


class Option(NamedTuple):
    read: Callable[[str, str], Any]  # from the name and the text
    help: str
    default: int | None = None


class Given(NamedTuple):
    value: Any
    place: str  # for messages: a file and line, the command line, or the default


def _word(name: str, text: str, valid: Iterable[str]) -> str:
    return known(name, text.lower(), valid)


_rate = partial(read_real, least=0, most=100)
_individuals = partial(read_count, most=MOST_INDIVIDUALS)

OPTIONS = {
    "epsilon": Option(partial(read_real, least=0, most=float("inf")), "the least standard deviation"),
    "test_function": Option(partial(_word, valid=FUNCTIONS), "sphere, dejong or schwefel"),
    "search_space": Option(partial(read_real, least=1e-12, most=1e12), "x: each variable lies in [-x, x]"),
    "dimension": Option(partial(read_count, most=MOST_VARIABLES), "for sphere and schwefel"),
    "mutation": Option(partial(_word, valid=MUTATIONS), "onestep, multistep (n-step) or correlated"),
    "tau": Option(_rate, "tau, the learning rate of each sigma"),
    "tau_p": Option(_rate, "tau', the common learning rate, for multistep and correlated"),
    "selection": Option(partial(_word, valid=SELECTIONS), "replacement (mu, lambda) or competition (mu + lambda)"),
    "mu": Option(_individuals, "individuals in the population", MU),
    "lambda": Option(_individuals, "children in each generation", 200),
    "generations": Option(partial(read_count, most=MOST_GENERATIONS), "of each execution", GENERATIONS),
    "executions": Option(partial(read_count, most=MOST_EXECUTIONS), "independent executions", 10),
}


def read_entries(entries: Iterable[tuple[str, str, str]]) -> dict[str, Given]:
    """The values of (place, key, text) entries, all from one file or all from the command line."""
    given: dict[str, Given] = {}
    for place, key, text in entries:
        try:
            name = known("key", key.lower(), OPTIONS)
            if name in given:
                first = given[name].place
                raise InputError(f"{name} is given twice" + ("" if first == place else f"; first in {first}"))
            if not text:
                raise InputError(f"{name} has no value")
            given[name] = Given(OPTIONS[name].read(name, text), place)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return given
