"""The exponential filter's values, which are most of the cost of simulating its field."""

import math

from ..support.checks import Floats
from ..support.compiling import kernel
from ..support.elementary import exp2


@kernel(allocates=False, fastmath={"contract"})
def decay(points: Floats, columns: Floats, rate: float, values: Floats) -> None:
    """Turn zeros into 2^(−rate·|point + column|), with a row for each point."""
    for i in range(len(points)):
        row = values[i]
        for axis in range(len(columns)):
            place, column = points[i, axis], columns[axis]
            for k in range(len(row)):
                row[k] += (place + column[k]) ** 2
        for k in range(len(row)):
            row[k] = exp2(-rate * math.sqrt(row[k]))
