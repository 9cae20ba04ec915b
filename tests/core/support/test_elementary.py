import math

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from smpp._core.support.elementary import exp2, log2, sine


@given(st.floats(-1022, 1023))
def test_exp2(x):
    assert exp2(x) == pytest.approx(2**x, rel=1e-14, abs=0)


def test_exp2_overflows_and_underflows():
    assert [exp2(x) for x in (-math.inf, -2e3, 2e3, math.inf)] == [0, 0, math.inf, math.inf]


@given(st.floats(2.0**-1022, allow_infinity=False) | st.floats(0.5, 2))
@example(1 - 2.0**-53)
def test_log2(x):
    assert log2(x) == pytest.approx(math.log2(x), rel=1e-14, abs=0)


@given(st.floats(-math.pi / 2, math.pi / 2))
def test_sine(x):
    assert sine(x) == pytest.approx(math.sin(x), rel=1e-14, abs=0)
