"""What is kept of a run."""

from typing import NamedTuple

from optrepro.common.arrays import Floats

FAULT = "fault: "  # opens the `stop` of a run in which a guest misbehaved


class Run(NamedTuple):
    values: dict[str, float]  # best, evaluations, success, and any further measures; NaN where there is none
    stop: str
    fingerprint: str  # of the bits of the result
    seconds: float  # of processor time; nothing but the CPU-time figures reads it
    arrays: dict[str, Floats]  # trace, and any of hits, front and history
