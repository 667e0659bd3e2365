"""Draws a fit with matplotlib."""

import math
from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ._errors import InputError, warn
from ._index import undefused
from ._results import Results
from ._sample import Sample

# Okabe and Ito's, for colour-blind readers.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
_OUTLIER_COLOUR = "#222222"


def plot_clusters(results: Results, sample: Sample, ax: Axes | Sequence[Axes] | None) -> list[Axes]:
    count = len(results.channels)
    axes = _panels(count, 1, (9, 4.5 if count == 1 else 3)) if ax is None else list(np.ravel(ax))
    if len(axes) != count:
        raise InputError(f"ax has {len(axes)} axes: give {count}, one for each channel")
    if not sample.channels[0]:
        warn("the curves have too many different arguments to be kept for a plot, so only their means are drawn")
    for channel, panel in enumerate(axes):
        _draw_clusters(panel, results, sample, channel)
        panel.set_ylabel(results.channels[channel])
    for line in axes[0].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False).get_lines():
        line.set_alpha(1)
    axes[-1].set_xlabel(results.axis_title)
    return axes


def plot_outliers(results: Results, sample: Sample, most: int) -> list[Axes]:
    table = results.assignments.reset_index(drop=True)
    ranked = table[table["outlier"]].sort_values("outlier_score", ascending=False, kind="stable")
    places = [place for place in ranked.index if place in sample.channels[0]][:max(most, 0)]
    if not places:
        warn("there are no outliers to draw")
        return []
    axes = _panels(len(places), min(3, len(places)), (3.6, 2.6))
    for panel, place in zip(axes, places):
        row, name = table.loc[place], undefused(results.ids[place])
        channel = results.channels.index(row["outlier_channel"]) if pd.notna(row["outlier_channel"]) else 0
        _draw_outlier(panel, results, sample, channel, place)
        panel.set_title(f"{name}: {row['outlier_kind']}\nagainst cluster {row['cluster']}", size=10, parse_math=False)
        panel.set(xlabel=results.axis_title, ylabel=results.channels[channel])
    return axes


def _draw_clusters(panel: Axes, results: Results, sample: Sample, channel: int) -> None:
    curves = sample.channels[channel]
    opacity = min(0.5, max(0.08, 80 / max(1, len(curves))))
    for cluster, size in results.clusters["size"].items():
        _draw(panel, _members(results, curves, cluster), color=_colour(cluster), alpha=opacity, linewidth=0.7)
        mean = [_mean(results, cluster, channel)]
        _draw(panel, mean, color="white", linewidth=4.5, zorder=3)
        _draw(panel, mean, color=_colour(cluster), linewidth=2.5, zorder=4, label=f"Cluster {cluster} ({size})")
    # One wild value must not flatten the clusters, so outliers widen the frame only so far.
    low, high = panel.get_ylim()
    odd = results.assignments["outlier"].to_numpy()
    outliers = [curve for place, curve in curves.items() if odd[place]]
    opacity = min(0.7, max(0.1, 7 / max(1, len(outliers))))
    style = {"color": _OUTLIER_COLOUR, "linewidth": 0.7, "linestyle": "--", "alpha": opacity}
    _draw(panel, outliers[:1], label=f"Outliers ({odd.sum()})", **style)
    _draw(panel, outliers[1:], **style)
    bottom, top = panel.get_ylim()
    panel.set_ylim(max(bottom, low - (high - low) / 2), min(top, high + (high - low) / 2))


def _draw_outlier(panel: Axes, results: Results, sample: Sample, channel: int, place: int) -> None:
    row, curves = results.assignments.iloc[place], sample.channels[channel]
    cluster = row["cluster"]
    _draw(panel, _members(results, curves, cluster)[:100], color=_colour(cluster), alpha=0.15, linewidth=0.7)
    _draw(panel, [_mean(results, cluster, channel)], color=_colour(cluster), linewidth=2)
    _draw(panel, [curves[place]], color=_OUTLIER_COLOUR, linewidth=1.2, marker=".", markersize=3)
    if pd.notna(row["outlier_from"]):
        stretch = [pd.Timestamp(end) if isinstance(end, str) else end for end in row[["outlier_from", "outlier_to"]]]
        panel.axvspan(*stretch, color="0.88", linewidth=4, zorder=0)


def _members(results: Results, curves: dict[int, pd.Series], cluster: int) -> list[pd.Series]:
    table = results.assignments
    belongs = (table["cluster"].eq(cluster) & ~table["outlier"]).to_numpy(dtype=bool, na_value=False)
    return [curve for place, curve in curves.items() if belongs[place]]


def _mean(results: Results, cluster: int, channel: int) -> pd.Series:
    mean = results.means.loc[cluster]
    return mean[results.channels[channel]] if len(results.channels) > 1 else mean


def _draw(panel: Axes, curves: Sequence[pd.Series], **style: object) -> None:
    for curve in curves:
        panel.plot(curve.index.to_numpy(), curve.to_numpy(), **style)


def _colour(cluster: int) -> object:
    return _COLOURS[cluster - 1] if cluster <= len(_COLOURS) else plt.get_cmap("tab20b")((7 * cluster) % 20)


def _panels(count: int, columns: int, size: tuple[float, float]) -> list[Axes]:
    rows = math.ceil(count / columns)
    figure = plt.figure(figsize=(columns * size[0], rows * size[1]), layout="constrained")
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
