"""Reads the coordinator's CSV files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._index import KeyLabels, RowLabels, undefused

_TEXT = ("id", "typical", "q", "runner_up_q", "flags", "reason", "outlier_direction", "outlier_kind", "outlier_channel")


def read_table(path: Path) -> pd.DataFrame:
    """Keep every digit, and keep ids such as 007 and NA as text."""
    return pd.read_csv(
        path, dtype=dict.fromkeys(_TEXT, object), keep_default_na=False, na_values=[""], float_precision="round_trip")


def read_assignments(path: Path, labels: RowLabels | KeyLabels) -> tuple[pd.DataFrame, list[str]]:
    """Give the table under the user's labels, and the ids that the coordinator knows its rows by."""
    table = read_table(path)
    ids: list[str] = table.pop("id").fillna("").tolist()
    table["cluster"] = table["cluster"].astype("Int64")
    # Plain truth values can select rows, which those with gaps cannot.
    for name in table.columns.intersection(["trimmed", "outlier", "doubtful"]):
        table[name] = table[name].eq(True)
    if "outlier_channel" in table:
        table["outlier_channel"] = table["outlier_channel"].map(undefused, na_action="ignore")
    table.index = labels.restore(ids)
    if isinstance(labels, RowLabels) and labels.shown is not None and len(labels.shown) == len(table):
        table.insert(0, labels.shown.name, labels.shown.array, allow_duplicates=True)
    return table, ids


def labels_from_zero(assignments: pd.DataFrame) -> NDArray[np.int64]:
    return np.asarray(assignments["cluster"].fillna(0), dtype=np.int64) - 1


def read_clusters(path: Path, channels: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the facts about each cluster, and its mean curve."""
    table = read_table(path).set_index("cluster")
    is_point = [":" in name or not name[0].isalpha() for name in table.columns]
    means = table.loc[:, is_point]
    if len(channels) > 1:
        prefixes = sorted(channels, key=len, reverse=True)
        names = [undefused(name) for name in means.columns]
        owners = [next(channel for channel in prefixes if name.startswith(f"{channel}:")) for name in names]
        points = arguments([name[len(owner) + 1:] for name, owner in zip(names, owners)])
        means.columns = pd.MultiIndex.from_arrays([owners, points], names=["channel", None])
    else:
        means.columns = arguments(means.columns)
    return table.loc[:, np.logical_not(is_point)].copy(), means


def arguments(texts: Sequence[str]) -> pd.Index:
    """Read positions along a curve, which are numbers or dates."""
    try:
        return pd.Index([float(text) for text in texts])
    except ValueError:
        return pd.DatetimeIndex([pd.Timestamp(text) for text in texts])
