"""Finds the user's own labels for the ids that the coordinator gives back."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np
import pandas as pd

from ._errors import InputError
from ._frames import as_index, spell

_PERIOD_NAME = re.compile(r"(?:(.*) )??(\d{4}(?:-\d\d(?:-\d\d(?: \d\d:\d\d:[\d.]+)?)?)?)")


@dataclass(frozen=True)
class KeyLabels:
    """The labels that ids may stand for, where a curve is not a row."""

    candidates: Sequence[pd.Index] = ()
    period: str | None = None
    zone: tzinfo | str | None = None

    def restore(self, ids: Sequence[str]) -> pd.Index:
        if (labels := self._look_up(ids)) is not None:
            return labels
        if (periods := self._periods(ids)) is not None:
            return periods
        return pd.Index([undefused(text) for text in ids], name="id")

    def _look_up(self, ids: Sequence[str]) -> pd.Index | None:
        keys = [_key(undefused(text)) for text in ids]
        found = []
        for labels in self.candidates:
            places = {_key(text): place for place, text in reversed(list(enumerate(spell(labels))))}
            if all(key in places for key in keys):
                found.append((len(labels), labels.take([places[key] for key in keys])))
        # A column of times or values may hold every id too, among others.
        return min(found, key=lambda match: match[0])[1] if found else None

    def _periods(self, ids: Sequence[str]) -> pd.Index | None:
        """Read ids such as "2024-05-13" and "north 2024-05-13"."""
        matches = [match for text in ids if (match := _PERIOD_NAME.fullmatch(text))]
        if self.period is None or len(matches) < len(ids):
            return None
        if "-" not in matches[0][2] and "y" not in self.period.lower():  # numbers, and not years
            return None
        try:
            starts = pd.DatetimeIndex([pd.Timestamp(match[2]) for match in matches], name="period")
        except ValueError:
            return None
        if self.zone is not None:
            starts = starts.tz_localize(self.zone, ambiguous=np.ones(len(ids), bool), nonexistent="shift_forward")
        if not any(match[1] for match in matches):
            return starts
        owners = KeyLabels(self.candidates).restore([match[1] or "" for match in matches])
        return pd.MultiIndex.from_arrays([*(owners.get_level_values(n) for n in range(owners.nlevels)), starts])


@dataclass(frozen=True)
class RowLabels:
    """The labels of a table with one curve a row. shown holds the ids from a column of it, if it had any."""

    index: pd.Index
    shown: pd.Series | None
    period: str | None

    def restore(self, ids: Sequence[str]) -> pd.Index:
        if len(ids) == len(self.index):
            return self.index
        if self.period is None:
            raise InputError(f"the {len(self.index)} rows of X were read as {len(ids)} curves: "
                             "check the arguments that say how to read it")
        # Each row was a whole series, and has been cut.
        return KeyLabels([self.index if self.shown is None else as_index(self.shown)], self.period).restore(ids)


def candidate_labels(table: pd.DataFrame, columns: pd.Index, id_columns: Sequence[str]) -> Iterator[pd.Index]:
    """Give each set of labels that could name the curves of a long table, and then the user's own columns."""
    names = spell(table.columns)
    if id_columns and all(name in names for name in id_columns):
        keys = table.iloc[:, [names.index(name) for name in id_columns]].drop_duplicates()
        yield pd.MultiIndex.from_frame(keys) if len(id_columns) > 1 else as_index(keys.iloc[:, 0])
        return
    for place in range(table.shape[1]):
        labels = as_index(table.iloc[:, place].drop_duplicates())
        if 2 * len(labels) <= len(table):
            yield labels
    yield columns


def undefused(text: str) -> str:
    """Take off the apostrophe that keeps a spreadsheet from running an id as a formula."""
    return re.sub(r"^'(?= *[-=+@])", "", text)


def _key(text: str) -> str:
    return undefused("".join(text.split()))
