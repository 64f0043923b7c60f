"""Says what each column of the runs is, from its heading."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.record import some
from optrepro.workflows.runs.readers.records import Choices, flag_text

# The usual headings of each role, by `letters`.
HEADINGS = {
    "problem": r"(test|benchmark)?(problem|prob|function|func|fun|fn|benchmark)(name|id|no|number)?|fid",
    "value": r"(final)?(best)?(value|result|error|err|fitness|cost|objective|loss|f|fx|y|fval|fun)(value)?(sofar)?"
    r"|best(sofar)?|fbest|fmin|rawy(best)?|functionvalue|indicatorvalue",
    "algorithm": r"(algorithm|algo|alg|method|variant|optimi[sz]er|solver)(name|id)?",
    "dimension": r"d|n?dims?|dimensions?|dimensionality|nvars?|(n|num|numberof)?variables",
    "objectives": r"nobjs?|(n|num|numberof)?objectives",
    "run": r"(run|trial|seed|rep|repeat|repetition|replicate|instance|execution)(id|no|number)?|iid|idxrep",
    "evaluations": r"(n|num|function)?(evaluations?|evals?|fes?|fevals?)(count)?|nfev|nfc|budget",
    "generation": r"(n|num)?(generations?|gens?)",
    "step": r"(n|num)?(iterations?|iters?|steps?|epochs?)|stopval",
}
# Columns that describe how a run went, and so cannot tell one experiment from another.
OUTCOMES = re.compile(
    r"(wall|clock|cpu|run|elapsed|total|exec|execution|computing|start|end)*"
    r"(time|timestamp|date|datetime|duration|elapsed|seconds|secs?)(s|ms|sec|seconds|start|complete|taken|spent|used)?"
    r"|t|wall|cpu|var\d+|(best|final)?(x|coords?|coordinates?|solution|position)(best|opt|min)?\d*"
    r"|success|solved|converged|feasible|status|message|nit|njev|nhev|index|row|unnamed\d+"
)
COUNTS = ("evaluations", "generation", "step")  # the first of them that the runs have puts a run's rows in order


def with_numbers(headings: Sequence[str]) -> list[str]:
    """A column with no heading is known by its number, and so is the second column of one name."""
    seen: Counter[str] = Counter()
    names = []
    for number, heading in enumerate(headings, 1):
        name = heading or f"unnamed {number}"
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} (column {number})")
    return names


def _word(heading: str) -> str:
    return letters(re.sub(r" \(column \d+\)$", "", heading))


def candidates(headings: Sequence[str], choices: Choices, known: Mapping[str, str] = {}) -> dict[str, list[str]]:
    """The columns that may have each role. The user's word goes first, then the format's, then the role's own name."""
    said = {heading: role for heading in headings if (role := choices.role_of(heading))}
    stated = {heading: role for heading, role in known.items() if heading in headings and heading not in said}
    others = [heading for heading in headings if heading not in said and heading not in stated]
    found = {}
    for role, pattern in HEADINGS.items():
        by_user = [heading for heading in said if said[heading] == role]
        by_format = [heading for heading in stated if stated[heading] == role]
        usual = [heading for heading in others if re.fullmatch(pattern, _word(heading))]
        exact = [heading for heading in usual if _word(heading) == role]
        if role == "run":  # several columns may name a run together, as an instance and a seed do
            found[role] = by_user + by_format + usual
        else:
            found[role] = by_user or by_format or exact or usual
    found["ignore"] = [heading for heading, role in (stated | said).items() if role == "ignore"]

    # "fun" and "f" are the problem in some files, and the value in others.
    if len(found["problem"]) > 1 or len(found["value"]) == 1:
        found["problem"] = [heading for heading in found["problem"] if heading not in found["value"]]
    found["value"] = [heading for heading in found["value"] if heading not in found["problem"]]
    if not found["problem"] and len(found["value"]) > 1:
        found["problem"] = [heading for heading in found["value"] if _word(heading) == "f"]
        found["value"] = [heading for heading in found["value"] if heading not in found["problem"]]
    if found["dimension"] and not found["objectives"]:  # PlatEMO's M and D
        found["objectives"] = [heading for heading in others if heading == "M"]
    return found


def roles_of(headings: Sequence[str], choices: Choices, known: Mapping[str, str], source: str) -> dict[str, str]:
    """The role of each column that has one. A column that is missing here is unexplained."""
    found = candidates(headings, choices, known)
    counts = [role for role in COUNTS if found[role]]
    for role in counts[1:]:
        found["ignore"] += found.pop(role)
    for role, columns in found.items():
        if len(columns) > 1 and role not in ("run", "ignore"):
            raise InputError(
                f"{source}: the {role} may be any of {some(columns)}; "
                f"say which, as in {flag_text('column', columns[0], role)}"
            )
    roles = {heading: role for role, columns in found.items() for heading in columns}
    for heading in headings:
        is_another_result = re.fullmatch(HEADINGS["value"], _word(heading)) and _word(heading) not in ("f", "objective")
        if heading not in roles and (OUTCOMES.fullmatch(_word(heading)) or is_another_result):
            roles[heading] = "ignore"
    return roles
