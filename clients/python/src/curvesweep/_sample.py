"""Keeps some of the curves as they were read, so that a fit can draw them without its data."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._flags import Flags
from ._process import DONE, Coordinator
from ._tables import arguments

_MOST_ORDINARY, _MOST_OUTLIERS = 1000, 200


@dataclass(frozen=True)
class Sample:
    """For each channel, a Series for each curve that was kept, by the curve's row among all."""

    channels: list[dict[int, pd.Series]]


def take_sample(
    coordinator: Coordinator, files: Sequence[str], flags: Flags, assignments: pd.DataFrame, channels: int,
) -> Sample:
    """The sample is empty if the curves have too many different arguments to be put in one table."""
    sample = Sample([{} for _ in range(channels)])
    path = coordinator.scratch / "read.csv"
    if coordinator.tabulate(["inspect", *files, "--csv"], flags, path, warns=False).code != DONE:
        return sample
    wanted = _rows_to_keep(assignments)
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        rows = csv.reader(file)
        header = next(rows)
        first = 2 if header[1] == "label" else 1
        points = (len(header) - first) // channels
        grid = arguments([name.rpartition("_")[2] for name in header[first:first + points]])
        for place, row in enumerate(rows):
            if place in wanted:
                values = np.array([float(cell or "nan") for cell in row[first:]]).reshape(channels, points)
                for kept, curve in zip(sample.channels, values):
                    seen = ~np.isnan(curve)
                    kept[place] = pd.Series(curve, grid) if seen.all() else pd.Series(curve[seen], grid[seen])
    return sample


def _rows_to_keep(assignments: pd.DataFrame) -> set[int]:
    oddest = np.argsort(-assignments["outlier_score"].fillna(0).to_numpy())[:_MOST_OUTLIERS]
    # Drawn at random, since every n-th row of a calendar could be a Monday.
    ordinary = np.random.default_rng(0).permutation(len(assignments))[:_MOST_ORDINARY]
    return {*oddest.tolist(), *ordinary.tolist()}
