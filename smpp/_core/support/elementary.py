"""Elementary functions for kernels, good to 1e-14, in forms that the compiler vectorises.

Those of `math` are scalar calls, and so are NumPy's on a processor without AVX-512.
"""

import math

import numpy as np

from .compiling import kernel

_LOG_2 = math.log(2)
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
# Taylor coefficients, highest first.
_EXP = tuple(1 / math.factorial(k) for k in range(11, -1, -1))
_ARTANH = tuple(2 / _LOG_2 / k for k in range(19, 0, -2))
_SINE = tuple((-1) ** (k // 2) / math.factorial(k) for k in range(19, 0, -2))


@kernel(inline="always")
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total


@kernel(inline="always")
def exp2(x: float) -> float:
    """2^x. It is 0 below 2^−1022.5, and infinite from 2^1023.5 on."""
    x = min(max(x, -1023.0), 1024.0)
    whole = np.floor(x + 0.5)
    # 2^whole is written straight into a float's exponent, and a series gives the rest.
    power = np.int64((1023 + np.int32(whole)) << 52).view(np.float64)
    return _polynomial(_EXP, (x - whole) * _LOG_2) * power


@kernel(inline="always")
def log2(x: float) -> float:
    """The binary logarithm of a finite x above 2^−1022."""
    # The float's bits split x into 2^whole·rest, and log(rest) = 2·artanh(s).
    bits = np.float64(x).view(np.int64)
    whole = (bits - _ROOT_HALF_BITS) >> 52
    rest = np.int64(bits - (whole << 52)).view(np.float64)  # Between √½ and √2.
    s = (rest - 1) / (rest + 1)
    return np.int32(whole) + s * _polynomial(_ARTANH, s * s)


@kernel(inline="always")
def sine(x: float) -> float:
    """sin x, for |x| ≤ π/2."""
    return x * _polynomial(_SINE, x * x)
