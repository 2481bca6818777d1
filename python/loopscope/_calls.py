"""What the package's calls into the core share."""

from __future__ import annotations

import csv
import os
import sys
from contextlib import contextmanager
from typing import Callable, Dict, Iterator, Sequence, Union

import numpy as np

PathLike = Union[str, "os.PathLike[str]"]
Listener = Callable[[str, int, int], None]
Table = Dict[str, np.ndarray]


class LoopscopeWarning(UserWarning):
    """Something in the data or the settings makes a result doubtful."""


@contextmanager
def listener_for(progress: bool | Listener | None) -> Iterator[Listener]:
    """By default, progress is a line on standard error, in a terminal or a notebook."""
    if progress is None:
        progress = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    width = 0

    def show(activity: str, done: int, total: int) -> None:
        nonlocal width
        if progress:
            line = f"{activity}: {done:,} of {total:,}" if total else activity
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = len(line)

    try:
        yield progress if callable(progress) else show
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)


def to_matrices(rows: Sequence[float] | Sequence[Sequence[float]] | np.ndarray) -> np.ndarray:
    """Each 3 × 4 matrix by rows becomes a 4 × 4 one."""
    top = np.reshape(rows, (-1, 3, 4))
    return np.concatenate([top, np.tile([0.0, 0, 0, 1], (len(top), 1, 1))], axis=1)


def read_table(file: str) -> Table:
    """An empty cell is NaN in a column of numbers."""
    with open(file, newline="", encoding="utf-8") as stream:
        names, *rows = csv.reader(line for line in stream if not line.startswith("#"))
    return {name: to_column(name, [row[i] for row in rows]) for i, name in enumerate(names)}


def to_column(name: str, cells: list[str]) -> np.ndarray:
    # These keep their type whatever a drive happens to put into them.
    if name in ("query", "match"):
        return np.array(cells, dtype=np.int64)
    if name.startswith("is_"):
        return np.array([cell == "1" for cell in cells], dtype=bool)
    if name in ("outcome", "rejected_by", "consistency"):
        return np.array(cells, dtype=str)
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells, dtype=str)
