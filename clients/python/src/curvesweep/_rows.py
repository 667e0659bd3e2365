"""Writes tables with one curve a row, so that the coordinator reads a curve from every row."""

import csv
from collections.abc import Mapping

import numpy as np
import pandas as pd
from pandas.api import types

from . import _frames
from ._errors import InputError
from ._flags import Flags, reading_flags
from ._index import undefused
from ._process import Coordinator


def write_rows(
    coordinator: Coordinator, flags: Flags, channels: Mapping[str, pd.DataFrame], y: object,
) -> tuple[list[str], pd.Series | None]:
    """Give a file for each channel, and the column that names the rows unless the index does."""
    first = next(iter(channels.values()))
    heading = flags.get("id_column", ["id"])[0]
    shown = _id_column(first, heading)
    spent = [] if shown is None else [shown.name]
    files = [str(coordinator.scratch / name) for name in channels]

    def write(ids: list[str]) -> None:
        keys = pd.DataFrame({heading: ids, **_label_column(y, first)})
        for name, frame in channels.items():
            values = frame.drop(columns=spent, errors="ignore").reset_index(drop=True)
            _frames.write_csv(pd.concat([keys, values], axis=1), coordinator.scratch / name)

    names = _frames.spell(first.index if shown is None else _frames.as_index(shown))
    write(names)
    if shown is None and first.index.is_unique and types.is_integer_dtype(first.index):
        return files, shown
    # The program leaves out rows with names such as "Total", and cannot match channels by repeated names.
    # So the rows that it lost go by their numbers, and if that is not enough, all rows do.
    if len(read := _ids_as_read(coordinator, files, flags)) < len(names):
        kept = set(read)
        write([name if name in kept else f"row {place}" for place, name in enumerate(names)])
        if len(_ids_as_read(coordinator, files, flags)) < len(names):
            write([f"row {place}" for place in range(len(names))])
    return files, shown


def _ids_as_read(coordinator: Coordinator, files: list[str], flags: Flags) -> list[str]:
    path = coordinator.scratch / "read.csv"
    coordinator.tabulate(["inspect", *files, "--csv"], reading_flags(flags), path, warns=False)
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return [undefused(row[0]) for row in csv.reader(file)][1:]


def _id_column(frame: pd.DataFrame, heading: str) -> pd.Series | None:
    """Give the column that names the rows, unless the index does."""
    columns = {name.lower(): frame.iloc[:, place] for place, name in enumerate(_frames.spell(frame.columns))}
    if heading.lower() in columns:
        return columns[heading.lower()]
    if heading.lower() not in ("id", "none", str(frame.index.name).lower()):
        parts = heading.lower().split(",")
        if not all(part in columns for part in parts):
            raise InputError(f"id_column={heading!r}: X has no such column")
        return pd.Series(_frames.spell(pd.MultiIndex.from_arrays([columns[part] for part in parts])), name=heading)
    if isinstance(frame.index, pd.RangeIndex) and heading == "id":
        return next((column for name, column in columns.items() if name != "label" and _holds_names(column)), None)
    return None


def _holds_names(column: pd.Series) -> bool:
    """Numbers that pandas took for text, because of one bad cell, are no names."""
    if types.is_numeric_dtype(column) or not column.is_unique:
        return False
    return bool(pd.to_numeric(column.astype(str), errors="coerce").isna().all())


def _label_column(y: object, frame: pd.DataFrame) -> dict[str, pd.Series]:
    if y is None or "label" in frame.columns:
        return {}
    if np.shape(np.asarray(y)) != (len(frame),):
        raise InputError(f"y has the shape {np.shape(np.asarray(y))}: give one class for each of the {len(frame)} rows")
    return {"label": pd.Series(np.asarray(y), dtype=object)}
