"""The Detector of the C++ library, which finds loop closures one scan at a time."""

from __future__ import annotations

import json
import os
import sys
import threading
import warnings
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np

from . import _core
from ._calls import LoopscopeWarning, PathLike, listener_for, to_matrices

VERDICTS = ("accepted", "confirmed", "ambiguous", "rejected", "over_threshold", "gated")


@dataclass(frozen=True)
class Candidate:
    """A keyframe's best match, and what became of it. Use it only if `is_loop` is true."""

    query: int
    match: int
    is_loop: bool
    verdict: str
    """accepted, confirmed, ambiguous, rejected, over_threshold or gated."""
    reason: str
    distance: float
    relative_score: float | None
    T_match_query: np.ndarray | None
    has_translation: bool
    covariance: np.ndarray | None
    """6 × 6, over x, y, z and the turns about them, along the match's axes."""
    query_stamp_ns: int | None
    match_stamp_ns: int | None


@dataclass(frozen=True)
class Trajectory:
    """The keyframes' poses under the confirmed loops."""

    scans: np.ndarray
    stamps_ns: list[int | None]
    poses: np.ndarray
    is_linked: np.ndarray
    """Where this is false, no confirmed loop ties the keyframe's session to the first."""


def to_candidate(found: _core.Candidate) -> Candidate:
    pose, covariance = found.T_match_query(), found.covariance()
    return Candidate(
        query=found.query(),
        match=found.match(),
        is_loop=found.is_loop(),
        verdict=VERDICTS[found.verdict()],
        reason=found.reason(),
        distance=found.distance(),
        relative_score=found.relative_score(),
        T_match_query=None if pose is None else to_matrices(pose)[0],
        has_translation=found.has_translation(),
        covariance=None if covariance is None else np.reshape(covariance, (6, 6)),
        query_stamp_ns=found.query_stamp_ns(),
        match_stamp_ns=found.match_stamp_ns(),
    )


def to_scan(points: np.ndarray, stamp_ns: int | None) -> _core.Scan:
    array = np.ascontiguousarray(points, np.float32)
    if array.ndim != 2 or array.shape[1] not in (3, 4):
        raise _core.UsageError(f"The points must be N × 3 or N × 4, and are {array.shape}.")
    return _core.Scan(array, stamp_ns)


def to_rows(pose: np.ndarray) -> list[float]:
    array = np.asarray(pose, float)
    if array.shape not in ((3, 4), (4, 4)):
        raise _core.UsageError(f"The pose must be 4 × 4 or 3 × 4, and is {array.shape}.")
    return list(array[:3].ravel())


class Detector:
    """Finds a drive's loop closures as its scans come.

    `parameters` is a file that `Drive.export(parameter_file=...)` or `loopscope-cli tune` wrote,
    or a mapping with the same entries. `trust` lets a Python method that they name run. With 0
    `threads`, all cores are used.
    """

    def __init__(
        self, parameters: PathLike | Mapping[str, Any], *, threads: int = 0, trust: bool = False
    ) -> None:
        file, text = b"", ""
        if isinstance(parameters, Mapping):
            for name, value in parameters.items():
                text += f"{name} = {json.dumps(str(value), ensure_ascii=False)}\n"
        else:
            file = os.fsencode(parameters)
        self._detector = _core.make_detector(file, text, os.fsencode(sys.executable), trust)
        self._detector.set_threads(threads)
        self._lock = threading.Lock()

    @property
    def keyframes(self) -> int:
        """The number of keyframes in the map."""
        with self._lock:
            return self._detector.keyframes()

    def add(
        self, points: np.ndarray, T_odometry_sensor: np.ndarray, stamp_ns: int | None = None
    ) -> list[Candidate]:
        """Takes the next scan, with its odometry pose. A keyframe joins the map.

        Returns the earlier loops that have now been confirmed, and then this keyframe's best match.
        """
        with self._lock:
            found = self._detector.add_scan(to_scan(points, stamp_ns), to_rows(T_odometry_sensor))
        return [to_candidate(one) for one in found]

    def locate(
        self, points: np.ndarray, T_odometry_sensor: np.ndarray, stamp_ns: int | None = None
    ) -> list[Candidate]:
        """As `add`, for the next scan of another drive. The map does not change."""
        scan = to_scan(points, stamp_ns)
        with self._lock:
            found = self._detector.locate_scan(scan, to_rows(T_odometry_sensor))
        return [to_candidate(one) for one in found]

    def candidates(self) -> list[Candidate]:
        """Returns each added keyframe's best match, with its verdict as it stands now."""
        with self._lock:
            return [to_candidate(one) for one in self._detector.candidates()]

    def start_session(self) -> None:
        """The scans from now on have an odometry of their own, and may match any keyframe."""
        with self._lock:
            self._detector.start_session()

    def trajectory(self) -> Trajectory:
        """Corrects the odometry by the confirmed loops. It needs `consistency.online`."""
        with self._lock:
            found = self._detector.trajectory()
        if found.warning():
            warnings.warn(found.warning(), LoopscopeWarning, stacklevel=2)
        keyframes = range(found.size())
        return Trajectory(
            scans=np.array([found.scan(i) for i in keyframes], np.int64),
            stamps_ns=[found.stamp_ns(i) for i in keyframes],
            poses=to_matrices([found.pose(i) for i in keyframes]),
            is_linked=np.array([found.is_linked(i) for i in keyframes], bool),
        )

    def save_map(self, file: PathLike) -> None:
        """Saves the keyframes atomically."""
        with self._lock:
            self._detector.save_map(os.fsencode(file))

    def load_map(self, file: PathLike) -> None:
        """Replaces the map with a saved one. If it raises InputError, nothing has changed."""
        with self._lock, listener_for(None) as listener:
            self._detector.load_map(os.fsencode(file), listener)
