"""An open drive. Its functions run the command line's own commands, and so give its figures."""

from __future__ import annotations

import json
import operator
import os
import sys
import tempfile
import threading
import warnings
from typing import Any, Iterator, Mapping, Sequence

import numpy as np

from . import _core
from ._calls import Listener, LoopscopeWarning, PathLike, Table
from ._calls import listener_for, read_table, to_matrices
from .method import Image
from .result import Result

Settings = Mapping[str, Any]


def anchored(path: PathLike) -> str:
    """A drive stays the same if the working folder changes."""
    text = os.fspath(path)
    is_sample = text.partition(":")[0] == "sample" and not os.path.exists(text)
    return text if is_sample else os.path.abspath(text)


def to_words(options: Mapping[str, Any]) -> list[str]:
    """map_poses="a.txt" is --map-poses=a.txt. A mapping gives one NAME=VALUE for each entry."""
    words = []
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{flag}={name}={one}" for name, one in value.items()]
        elif isinstance(value, list):
            words += [f"{flag}={one}" for one in value]
        elif value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words


class Drive:
    """A sequence of scans with its poses. `loopscope.open` makes one.

    The functions that run a method share these arguments:

    - `method`: a built-in method's name, or a Python file of your own
    - `parameters`: values by name, as `--set` takes them
    - any other option of the command, such as `preset`, `protocol`, `params` or `threads`
    """

    def __init__(
        self, path: PathLike, options: Settings, progress: bool | Listener | None
    ) -> None:
        self._path = anchored(path)
        self._options = to_words(options)
        self._progress = progress
        self._lock = threading.Lock()
        self._workbench = _core.Workbench()
        with listener_for(progress) as listener:
            facts = self._workbench.open(self._words("eval"), listener)
        self._scans: int = facts["scans"]
        self.name: str = facts["name"]
        self.reference = np.frombuffer(facts["reference"]).reshape(-1, 4, 4)
        """T_world_scan of each scan by the ground truth. It is empty if there is none."""
        self.odometry = np.frombuffer(facts["odometry"]).reshape(-1, 4, 4)
        """T_world_scan by the odometry, which comes from the scans if a drive has no poses."""
        self.stamps_ns = np.frombuffer(facts["stamps_ns"], np.int64)
        """Each scan's stamp. It is empty if there are none."""

    def __len__(self) -> int:
        return self._scans

    def __iter__(self) -> Iterator[np.ndarray]:
        return map(self.scan, range(len(self)))

    def __repr__(self) -> str:
        return f"<Drive {self.name}: {len(self)} scans>"

    def scan(self, number: int) -> np.ndarray:
        """Returns a scan's valid points as float32, N × 4: x, y, z and intensity."""
        points = self._workbench.scan(self._checked(number))
        return np.frombuffer(points, np.float32).reshape(-1, 4)

    def evaluate(
        self, method: PathLike | None = None, parameters: Settings | None = None, **options: Any
    ) -> Result:
        """Finds the drive's loop closures and scores them, as `loopscope-cli eval` does."""
        with tempfile.TemporaryDirectory() as folder:
            file = os.path.join(folder, "matches.csv")
            fields = self._run("eval", method, parameters, {**options, "matches": file})
            return Result(fields, read_table(file))

    def compare(
        self, methods: Sequence[PathLike] = (), parameters: Settings | None = None, **options: Any
    ) -> list[dict[str, Any]]:
        """Scores methods or parameter files under one protocol, and by default every method.

        Returns the `contenders` of `loopscope-cli compare --json`.
        """
        options["with"] = methods if isinstance(methods, (str, os.PathLike)) else [*methods]
        return self._run("compare", None, parameters, options)["contenders"]

    def explain(
        self,
        method: PathLike | None = None,
        parameters: Settings | None = None,
        *,
        query: int | None = None,
        **options: Any,
    ) -> dict[str, Any]:
        """Says why each loop was missed, false or misplaced, as `loopscope-cli explain --json`.

        For one `query`, it also tries remedies.
        """
        return self._run("explain", method, parameters, {**options, "query": query})

    def images(
        self,
        scan: int,
        method: PathLike | None = None,
        parameters: Settings | None = None,
        **options: Any,
    ) -> dict[str, Image]:
        """Returns the images that the method makes of a scan, by name."""
        words = self._words("eval", method, parameters, options)
        with self._lock, listener_for(self._progress) as listener:
            images = self._workbench.images(words, self._checked(scan), listener)
        return {
            name: Image(np.frombuffer(pixels, np.float32).reshape(shape), rows, columns, value)
            for name, pixels, shape, rows, columns, value in images
        }

    def trajectory(
        self, method: PathLike | None = None, parameters: Settings | None = None, **options: Any
    ) -> np.ndarray:
        """Returns each scan's pose under the confirmed loops, as N × 4 × 4. Maps come first."""
        with tempfile.TemporaryDirectory() as folder:
            file = os.path.join(folder, "poses.kitti")
            self._run("export", method, parameters, {**options, "trajectory": file})
            return to_matrices(np.loadtxt(file))

    def loops(
        self, method: PathLike | None = None, parameters: Settings | None = None, **options: Any
    ) -> Table:
        """Returns the confirmed loops, as the columns of `export --loops FILE.csv`.

        With `all_loops=True`, it adds the ambiguous and the rejected ones.
        """
        with tempfile.TemporaryDirectory() as folder:
            file = os.path.join(folder, "loops.csv")
            self._run("export", method, parameters, {**options, "loops": file})
            return read_table(file)

    def export(
        self, method: PathLike | None = None, parameters: Settings | None = None, **options: Any
    ) -> dict[str, Any]:
        """Writes files as `loopscope-cli export` does, as in `export(cloud="map.pcd")`.

        The Detector's parameter file is `parameter_file`.
        """
        options["parameters"] = options.pop("parameter_file", None)
        return self._run("export", method, parameters, options)

    def _checked(self, number: int) -> int:
        if not -len(self) <= operator.index(number) < len(self):
            raise IndexError(f"there is no scan {number}; {self.name} has {len(self)}")
        return operator.index(number) % len(self)

    def _words(
        self,
        command: str,
        method: PathLike | None = None,
        parameters: Settings | None = None,
        options: Settings | None = None,
    ) -> list[bytes]:
        words = [command, self._path, "--json", f"--set=python.interpreter={sys.executable}"]
        own = to_words({"method": method, "set": parameters, **(options or {})})
        return [os.fsencode(word) for word in words + self._options + own]

    def _run(
        self, command: str, method: PathLike | None, parameters: Settings | None, options: Settings
    ) -> dict[str, Any]:
        words = self._words(command, method, parameters, options)
        with self._lock, listener_for(self._progress) as listener:
            output, remarks = self._workbench.run(words, listener)
        for remark in remarks:
            warnings.warn(remark, LoopscopeWarning, stacklevel=3)
        return json.loads(output)


def open(
    path: PathLike,
    *,
    poses: PathLike | None = None,
    odometry: PathLike | None = None,
    format: str | None = None,
    topic: str | None = None,
    pose_topic: str | None = None,
    odometry_topic: str | None = None,
    extrinsic: PathLike | Sequence[float] | np.ndarray | None = None,
    map: PathLike | Sequence[PathLike] = (),
    parameters: Settings | None = None,
    trust: bool = False,
    progress: bool | Listener | None = None,
    **map_options: Any,
) -> Drive:
    """Opens a drive's folder, a bag, a log, a project, or "sample".

    The keywords are the command line's options, such as `map_poses` for `--map-poses`.
    `parameters` hold for every run, and say how the drive is read. `trust` lets the Python that a
    project or a parameter file names run. `progress` is True, False, or a function that takes an
    activity, the work done and the total.

    Raises InputError for bad data, and UsageError for a bad option.
    """
    if extrinsic is not None and not isinstance(extrinsic, (str, os.PathLike)):
        extrinsic = " ".join(str(number) for number in np.ravel(extrinsic).tolist())
    maps = [map] if isinstance(map, (str, os.PathLike)) else map
    options: dict[str, Any] = {
        "poses": poses,
        "odometry": odometry,
        "format": format,
        "topic": topic,
        "pose_topic": pose_topic,
        "odometry_topic": odometry_topic,
        "extrinsic": extrinsic,
        "map": [anchored(one) for one in maps],
        "set": parameters,
        "trust": trust,
        **map_options,
    }
    for name, value in options.items():
        if name.endswith(("poses", "odometry", "extrinsic")) and value and os.path.exists(value):
            options[name] = anchored(value)
    return Drive(path, options, progress)
