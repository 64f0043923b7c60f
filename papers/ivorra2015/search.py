"""What `optrepro explore` covers for this paper: the claims, under the versions that lie around its two."""

from typing import Any

from .points import POINTS, READINGS

# C-GRASP is run as its authors state it, and DTS has one reconstruction. Neither is fitted.
NOT_VARIED = ("grid", "finest_grid", "dts_settings")

_FITTED_ON_SMALL = {
    point: choice if isinstance(choice, str) else choice["small"]
    for point, choice in READINGS["default"].items()
    if isinstance(choice, str) or "small" in choice
}
# A version that is known to fit well, and under which DMA succeeds less often than DE.
PLAINER_DMA = _FITTED_ON_SMALL | {
    "de_leaves": "rough",
    "inner_polish": "0",
    "outer_population": "step",
    "de_code": "textbook",
    "block": "binomial",
}


def _runs(problem: str, variant: str) -> int:
    return 5 if variant == "CGR" else 20


SCOPES: dict[str, dict[str, Any]] = {
    "small": {
        "settled": True,
        "points": [point.name for point in POINTS if point.name not in NOT_VARIED],
        "runs": _runs,
        "note": "The fitted version comes from searches that tried a few hundred combinations against the paper's "
        "tables, one set for the small problems and one for the large. Their line search gave up after its trials, "
        "which today's does not, so another combination may now fit better. The large problems are too dear to vary "
        "here, and the settings of DTS and C-GRASP are not varied.",
        "versions": [PLAINER_DMA],
        "confirming_runs": 100,
    },
    "large": {"points": []},
}
