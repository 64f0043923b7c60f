import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optrepro.common.elementary import NEAR_ZERO, cos, cos_near_zero, exp, fold_sum, sin


@pytest.mark.parametrize(("ours", "libm", "reach"), [(sin, math.sin, 1e6), (cos, math.cos, 1e6), (exp, math.exp, 700)])
def test_within_two_ulps_of_libm(ours, libm, reach):
    rng = np.random.default_rng(0)
    for x in rng.uniform(-1, 1, 20_000) * reach ** rng.uniform(-1, 1, 20_000):
        assert abs(ours(x) - libm(x)) <= 2 * math.ulp(libm(x))


def test_the_short_cosine_has_the_bits_of_the_long_one():
    assert all(cos_near_zero(x) == cos(x) for x in np.linspace(-NEAR_ZERO, NEAR_ZERO, 20_001))


def test_the_special_values():
    assert (sin(0.0), cos(0.0), exp(0.0)) == (0, 1, 1)
    assert math.isnan(sin(math.nan)) and abs(cos(1e300)) <= 1
    assert 0 < exp(-1e9) < exp(1e9) < math.inf


@given(st.lists(st.integers(-1000, 1000), max_size=300))
def test_fold_sum_takes_each_term_once(terms):
    assert fold_sum(np.array([*terms, 12345], dtype=float), len(terms)) == sum(terms)
