"""SOLiD: H. Kim, J. Choi, T. Sim, G. Kim and Y. Cho, IEEE RA-L 2024, arXiv:2408.07330."""

from __future__ import annotations

import numpy as np

from loopscope import Image, Method, Parameter


class Solid(Method):
    """The points in each ring and sector, weighted by how full their elevation is."""

    title = "SOLiD"
    keeps_ground = True
    default_threshold = 0.005

    range_m = Parameter(80.0, low=5, high=200, unit="m", help="Further points are left out.")
    rings = Parameter(40, low=2, high=200, help="The number of range bins.")
    sectors = Parameter(60, low=4, high=360, help="The number of azimuth bins.")
    layers = Parameter(32, low=2, high=128, help="The number of elevation bins.")
    lowest_deg = Parameter(-24.8, low=-90, high=-1, unit="°", help="The lowest beam's elevation.")
    highest_deg = Parameter(2.0, low=0, high=90, unit="°", help="Higher points join the top bin.")
    voxel_m = Parameter(0.4, low=0.05, high=2, unit="m", help="Each voxel keeps one point.")

    def tables(self, points: np.ndarray) -> list[np.ndarray]:
        """Counts the points by range and elevation, and by azimuth and elevation."""
        voxels = np.floor(points[:, :3] / self.voxel_m).astype(np.int64) @ [1, 2**20, 2**40]
        x, y, z = points[np.unique(voxels, return_index=True)[1], :3].T
        reach = np.hypot(x, y)
        view = (self.lowest_deg, self.highest_deg)
        elevation = np.clip(np.degrees(np.arctan2(z, reach), dtype=float), *view)
        kept = (reach >= 3) & (reach < self.range_m)
        azimuth = np.degrees(np.arctan2(y, x)) % 360
        sides = (reach, self.rings, self.range_m), (azimuth, self.sectors, 360)
        return [
            np.histogram2d(side[kept], elevation[kept], (bins, self.layers), ((0, end), view))[0]
            for side, bins, end in sides
        ]

    def describe(self, points: np.ndarray) -> np.ndarray:
        by_range, by_azimuth = self.tables(points)
        totals = by_range.sum(axis=0)
        weights = (totals - totals.min()) / max(np.ptp(totals), 1)
        return np.vstack([by_range, by_azimuth]) @ weights

    def key(self, descriptor: np.ndarray) -> np.ndarray:
        return descriptor[: self.rings] / (np.linalg.norm(descriptor[: self.rings]) or 1)

    def compare(self, query: np.ndarray, match: np.ndarray) -> tuple[float, float]:
        shifts = np.arange(self.sectors)
        turned = query[self.rings:][shifts - shifts[:, None]]
        best = np.abs(turned - match[self.rings:]).sum(axis=1).argmin()
        return 1 - float(self.key(query) @ self.key(match)), 360 * int(best) / self.sectors

    def images(self, points: np.ndarray) -> dict[str, Image]:
        view = ("elevation (°)", self.lowest_deg, self.highest_deg)
        sides = {"Range": ("range (m)", 0, self.range_m), "Azimuth": ("azimuth (°)", 0, 360)}
        tables = zip(sides, self.tables(points))
        return {name: Image(table.T, view, sides[name], "points") for name, table in tables}
