"""Runs a sweep, and what can be done with one that has run."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from ._errors import InputError, SweepError, SweepInterrupted, warn
from ._flags import Flags
from ._folder import STORE, Folder
from ._index import KeyLabels, RowLabels
from ._process import BAD_USAGE, DONE, GIVEN_UP, STOPPED, Coordinator, Outcome
from ._results import Results, has_answer, read_results
from ._sample import Sample, take_sample
from ._source import Form, Source, Writer
from ._tables import read_assignments
from ._wording import Wording


@dataclass(frozen=True)
class Sweep:
    """A sweep with an answer. store is its folder, or the database itself if the folder was temporary."""

    results: Results
    sample: Sample
    labels: RowLabels | KeyLabels
    form: Form
    store: Path | bytes

    def assign(self, X: object, argvals: Sequence[object] | None, flags: Flags) -> pd.DataFrame:
        with _coordinator() as coordinator:
            grid = list(self.results.means.columns.get_level_values(-1).unique())
            source = Writer(coordinator, flags, argvals, self.form, self.results.reading, grid).write(X)
            if isinstance(source.labels, RowLabels) and len(source.files) not in (1, len(self.results.channels)):
                raise InputError(f"X has {len(source.files)} channels: give {len(self.results.channels)}, as in fit")
            model, table = coordinator.scratch / "model.json", coordinator.scratch / "assigned.csv"
            model.write_bytes(self.results.model)
            coordinator.tabulate(["predict", str(model), *source.files], source.flags, table, warns=True).check()
            return read_assignments(table, source.labels)[0]

    def report(self, flags: Flags) -> "Sweep":
        """Work on a copy of the store, so that the folder goes on matching the fit that wrote it."""
        with _coordinator() as coordinator:
            folder = coordinator.scratch / "results"
            folder.mkdir()
            (folder / STORE).write_bytes(self._database())
            outcome = coordinator.converse(["report", str(folder)], flags)
            outcome.check()
            results = read_results(folder, self.labels, outcome.screen, Wording(coordinator.scratch))
            return replace(self, results=results)

    def _database(self) -> bytes:
        if isinstance(self.store, bytes):
            return self.store
        if not (self.store / STORE).exists():
            raise SweepError(f"the other groupings were in {self.store}, which is gone: put it back, or fit again")
        return (self.store / STORE).read_bytes()


def forecast(X: object, argvals: Sequence[object] | None, flags: Flags) -> str:
    with _coordinator() as coordinator:
        source = Writer(coordinator, flags, argvals).write(X)
        outcome = coordinator.converse(["run", *source.files], source.flags)
        outcome.check()
        return Wording(coordinator.scratch)(outcome.screen.rstrip())


def run_sweep(X: object, y: object, argvals: Sequence[object] | None, flags: Flags, verbose: bool) -> Sweep:
    with _coordinator(verbose) as coordinator:
        source = Writer(coordinator, flags, argvals).write(X, y)
        folder = Folder(flags["out"][0] if "out" in flags else None)
        try:
            screen = _search(coordinator, source, folder)
            folder.note_arguments(flags)
            results = read_results(folder.path, source.labels, screen, Wording(coordinator.scratch))
            sample = take_sample(coordinator, source.files, results.reading, results.assignments, len(results.channels))
            store: Path | bytes = (folder.path / STORE).read_bytes() if folder.temporary else folder.path
            return Sweep(results, sample, source.labels, source.form, store)
        except KeyboardInterrupt:
            if not folder.can_resume():
                raise
            raise SweepInterrupted(f"The sweep was stopped. {folder.keep()}", folder.path) from None
        finally:
            folder.release()


def _search(coordinator: Coordinator, source: Source, folder: Folder) -> str:
    """Run the sweep until it has an answer, and give the screen's text."""
    outcome = coordinator.converse(["run", *source.files], {**source.flags, "out": [str(folder.path)]})
    if outcome.code != DONE:
        _explain(outcome, folder)
    if not has_answer(folder.path):
        raise SweepError("no setting could be fitted: lower `k`, or give more curves")
    return outcome.screen


def _explain(outcome: Outcome, folder: Folder) -> None:
    """Warn of a sweep that ended badly but has an answer, and raise for any other."""
    if outcome.code == BAD_USAGE:
        raise InputError(outcome.reason())
    reason = "The sweep was stopped early" if outcome.code == STOPPED else outcome.reason().rstrip(".")
    if outcome.code in (STOPPED, GIVEN_UP) and has_answer(folder.path):
        warn(f"{reason}, so this answer is provisional. {folder.keep()}")
    else:
        raise SweepError(f"{reason}. {folder.keep()}" if folder.can_resume() else reason)


@contextmanager
def _coordinator(verbose: bool = False) -> Iterator[Coordinator]:
    with tempfile.TemporaryDirectory(prefix="curvesweep-data-") as scratch:
        yield Coordinator(Path(scratch), verbose)
