"""A method for Loopscope. Each time that you save this file, the window runs it again."""

import numpy as np

import loopscope


class Heights(loopscope.Method):
    """How many points each ring round the sensor has at each height."""

    rings = loopscope.Parameter(20, low=2, high=80, help="The number of rings.")
    layers = loopscope.Parameter(8, low=2, high=40, help="The number of heights.")
    range_m = loopscope.Parameter(50.0, low=5, high=150, unit="m", help="The last ring's radius.")

    def describe(self, points: np.ndarray) -> np.ndarray:
        # The points are N × 4: x, y, z and intensity. Any shape may be returned.
        reach = np.hypot(points[:, 0], points[:, 1])
        limits = (-2, 6), (0, self.range_m)
        counts = np.histogram2d(points[:, 2], reach, (self.layers, self.rings), limits)[0]
        return np.sqrt(counts / max(counts.sum(), 1))

    # The distance is Euclidean. The manual shows how to add compare, key and images.
