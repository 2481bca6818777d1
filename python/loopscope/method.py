"""The base of a user's own method. It needs only NumPy, since the programs carry a copy of it."""

from __future__ import annotations

import numbers
import os
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Mapping, Sequence, Tuple, TypeVar, Union, overload

import numpy as np

ValueType = TypeVar("ValueType")

Axis = Tuple[str, float, float]
"""A label such as "range (m)", and the values at the outer edges of the first and last cell."""

Comparison = Union[float, Tuple[float, Union[None, float, Sequence[float], np.ndarray]]]
"""A distance, alone or with T_match_query as yaw_deg, as (x, y, yaw_deg) or as a matrix."""


class Parameter(Generic[ValueType]):
    """A setting of a method. It becomes a slider, a `--set` name and a sweep axis.

    The default gives its type: a bool, a number from `low` to `high`, one of the strings in
    `choices`, or a `pathlib.Path` relative to the method's file.
    """

    def __init__(
        self,
        default: ValueType,
        low: float | None = None,
        high: float | None = None,
        help: str = "",
        *,
        unit: str = "",
        label: str = "",
        choices: Sequence[str] = (),
    ) -> None:
        self.default = default
        self.low = self.high = 0.0
        self.help = help
        self.unit = unit
        self.label = label
        self.choices = list(choices)
        if isinstance(default, str) or self.choices:
            if not isinstance(default, str) or default not in self.choices:
                raise ValueError(
                    "a text parameter needs choices with its default among them, as in "
                    "choices=['max', 'mean']. For a file, give a pathlib.Path"
                )
        elif isinstance(default, (bool, os.PathLike)):
            pass
        elif isinstance(default, numbers.Real):
            number = float(default)
            self.low = min(0.0, 10 * number) if low is None else float(low)
            self.high = max(1.0, 10 * number) if high is None else float(high)
            if not -1e9 <= self.low <= number <= self.high <= 1e9 or self.low == self.high:
                raise ValueError(
                    f"the default {default} must lie from low={self.low:g} to high={self.high:g}, "
                    "and those must differ and lie within 1e9 of 0"
                )
        else:
            raise TypeError("a parameter's default is a number, a bool, a str or a pathlib.Path")

    @overload
    def __get__(self, method: None, owner: type) -> Parameter[ValueType]:
        ...

    @overload
    def __get__(self, method: Method, owner: type) -> ValueType:
        ...

    def __get__(self, method: Method | None, owner: type) -> Parameter[ValueType] | ValueType:
        return self if method is None else self.default


@dataclass
class Image:
    """A 2-D array with axes in real units. Rows are drawn upwards, and columns to the right."""

    pixels: np.ndarray
    rows: Axis | None = None
    columns: Axis | None = None
    value: str = "value"


class Method:
    """Derive one class from this in a file, and give that file as the method.

    Only `describe` is needed. The parameters have their values before `__init__` runs, so a
    network is best loaded there.
    """

    title: ClassVar[str] = ""
    """The name in the window. By default it is the file's name."""

    metric: ClassVar[str] = "euclidean"
    """How descriptors are compared if there is no `compare`: euclidean, cosine or manhattan."""

    default_threshold: ClassVar[float] = 0.5
    """The greatest distance that is accepted under a fixed threshold."""

    keeps_ground: ClassVar[bool] = False
    """Whether the presets leave the ground in the scans."""

    depends_on: ClassVar[Sequence[str | os.PathLike[str]]] = ()
    """Files that the results depend on, such as weights, relative to the method's file."""

    batch_size: ClassVar[int] = 8
    """The most scans that `describe_batch` gets at once."""

    processes: ClassVar[int] = 4
    """The most interpreters that run at once. A large network may want 1."""

    def __init__(self, **parameters: Any) -> None:
        for name, value in parameters.items():
            if not isinstance(getattr(type(self), name, None), Parameter):
                raise TypeError(f"{type(self).__name__} has no parameter {name}")
            setattr(self, name, value)

    def describe(self, points: np.ndarray) -> np.ndarray:
        """Returns the descriptor of a preprocessed scan, as an array of any shape.

        The points are float32, N × 4: x forward, y left and z up in metres, and the intensity.
        """
        raise NotImplementedError

    def describe_batch(self, scans: Sequence[np.ndarray]) -> Sequence[np.ndarray]:
        """Describes several scans at once. A network may define this in place of `describe`."""
        return [self.describe(points) for points in scans]

    def compare(self, query: np.ndarray, match: np.ndarray) -> Comparison:
        """Returns the distance of two descriptors, and the query's pose in the match's frame.

        A smaller distance is a better match. Without this function, `metric` is used.
        """
        raise NotImplementedError

    def key(self, descriptor: np.ndarray) -> np.ndarray:
        """Returns a short vector. Only the keyframes with the nearest keys are then compared."""
        raise NotImplementedError

    def images(self, points: np.ndarray) -> Mapping[str, np.ndarray | Image]:
        """Returns further images of a scan for the window, by name."""
        return {}
