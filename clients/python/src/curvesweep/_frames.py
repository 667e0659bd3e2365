"""Brings arrays and pandas objects into the tables that the coordinator reads."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from ._errors import InputError

FORMS = "an array or a DataFrame with one curve a row, a long DataFrame, a time series, a 3-D array, or a path"


def as_numbers(data: object) -> NDArray[np.float64]:
    if hasattr(data, "toarray"):
        raise InputError("X is sparse: give X.toarray()")
    try:
        array = np.ma.asarray(data)
        if array.dtype.kind in "cmM":
            raise TypeError(f"it holds {array.dtype}")
        numbers: NDArray[np.float64] = np.asarray(np.ma.filled(array.astype(np.float64), np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"X is not a regular array of real numbers ({error}): give {FORMS}") from None
    if not 1 <= numbers.ndim <= 3:
        raise InputError(f"X has the shape {numbers.shape}: give {FORMS}")
    return numbers


def channels_of_array(array: NDArray[np.float64], argvals: Sequence[object] | None) -> list[pd.DataFrame]:
    """Give a frame for each channel. As for a NumPy file, the shorter of the last two axes is the channels."""
    if array.ndim == 2:
        array = array[:, np.newaxis, :]
    elif array.shape[1] > array.shape[2]:
        array = array.swapaxes(1, 2)
    columns = array_columns(array.shape[2], argvals)
    return [pd.DataFrame(array[:, channel], columns=columns) for channel in range(array.shape[1])]


def array_columns(points: int, argvals: Sequence[object] | None) -> pd.Index:
    if argvals is not None and len(argvals) != points:
        raise InputError(f"X has {points} points a curve, and {len(argvals)} are expected: "
                         "say where each was measured, in `argvals` or as the column names of a DataFrame")
    return pd.RangeIndex(1, points + 1) if argvals is None else pd.Index(argvals)


def channels_of_frame(frame: pd.DataFrame) -> Mapping[object, pd.DataFrame]:
    """Split columns of the form (channel, argument)."""
    if frame.columns.nlevels != 2:
        raise InputError(f"X has {frame.columns.nlevels} levels of columns: keep the arguments, and any channels above")
    return {channel: frame[channel] for channel in frame.columns.unique(0)}


def has_only_arguments(frame: pd.DataFrame) -> bool:
    """Report whether every column is named by a number or a time."""
    if frame.columns.inferred_type in ("date", "datetime", "datetime64", "period", "time", "timedelta64"):
        return True
    return bool(pd.to_numeric(frame.columns.astype(str), errors="coerce").notna().all())


def is_timed(index: pd.Index) -> bool:
    return isinstance(index, (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex))


def is_dates(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex) and bool(index.is_normalized)


def with_index_as_columns(frame: pd.DataFrame, always: bool) -> pd.DataFrame:
    """Unless always, leave out an index of unnamed whole numbers, which only counts the rows."""
    index = frame.index
    if not always and index.names == [None] and types.is_integer_dtype(index):
        return frame
    names = [
        name if name is not None else "time" if level == index.nlevels - 1 else f"level_{level}"
        for level, name in enumerate(index.names)
    ]
    keys = index.to_frame(index=False, name=names if index.nlevels > 1 else names[0])
    return pd.concat([keys.loc[:, ~keys.columns.isin(frame.columns)], frame.reset_index(drop=True)], axis=1)


def as_index(column: pd.Series) -> pd.Index:
    return pd.Index(column, dtype=column.dtype, tupleize_cols=False)


def spell(labels: pd.Index) -> list[str]:
    """Write each label as one line of text."""
    if isinstance(labels, pd.MultiIndex):
        return [" ".join(parts) for parts in zip(*(spell(labels.get_level_values(n)) for n in range(labels.nlevels)))]
    if isinstance(labels, pd.TimedeltaIndex):
        return [_elapsed(label) for label in labels]
    texts = labels.strftime("%Y-%m-%d") if is_dates(labels) else labels
    return [" ".join(str(text).split()) for text in texts]


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write every digit. Text is quoted and gaps are spelled out, so that no row passes for a comment or a title."""
    table = pd.DataFrame({n: _column(frame.iloc[:, n]) for n in range(frame.shape[1])}, copy=False)
    table.to_csv(path, header=spell(frame.columns), index=False, na_rep="NaN", quoting=csv.QUOTE_NONNUMERIC)


def _column(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    if types.is_float_dtype(column) or types.is_bool_dtype(column):
        return pd.Series(column.to_numpy(dtype=np.float64, na_value=np.nan))
    if types.is_numeric_dtype(column) or types.is_datetime64_any_dtype(column):
        return column
    return pd.Series(spell(as_index(column))).mask(column.isna(), "")


def _elapsed(span: pd.Timedelta) -> str:
    if pd.isna(span):
        return ""
    minutes, seconds = divmod(abs(span.total_seconds()), 60)
    sign = "-" if span < pd.Timedelta(0) else ""
    return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
