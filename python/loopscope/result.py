"""The figures of one run."""

from __future__ import annotations

from typing import Any, Iterator, Mapping

from ._calls import Table


class Result(Mapping[str, Any]):
    """The fields of `loopscope-cli eval --json`, as attributes and as a mapping.

    A figure is None where the drive cannot give it.
    """

    keyframes: int
    revisits: int | None
    max_f1: float | None
    auc: float | None
    recall_at_1: float | None
    recall_at_full_precision: float | None
    pose_success_rate: float | None
    warnings: list[str]

    def __init__(self, fields: dict[str, Any], matches: Table) -> None:
        self._fields = fields
        self.matches = matches
        """The columns of `--matches` as arrays, with a row for each query that has a candidate."""

    def __getattr__(self, name: str) -> Any:
        if name in vars(self).get("_fields", ()):
            return self._fields[name]
        raise AttributeError(f"a result has no field {name}")

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return f"<Result of {self.method}: {self.keyframes} keyframes, max F1 {self.max_f1}>"
