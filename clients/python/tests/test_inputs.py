"""Each form of input gives the command's numbers, under the user's labels."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from conftest import SPIKED, assert_same_numbers, make_days, quick
from pandas.testing import assert_index_equal

from curvesweep import InputError, SweepWarning


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
def test_array(days, dtype, by_command, tmp_path):
    array = (100 * days).astype(dtype)
    np.save(tmp_path / "days.npy", array)
    fit = quick().fit(array)
    assert_same_numbers(fit.assignments_, by_command(tmp_path / "days.npy"))
    assert list(fit.assignments_.index) == list(range(60))
    assert f"  {SPIKED}: spike" in fit.summary()


def test_array_with_falling_arguments(days):
    wavelengths = 900 - np.arange(24) ** 1.5
    fit = quick(argvals=wavelengths).fit(days)
    assert list(fit.means_.columns) == sorted(wavelengths)
    np.testing.assert_array_equal(fit.predict(days), fit.labels_)


def test_wide_frame_with_gaps(wide, by_command, tmp_path):
    wide.iloc[3, 5:9] = np.nan
    wide.to_csv(tmp_path / "wide.csv")
    expected = by_command(tmp_path / "wide.csv")
    for frame in (wide, wide.astype("Float64")):
        fit = quick().fit(frame)
        assert_same_numbers(fit.assignments_, expected)
        assert_index_equal(fit.assignments_.index, wide.index)
    assert set(fit.clusters_["typical"]) <= set(wide.index)


def test_frame_with_columns_of_ids_and_labels(wide):
    frame = wide.rename_axis("id").reset_index().assign(label=np.arange(60) % 3 == 0).rename(columns=str)
    frame.index = frame.index[::-1] * 10
    fit = quick().fit(frame)
    assert_index_equal(fit.assignments_.index, frame.index)
    assert list(fit.assignments_["id"]) == list(wide.index)
    assert f"day{SPIKED}: spike" in fit.summary()
    assert fit.winners_["ari"].iloc[0] == 1
    np.testing.assert_array_equal(fit.predict(wide.to_numpy()), fit.labels_)


@pytest.mark.parametrize("names", [
    ["=1+1", "007", "NA", "", "# note", 'a,"b"', "two\nlines", "é;\t", "'=x", "label", "id", None, *range(48)],
    ["Total", "Temp °C", *range(56), "Mean", "Total"],
    ["same"] * 60,
    pd.MultiIndex.from_product([["north", "south"], range(30)]),
    pd.date_range("2024-01-01", periods=60, tz="Asia/Tokyo"),
], ids=["odd", "summaries", "repeated", "levels", "dates"])
def test_any_index_is_kept(days, names):
    frame = pd.DataFrame(days, index=names, columns=range(1, 25))
    fit = quick().fit(frame)
    assert_index_equal(fit.assignments_.index, frame.index)
    assert_same_numbers(fit.assignments_, quick().fit(days).assignments_)
    assert_index_equal(fit.assign(frame).index, frame.index)


@pytest.mark.parametrize("columns", [
    [f"h{n}" for n in range(24)],
    pd.to_timedelta(range(24), unit="h"),
    pd.date_range("2024-01-01", periods=24, freq="60min").time,
], ids=["prefixed", "elapsed", "clock"])
def test_columns_give_the_arguments(wide, columns):
    fit = quick().fit(wide.set_axis(columns, axis=1))
    assert list(fit.means_.columns) == list(range(24))
    assert_index_equal(fit.assignments_.index, wide.index)


def test_columns_with_plain_names_are_equally_spaced(days):
    with pytest.warns(SweepWarning, match="equally spaced"):
        fit = quick().fit(pd.DataFrame(days, columns=[f"{letter}_value" for letter in "abcdefghijklmnopqrstuvwx"]))
    assert_same_numbers(fit.assignments_, quick().fit(days).assignments_)


def test_a_bad_cell_does_not_make_its_column_the_ids(days):
    frame = pd.DataFrame(days).astype({5: str})
    frame.loc[9, 5] = "broken"
    with pytest.raises(InputError, match='row 9: "broken".*missing="broken"'):
        quick().fit(frame)
    assert len(quick(missing="broken").fit(frame).means_.columns) == 24


def test_rows_that_are_whole_series_are_cut(series):
    meters = pd.DataFrame(series.to_numpy().reshape(3, -1), index=[30, 20, 10], columns=series.index[:480])
    assert quick(period="24h").fit(meters).assignments_.loc[(30, pd.Timestamp("2024-03-08")), "outlier"]


def test_curves_without_a_cluster_keep_their_rows(wide):
    wide.iloc[[0, 30, 59]] = np.nan
    with pytest.warns(SweepWarning, match="day30"):
        fit = quick().fit(wide)
    assert list(np.flatnonzero(fit.labels_ == -1)) == [0, 30, 59]
    assert list(fit.assignments_["reason"].dropna().index) == ["day0", "day30", "day59"]
    assert fit.outliers_[SPIKED] and not fit.outliers_[30]


@pytest.mark.parametrize("ids", [list(range(160, 100, -1)), ["=a", "007", "NA", "#b", *map(str, range(100, 156))]])
def test_long_frame(wide, ids, by_command, tmp_path):
    long = wide.set_axis(pd.Index(ids, name="child")).rename_axis(columns="age").stack().rename("height")
    table = long.reset_index().sample(frac=0.9, random_state=0)
    table.to_csv(tmp_path / "long.csv", index=False, quoting=2)
    fit = quick().fit(table)
    assert_same_numbers(fit.assignments_, by_command(tmp_path / "long.csv"))
    assert_index_equal(fit.assignments_.index, pd.Index(table["child"].drop_duplicates()))
    assert list(fit.assign(long).index) == ids


def test_long_frame_with_two_id_columns(wide):
    keys = pd.MultiIndex.from_product([["north", "south"], range(30)], names=["site", "visit"])
    table = wide.set_axis(keys).rename_axis(columns="t").stack().rename("y").reset_index()
    fit = quick(id_column=["site", "visit"], argument_column="t", value_column="y").fit(table)
    assert_index_equal(fit.assignments_.index, keys)
    assert_index_equal(fit.assign(table).index, keys)


def test_one_curve_a_column(wide):
    fit = quick(layout="columns").fit(wide.T)
    assert_index_equal(fit.assignments_.index, wide.index)
    assert_same_numbers(fit.assignments_, quick().fit(wide).assignments_)


@pytest.mark.parametrize("zone", [None, "Europe/Madrid"])
def test_series(series, zone, by_command, tmp_path):
    series.index = pd.date_range("2024-03-01", periods=len(series), freq="60min", tz=zone)
    series = series[:"2024-04-29"]
    series.rename_axis("time").to_csv(tmp_path / "series.csv")
    fit = quick(period=timedelta(days=1)).fit(series)
    assert_same_numbers(fit.assignments_, by_command(tmp_path / "series.csv", "--period=24h"))
    assert list(fit.assignments_.index) == list(series.resample("D").mean().index)
    assert fit.assignments_.loc["2024-03-08", "outlier_kind"] == "spike"
    new = (series.tz_convert("UTC") if zone else series).reset_index()
    assert_same_numbers(fit.assign(new), fit.assign(tmp_path / "series.csv"))
    assert str(new["index"].dt.tz) in ("UTC", "None"), "the user's frame was changed"


def test_new_days_as_rows_for_a_model_of_a_series(series, days):
    fit = quick(period="24h").fit(series)
    rows = pd.DataFrame(days, index=pd.date_range("2024-03-01", periods=60))
    np.testing.assert_array_equal(fit.predict(rows), fit.labels_)
    np.testing.assert_array_equal(fit.predict(days), fit.labels_)
    assert list(fit.predict(series[:24])) == [fit.labels_[0]]


def test_several_series(series):
    meters = pd.DataFrame({"north": series, "south side": make_days(seed=1).ravel()})
    fit = quick(period="24h", layout="columns").fit(meters)
    assert fit.assignments_.loc[("south side", pd.Timestamp("2024-03-08")), "outlier"]
    assert len(fit.labels_) == 120
    assert_index_equal(fit.assign(meters).index, fit.assignments_.index)


def test_series_of_plain_numbers(days):
    fit = quick(period=24).fit(days.ravel())
    assert list(fit.assignments_.index) == list(range(0, days.size, 24))


def test_channels(days, by_command, tmp_path):
    cube = np.stack([days, make_days(seed=1) ** 2], axis=1)
    np.save(tmp_path / "cube.npy", cube)
    expected = by_command(tmp_path / "cube.npy")
    named = {name: pd.DataFrame(cube[:, n], columns=range(1, 25)) for n, name in enumerate(["hip", "knee"])}
    for data in (cube, cube.swapaxes(1, 2), named, pd.concat(named, axis=1)):
        fit = quick().fit(data)
        assert_same_numbers(fit.assignments_, expected)
        assert_same_numbers(fit.assign(data), fit.assign(tmp_path / "cube.npy"))
    assert fit.means_["knee"].shape == (2, 24)
    with pytest.raises(InputError, match="2 channels: give 1"):
        quick().fit(days).predict(cube)


def test_path(wide, by_command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wide.to_csv("-my days.csv")
    fit = quick().fit("-my days.csv")
    assert_same_numbers(fit.assignments_, by_command(tmp_path / "-my days.csv"))
    assert list(fit.assignments_.index) == list(wide.index)
    with pytest.raises(FileNotFoundError):
        fit.predict(tmp_path / "absent.csv")


@pytest.mark.parametrize("data, advice", [
    (np.empty((0, 24)), "empty"),
    (np.ones((2, 2, 2, 2)), "shape"),
    (None, "shape"),
    ([[1, 2, 3], [1, 2]], "regular array"),
    (np.ones((9, 9), complex), "real numbers"),
    (np.arange(48.0), "period"),
    ({"a": [1, 2]}, "DataFrame"),
])
def test_unusable_data(data, advice):
    with pytest.raises(InputError, match=advice):
        quick().fit(data)
