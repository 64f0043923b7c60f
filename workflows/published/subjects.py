"""What a cell is of, and how captions and labels each add to that."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from optrepro.common.validation import InputError
from optrepro.workflows.published import labels
from optrepro.workflows.published.axes import Axis
from optrepro.workflows.published.captions import Caption, quoted
from optrepro.workflows.published.labels import ALGORITHM, COUNT, GENERATIONS, OBJECTIVES, PROBLEM, SIZES, STATISTIC
from optrepro.workflows.published.names import USUAL_PROBLEM, Names, key_of, split_sizes
from optrepro.workflows.published.numerals import whole_number
from optrepro.workflows.published.qualifiers import Qualified, qualified
from optrepro.workflows.published.record import LEVELS

Place = tuple[str, int]  # of a caption: "title" or "section", say, and how many stand between it and the rows
AT_THE_END = re.compile(r"(at )?(trm|term|termination|end|final)\.?", re.IGNORECASE)
SCALE_ADVICE = "write it as in Mean (×10^-3), which multiplies the numbers below by 0.001, or write them in full"


@dataclass
class Subject:
    """In the table's own words."""

    problem: str = ""
    algorithm: str = ""
    statistic: str = ""
    statistic_of_caption: str = ""
    count: int | None = None  # 0 for the end of the runs
    generations: int | None = None
    dimension: int | None = None
    objectives: int | None = None
    scale: int | None = None
    left_out: str = ""  # the label for which it is not read
    # Short captions, such as "Unimodal" or "DE", by their place. Only the whole file shows what they name.
    groups: dict[Place, str] = field(default_factory=dict)
    scaled_group: Place | None = None  # the one whose caption gave the scale, which ends with it


def check_scale(says: Qualified) -> None:
    if says.doubtful_scale:
        raise InputError(f"{quoted(says.doubtful_scale)} seems to be a scale; {SCALE_ADVICE}")


def _take_sizes(subject: Subject, says: Qualified) -> None:
    check_scale(says)
    if says.generations and not says.count:
        subject.count = None
    for role in SIZES:
        setattr(subject, role, getattr(says, role) or getattr(subject, role))


def under_captions(above: Subject, captions: Sequence[Caption], place: str) -> Subject:
    """A later caption overrules an earlier one. Of several names in a row, the last is of the innermost group."""
    subject = replace(above, groups=dict(above.groups))
    named = [caption for caption in captions if caption.name]
    for depth, caption in enumerate(reversed(named)):
        if subject.scaled_group == (place, depth):
            if caption.says.scale is None and not USUAL_PROBLEM.fullmatch(caption.name):
                raise InputError(f"the scale above may hold for {quoted(caption.name)} or not; give it its own")
            subject.scale = subject.scaled_group = None
        subject.groups[place, depth] = caption.name
        if caption.says.scale is not None:
            subject.scaled_group = (place, depth)
    for caption in captions:
        _take_sizes(subject, caption.says)
        subject.scale = subject.scale if caption.says.scale is None else caption.says.scale
        subject.statistic_of_caption = caption.statistic or subject.statistic_of_caption
    return subject


def _take_statistic(subject: Subject, label: str) -> None:
    """Two levels may share the words: `Mean` over `(Std)`, `FEs` over `Mean`, or `Mean (Std)` over `Std`."""
    upper = subject.statistic
    together = f"{upper} {label}".strip()
    uppers, lowers = labels.statistics_in(upper) or (), labels.statistics_in(label) or ()
    if not upper or label[0] in "(±[" or len(labels.statistics_in(together) or ()) == 1:
        subject.statistic = together
    elif set(lowers) <= set(uppers) or (uppers == ("best",) and lowers != ("mean_evaluations",)):  # "Best fitness"
        subject.statistic = label
    elif lowers == ("mean",) and uppers in (("mean_evaluations",), (labels.RATE,), ("success_percent",)):
        subject.statistic = upper
    else:
        subject.left_out = together


def _take_label(subject: Subject, axis: Axis, label: str) -> None:
    if axis.role in SIZES and whole_number(label):
        setattr(subject, axis.role, whole_number(label))
        return
    if axis.role in (COUNT, GENERATIONS) and AT_THE_END.fullmatch(label):
        subject.count = subject.generations = 0
        return
    if axis.role == ALGORITHM and label in axis.algorithms:
        subject.algorithm = LEVELS.join(filter(None, [subject.algorithm, label]))
        return
    says = qualified(label)
    _take_sizes(subject, says)
    if says.scale is not None:
        if subject.scale not in (None, says.scale):
            raise InputError(f"it stands under two scales, ×10^{subject.scale} and ×10^{says.scale}; keep one")
        subject.scale = says.scale
    is_statistic = labels.statistics_in(says.rest) is not None and label not in axis.problems
    if axis.role is None and not axis.across:  # a description of the row, such as the problem's range
        return
    if axis.role == STATISTIC and is_statistic:
        _take_statistic(subject, says.rest)
    elif axis.is_aside(label) or is_statistic:  # such as a row "Average" under the problems
        subject.left_out = label
    elif axis.role == PROBLEM:
        subject.problem = says.name
    elif axis.role == ALGORITHM:
        subject.algorithm = LEVELS.join(filter(None, [subject.algorithm, says.rest]))
    elif axis.role == STATISTIC and says.rest and not labels.is_neutral(says.rest):
        subject.left_out = label
    elif axis.role in SIZES and says.rest:
        raise InputError(f"{label!r} is not a {'count of evaluations' if axis.role == COUNT else 'whole number'}")


def subject_of(captioned: Subject, axes: Sequence[Axis], row: int, column: int) -> Subject:
    subject = replace(captioned)
    roles = [axis.role for axis in axes]
    if GENERATIONS in roles:
        subject.count = None
    for axis in sorted(axes, key=lambda axis: axis.role in SIZES):  # a column D overrules a 5D in another
        if label := axis.label(row, column):
            _take_label(subject, axis, label)
        if subject.left_out:
            return subject
    for role in (PROBLEM, ALGORITHM, *SIZES):
        if role in roles and getattr(subject, role) in ("", None):
            if summaries := [axis.label(row, column) for axis in axes if labels.is_left_out(axis.label(row, column))]:
                return replace(subject, left_out=summaries[0])
            missing = {GENERATIONS: "count of generations", OBJECTIVES: "number of objectives"}.get(role, role)
            raise InputError(f"no {missing} is named for it; a name stands in the first row or column that it spans")
    _, dimension, objectives = split_sizes(subject.problem)
    if dimension:  # the problem's name has it already
        subject.dimension = None
    if objectives:
        subject.objectives = None
    return subject


def _identity(subject: Subject) -> tuple[object, ...]:
    statistic = subject.statistic or subject.statistic_of_caption
    return key_of(subject.problem), key_of(subject.algorithm), statistic, *(getattr(subject, role) for role in SIZES)


def _tells_apart(place: Place, cells: Sequence[tuple[Subject, str]]) -> bool:
    """Whether two numbers would otherwise be of the same thing."""
    firsts: dict[tuple[object, ...], tuple[str, str]] = {}
    for subject, text in cells:
        group, first_text = firsts.setdefault(_identity(subject), (subject.groups[place], text))
        if group != subject.groups[place] and text != first_text:
            return True
    return False


def settle_groups(cells: Sequence[tuple[Subject, str]], names: Names) -> set[str]:
    """Let short captions name the problems or the algorithms where the labels do not. Returns those that did."""
    used = set()
    for place in sorted({place for subject, _ in cells for place in subject.groups}, key=lambda place: place[1]):
        within = [(subject, text) for subject, text in cells if place in subject.groups]
        groups = {subject.groups[place] for subject, _ in within}
        are_needed = _tells_apart(place, within)
        are_algorithms = any(map(names.algorithms_like, groups))
        are_problems = any(map(names.is_problem, groups)) or (are_needed and not are_algorithms)
        for subject, _ in within:
            group = subject.groups[place]
            if are_problems and not subject.problem:
                subject.problem = group
            elif are_needed or (are_algorithms and not subject.algorithm):
                subject.algorithm = LEVELS.join(filter(None, [group, subject.algorithm]))
            else:
                continue
            used.add(group)
    return used
