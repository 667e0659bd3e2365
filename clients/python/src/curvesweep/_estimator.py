"""The scikit-learn estimator."""

import copy
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import ClusterMixin
from sklearn.exceptions import NotFittedError

from ._errors import InputError
from ._flags import READING, to_flags
from ._notebook import framed
from ._parameters import FilePath, Parameters
from ._sweep import Sweep, forecast, run_sweep
from ._tables import labels_from_zero

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CurveSweep(ClusterMixin, Parameters):
    """Cluster curves, and find the odd ones.

    Every argument is optional. Each is a flag of ``coordinator run`` with ``_`` for ``-``, and
    ``python -m curvesweep coordinator run --help`` describes them all. These are the usual ones.

    Parameters
    ----------
    k : int or list of int
        The numbers of clusters to try. By default the data decide.
    period : str, number or timedelta
        Cuts a time series into curves of this length, such as "24h", "1w" or "1y".
    view : str or list of str
        How to compare curves, such as "plain", "shape" or "slope". By default several ways are tried.
    alpha, d : number or list of numbers
        The shares of curves to trim, and the largest ratios between the clusters' variances.
    false_alarms : float
        The share of ordinary curves that may be flagged as outliers. The default is 0.005.
    argvals : sequence
        Where the points of an array were measured. The default is 1, 2, 3 and so on.
    id_column, argument_column, value_column : str
        The columns of a long table, where they are not found by themselves.
    out : path
        A folder that keeps the work and the command's files. A fit on the same folder goes on from there.
    verbose : bool
        Whether to show how the data were read, and the progress.

    Attributes
    ----------
    labels_ : ndarray of int
        Each curve's cluster, from 0. An outlier keeps its nearest cluster, and -1 marks a curve with too few
        points to be assigned. The tables, plots and report count clusters from 1: label 0 is their cluster 1.
    outliers_ : ndarray of bool
        Whether each curve is an outlier.
    assignments_ : DataFrame
        Each curve's cluster and probabilities, and why and where an outlier is odd, under the index of X.
    structure_ : str or None
        The verdict: "one-group", "overlapping" or "separated".
    n_clusters_ : int
        The number of clusters.
    clusters_, means_ : DataFrame
        Each cluster's size, stability, silhouette and most typical curve, and its mean curve.
    setting_ : str
        The name of the answer's setting.
    alternatives_ : DataFrame
        The answer, then other groupings worth a look. `choose` takes their names.
    winners_, cells_ : DataFrame
        The best fit of each setting, and of each vector of dimensions within one.
    details_ : dict
        The content of summary.json.
    folder_ : Path or None
        Where the sweep is stored, if anywhere.
    """

    _sweep: Sweep

    def fit(self, X: object, y: object = None) -> "CurveSweep":
        """Cluster the curves.

        X is an array or a DataFrame with one curve a row, a long DataFrame, a time series with `period`, a 3-D array
        or a dict of DataFrames for several channels, or one or more paths. NaN marks a gap.
        y may hold known classes. They change no fit, and only give `winners_` its scores ccr and ari.
        """
        arguments = self.get_params(deep=False)
        del arguments["argvals"], arguments["verbose"]
        flags = to_flags(arguments)
        self._forget()
        if "dry_run" in flags:
            print(forecast(X, self.argvals, flags))
        else:
            self._adopt(run_sweep(X, y, self.argvals, flags, self.verbose))
        return self

    def fit_predict(self, X: object, y: object = None) -> NDArray[np.int64]:
        """Cluster the curves, and give `labels_`."""
        return labels_from_zero(self.fit(X, y)._fitted().results.assignments)

    def assign(self, X: object, *, argvals: Sequence[object] | None = None, **reading: object) -> pd.DataFrame:
        """Give new curves the columns of `assignments_`, under the index of X.

        X may have any form that fit takes. The keywords are those of the constructor that say how to read data,
        and ``crop=True`` to drop points outside the range of the training curves.
        """
        if unknown := sorted(reading.keys() - READING - {"crop"}):
            raise TypeError(f"{unknown[0]} is not an argument for new curves: give one of crop, argvals, "
                            + ", ".join(sorted(READING)))
        return self._fitted().assign(X, argvals, to_flags(reading))

    def predict(self, X: object) -> NDArray[np.int64]:
        """Give the label of each new curve, as in `labels_`. `assign` also says which are outliers."""
        return labels_from_zero(self.assign(X))

    def predict_proba(self, X: object) -> NDArray[np.float64]:
        """Give each new curve's probability of each label."""
        return np.asarray(self.assign(X)[[f"p{n + 1}" for n in range(self.n_clusters_)]], dtype=np.float64)

    def score_samples(self, X: object) -> NDArray[np.float64]:
        """Give the log of the mixture's density at each curve. To rank odd curves, use outlier_score of `assign`."""
        return np.asarray(self.assign(X)["log_density"], dtype=np.float64)

    def choose(self, setting: str | None = None, *, false_alarms: float | str | None = None) -> "CurveSweep":
        """Give a copy whose answer is another setting, or has another rate of false alarms. Nothing is fitted again.

        setting is a name from the index of `alternatives_` or `winners_`, and by default the present one.
        """
        sweep = self._fitted()
        if setting is not None and setting not in self.winners_.index:
            raise InputError(f"there is no setting {setting!r}: take a name from the index of `alternatives_` or "
                             f"`winners_`, such as {self.alternatives_.index[-1]!r}")
        chosen = copy.copy(self)
        if false_alarms is not None:
            chosen.false_alarms = false_alarms
        if setting is None and sweep.results.picked:
            setting = self.setting_
        chosen._adopt(sweep.report(to_flags({"setting": setting, "false_alarms": chosen.false_alarms})))
        return chosen

    def summary(self) -> str:
        """Give the answer in words, as the command prints it."""
        return self._fitted().results.screen

    def plot(self, ax: "Axes | Sequence[Axes] | None" = None) -> "Axes | list[Axes]":
        """Draw the curves by cluster, with means and outliers. Give the Axes, or a list for several channels."""
        from ._plots import plot_clusters  # pyplot is slow to import

        sweep = self._fitted()
        axes = plot_clusters(sweep.results, sweep.sample, ax)
        return axes[0] if len(axes) == 1 else axes

    def plot_outliers(self, most: int = 9) -> "list[Axes]":
        """Draw each of the oddest curves over its cluster, with its odd stretch shaded."""
        from ._plots import plot_outliers

        sweep = self._fitted()
        return plot_outliers(sweep.results, sweep.sample, most)

    def save_report(self, path: FilePath) -> None:
        """Write the report, a page for a browser that needs no other file."""
        Path(path).write_bytes(self._fitted().results.report.encode())

    def save_model(self, path: FilePath) -> None:
        """Write model.json, for ``coordinator predict`` or for `like`."""
        Path(path).write_bytes(self._fitted().results.model)

    def set_output(self, *, transform: str | None = None) -> "CurveSweep":
        """Do nothing. A Pipeline calls this on any step with an attribute `transform`, which here is an argument."""
        return self

    def _repr_html_(self) -> str | None:
        return framed(self._sweep.results.report) if self.__sklearn_is_fitted__() else None

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        page = self._repr_html_()
        return {"text/plain": repr(self)} if page is None else {"text/plain": self.summary(), "text/html": page}

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_sweep")

    def _fitted(self) -> Sweep:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError("this CurveSweep has no answer yet: call fit first, without dry_run")
        return self._sweep

    def _forget(self) -> None:
        for name in [name for name in vars(self) if name.endswith("_") or name == "_sweep"]:
            delattr(self, name)

    def _adopt(self, sweep: Sweep) -> None:
        results = sweep.results
        self._sweep = sweep
        self.labels_ = labels_from_zero(results.assignments)
        self.outliers_ = results.assignments["outlier"].to_numpy(copy=True)
        self.assignments_ = results.assignments.copy()
        self.structure_ = results.structure
        self.n_clusters_ = len(results.clusters)
        self.clusters_ = results.clusters.copy()
        self.means_ = results.means.copy()
        self.setting_ = results.setting
        self.alternatives_ = results.alternatives
        self.winners_ = results.winners
        self.cells_ = results.cells
        self.details_ = results.details
        self.folder_ = sweep.store if isinstance(sweep.store, Path) else None
        if sweep.form.columns is not None:
            self.n_features_in_ = len(sweep.form.columns)
