"""Hands the user's curves to the coordinator as files."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from . import _frames
from ._errors import InputError
from ._flags import Flags, reading_flags
from ._index import KeyLabels, RowLabels, candidate_labels
from ._process import DONE, Coordinator
from ._rows import write_rows


@dataclass(frozen=True)
class Form:
    """How the training data were laid out, so that new data are taken alike."""

    # The names of the columns, with one curve a row.
    columns: pd.Index | None = None
    from_array: bool = False
    zone: tzinfo | None = None


@dataclass(frozen=True)
class Source:
    files: list[str]
    # The flags that read those files.
    flags: Flags
    labels: RowLabels | KeyLabels
    form: Form = Form()


@dataclass(frozen=True)
class Writer:
    """For new curves, the last three fields describe the training data: their form, reading flags and points."""

    coordinator: Coordinator
    flags: Flags
    argvals: Sequence[object] | None = None
    trained: Form | None = None
    learnt: Flags = field(default_factory=dict)
    grid: Sequence[object] = ()

    def write(self, X: object, y: object = None) -> Source:
        if (paths := _paths(X)) is not None:
            self._refuse_outside_rows(y)
            return Source(paths, self.flags, KeyLabels(period=self._in_force("period")))
        if isinstance(X, Mapping):
            return self._channels(X, y)
        data = X if isinstance(X, (pd.DataFrame, pd.Series)) else _frames.as_numbers(X)
        if data.size == 0:
            raise InputError(f"X is empty, with the shape {data.shape}: give {_frames.FORMS}")
        if data.ndim == 1:
            return self._vector(data, y)
        if isinstance(data, pd.DataFrame):
            return self._frame(data, y)
        points = data.shape[1] if data.ndim == 2 else max(data.shape[1:])
        channels = _frames.channels_of_array(data, self._array_arguments(points))
        if len(channels) == 1:
            return self._rows({"X": channels[0]}, y, from_array=True)
        return self._rows({f"dim{n + 1}": channel for n, channel in enumerate(channels)}, y, from_array=True)

    @property
    def _cuts(self) -> bool:
        return self._in_force("period") is not None

    def _given(self, name: str) -> str | None:
        return self.flags[name][0] if name in self.flags else None

    def _in_force(self, name: str) -> str | None:
        return self._given(name) or (self.learnt[name][0] if name in self.learnt else None)

    def _array_arguments(self, points: int) -> Sequence[object] | None:
        """An array's points are those of the training data, if it has no others."""
        if self.argvals is not None or self.trained is None:
            return self.argvals
        columns = self.trained.columns
        # Unlike the grid, the columns are in the user's order.
        return list(columns) if columns is not None and len(columns) == points else self.grid

    def _vector(self, data: pd.Series | NDArray[np.float64], y: object) -> Source:
        series = pd.Series(data)
        in_rows = self.trained is not None and self.trained.columns is not None
        if self.trained is not None and series.index.nlevels == 1 and (in_rows or not self._cuts):
            return self.write(series.to_frame().T if isinstance(data, pd.Series) else data[np.newaxis])
        if series.index.nlevels == 1 and not self._cuts and "config" not in self.flags:
            raise InputError('X is a single series: give the `period` that cuts it into curves, such as period="24h", '
                             "or give a table with one curve a row")
        self._refuse_outside_rows(y)
        # Under some names, the values would be taken for another column.
        named = isinstance(series.name, str) and series.name not in ("id", "label", "time", *series.index.names)
        frame = series.to_frame(series.name if named else "value")
        return self._table(frame, keep_index=True)

    def _frame(self, frame: pd.DataFrame, y: object) -> Source:
        if self.argvals is not None and self.trained is None:
            raise InputError("`argvals` is for arrays: name the columns of a DataFrame by their arguments instead")
        if frame.columns.nlevels > 1:
            return self._channels(_frames.channels_of_frame(frame), y)
        if self.trained and self.trained.from_array and frame.columns.equals(pd.RangeIndex(frame.shape[1])):
            frame = frame.set_axis(_frames.array_columns(frame.shape[1], self._array_arguments(frame.shape[1])), axis=1)
        if self._in_force("layout") == "columns" and "layout" not in self.flags:
            return replace(self, flags={**self.flags, "layout": ["columns"]})._frame(frame, y)
        if self._has_curves_in_rows(frame):
            return self._rows({"X": frame}, y)
        self._refuse_outside_rows(y)
        return self._table(frame, keep_index=self._given("layout") == "columns" and _frames.has_only_arguments(frame))

    def _channels(self, channels: Mapping[object, object], y: object) -> Source:
        frames = {
            re.sub(r"[^\w -]", "_", str(name)): data for name, data in channels.items()
            if isinstance(data, pd.DataFrame) and not data.empty
        }
        if not frames or len(frames) < len(channels):
            raise InputError("a dict must hold one DataFrame for each channel, under distinct names. "
                             "For a dict of columns, give pandas.DataFrame(X)")
        first = next(iter(frames.values()))
        if not all(frame.index.equals(first.index) for frame in frames.values()):
            raise InputError("the channels of X have different indexes: give them the same rows, as with reindex")
        return self._rows(frames, y)

    def _has_curves_in_rows(self, frame: pd.DataFrame) -> bool:
        if self._given("layout") not in (None, "auto"):
            return self._given("layout") == "rows"
        if self.flags.keys() & {"argument_column", "value_column", "channel_column"}:
            return False
        if self.trained and self.trained.columns is not None and self.trained.columns.isin(frame.columns).all():
            return True
        period = self._in_force("period")
        if period and _frames.is_timed(frame.index) and not _has_a_day_a_row(frame.index, period):
            return False
        if _frames.has_only_arguments(frame):
            return True
        table = self._table(frame, keep_index=False)
        flags = {**({"period": [period]} if period else {}), **reading_flags(table.flags)}
        account = self.coordinator.scratch / "account"
        if self.coordinator.tabulate(["inspect", *table.files], flags, account, warns=False).code == DONE:
            return ": one curve a row" in account.read_text(encoding="utf-8", errors="replace")
        # Where the program cannot tell, rows are samples, as everywhere in scikit-learn.
        return frame.shape[1] > 6 and not self._cuts and all(map(types.is_numeric_dtype, frame.dtypes))

    def _rows(self, channels: Mapping[str, pd.DataFrame], y: object, from_array: bool = False) -> Source:
        if self._given("layout") not in (None, "auto", "rows"):
            raise InputError("an array or a set of channels has one curve a row: transpose it, and leave out `layout`")
        flags = {**self.flags, "layout": ["rows"]}
        files, shown = write_rows(self.coordinator, flags, channels, y)
        first = next(iter(channels.values()))
        columns = _without_keys(first.select_dtypes(["number", "bool"]).columns, shown)
        return Source(files, flags, RowLabels(first.index, shown, self._in_force("period")), Form(columns, from_array))

    def _table(self, frame: pd.DataFrame, keep_index: bool) -> Source:
        """Write a long table, a series, or one curve a column."""
        table = _frames.with_index_as_columns(frame, keep_index).copy(deep=False)
        zone = None
        for name in table.select_dtypes("datetimetz").columns:
            # Days must be cut by the same clock as in training.
            zone = self.trained and self.trained.zone or table[name].dt.tz
            table[name] = table[name].dt.tz_convert(zone)
        candidates = list(candidate_labels(table, frame.columns, (self._in_force("id_column") or "").split(",")))
        if keep_index and self._cuts and types.is_numeric_dtype(frame.index):
            candidates.append(frame.index)  # a period of plain numbers is named by its start
        labels = KeyLabels(candidates, self._in_force("period"), zone and (self._in_force("timezone") or zone))
        path = self.coordinator.scratch / "X"
        _frames.write_csv(table, path)
        return Source([str(path)], {"header": ["yes"], **self.flags}, labels, Form(zone=zone))

    @staticmethod
    def _refuse_outside_rows(y: object) -> None:
        if y is not None:
            raise InputError("y needs an array or a DataFrame with one curve a row: "
                             "otherwise put the classes in a column, and name it in `label_column`")


def _paths(X: object) -> list[str] | None:
    items = X if isinstance(X, (list, tuple)) and X else [X]
    if not all(isinstance(item, (str, os.PathLike)) for item in items):
        return None
    paths = [Path(item).expanduser() for item in items]
    for path in paths:
        path.stat()  # raises Python's own error for a missing file
    return [os.path.abspath(path) if str(path).startswith("-") else str(path) for path in paths]


def _has_a_day_a_row(index: pd.Index, period: str) -> bool:
    """Report whether the rows are whole days already, so that the period has no series to cut."""
    is_day = re.fullmatch(r"24 *(h[a-z]*)?|1? *d[a-z]*", period.lower()) is not None
    return is_day and _frames.is_dates(index)


def _without_keys(columns: pd.Index, shown: pd.Series | None) -> pd.Index:
    return pd.Index([name for name in columns if name != "label" and (shown is None or name != shown.name)])
