"""scikit-learn's conventions, and what a fit offers."""

import html
import pickle
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest
from conftest import SPIKED, assert_same_numbers, command, command_table, make_days, quick
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from curvesweep import CurveSweep, InputError, SweepError, SweepWarning

EVENINGS = np.arange(60) % 3 == 0


def test_no_arguments_give_the_answer_of_the_command(fit, wide, tmp_path):
    wide.to_csv(tmp_path / "days.csv")
    screen = command("run", tmp_path / "days.csv", "--out", tmp_path / "out")
    expected = command_table((tmp_path / "out" / "assignments.csv").read_text())
    assert_same_numbers(fit.assignments_, expected)
    assert list(fit.labels_ + 1) == list(expected["cluster"])
    assert list(fit.winners_["bic"]) == list(command_table((tmp_path / "out" / "winners.csv").read_text())["bic"])
    assert fit.summary().splitlines()[0] == screen.splitlines()[0]


def test_the_answer_is_easy_to_get(fit):
    assert (fit.structure_, fit.n_clusters_, fit.n_features_in_) == ("separated", 2, 24)
    assert list(fit.labels_) == list(EVENINGS.astype(int))
    assert fit.outliers_[SPIKED]
    assert list(fit.assignments_.loc["day7", ["outlier_kind", "outlier_from"]]) == ["spike", 3]
    assert list(fit.means_.idxmax(axis=1)) == [9, 18]
    assert fit.clusters_["size"].sum() + fit.outliers_.sum() == 60
    assert fit.alternatives_.index[0] == fit.setting_
    assert "curvesweep-" not in fit.summary() and " --" not in fit.summary()


def test_new_curves_are_assigned_as_by_the_command(fit, wide, tmp_path):
    wide[:] = make_days(seed=5)
    wide.to_csv(tmp_path / "new.csv")
    fit.save_model(tmp_path / "model.json")
    expected = command_table(command("predict", tmp_path / "model.json", tmp_path / "new.csv"))
    assert_same_numbers(fit.assign(wide), expected)
    assert list(fit.predict(wide) + 1) == list(expected["cluster"])
    assert list(fit.score_samples(wide)) == list(expected["log_density"])
    assert fit.predict_proba(wide).tolist() == expected[["p1", "p2"]].to_numpy().tolist()
    assert list(fit.predict(wide.iloc[0])) == list(fit.predict(wide.to_numpy()[0])) == [1]


def test_points_outside_the_model_need_crop(fit, wide):
    wide[30] = 10.0
    with pytest.raises(InputError, match="crop=True"):
        fit.predict(wide)
    assert len(fit.assign(wide, crop=True)) == 60
    with pytest.raises(TypeError, match="starts"):
        fit.assign(wide, starts=5)


def test_clone_and_set_params(days):
    estimator = quick(alpha=[0.1, 0.15]).fit(days)
    copy = clone(estimator)
    assert copy.get_params() == estimator.get_params()
    with pytest.raises(NotFittedError):
        copy.predict(days)
    assert set(copy.set_params(k=1).fit_predict(days)) == {0}


def test_a_failed_fit_leaves_no_earlier_answer(days):
    estimator = quick().fit(days)
    with pytest.raises(InputError):
        estimator.set_params(k=0).fit(days)
    assert not hasattr(estimator, "labels_")


def test_pipelines(days, wide):
    pipeline = make_pipeline(FunctionTransformer(np.log), CurveSweep(k=2))
    assert adjusted_rand_score(EVENINGS, pipeline.fit_predict(days)) == 1
    assert list(pipeline.predict(days)) == list(pipeline[-1].labels_)
    framed = make_pipeline(StandardScaler(), quick()).set_output(transform="pandas").fit(wide.rename(columns=str))
    assert list(framed[-1].assignments_.index) == list(wide.index)


def test_grid_search(days):
    search = GridSearchCV(CurveSweep(), {"k": [1, 2]}, scoring="adjusted_rand_score", cv=2, error_score="raise")
    assert search.fit(days, EVENINGS).best_params_ == {"k": 2}
    assert search.best_estimator_.winners_["ccr"].iloc[0] == 1


def test_a_pickle_works_in_a_new_process_without_its_folder(days, tmp_path):
    fit = quick(out=tmp_path / "out").fit(days)
    shutil.rmtree(fit.folder_)
    script = """
import pickle, sys
fit, days = pickle.load(sys.stdin.buffer)
print(fit.predict(days).tolist(), len(fit.plot().lines) > len(days))
"""
    ran = subprocess.run([sys.executable, "-c", script], input=pickle.dumps((fit, days)), stdout=subprocess.PIPE)
    assert ran.stdout.decode().strip() == f"{fit.labels_.tolist()} True"
    with pytest.raises(SweepError, match="gone"):
        fit.choose(fit.setting_)


def test_choose(fit, days):
    other = fit.winners_.query("k == 3").index[0]
    chosen = pickle.loads(pickle.dumps(fit)).choose(other)
    assert (chosen.setting_, chosen.n_clusters_, fit.n_clusters_) == (other, 3, 2)
    assert list(chosen.predict(days)) == list(chosen.labels_)
    assert list(chosen.assignments_.index) == list(fit.assignments_.index)
    assert chosen.choose(false_alarms=0.01).setting_ == other
    scores = fit.choose(false_alarms="10%").assignments_["outlier_score"]
    assert scores["day7"] > fit.assignments_.loc["day7", "outlier_score"]
    with pytest.raises(InputError, match="alternatives_"):
        fit.choose("k99")


def test_plot_draws_every_curve_and_mean(fit, days):
    ax = fit.plot()
    drawn = {tuple(line.get_ydata()) for line in ax.lines}
    assert drawn == {*map(tuple, days), *map(tuple, fit.means_.to_numpy())}
    assert [text.get_text().split(" (")[0] for text in ax.get_legend().texts] == ["Cluster 1", "Cluster 2", "Outliers"]
    assert fit.plot_outliers()[0].get_title().startswith("day7: spike")
    ax.figure.canvas.draw()
    plt.close("all")


def test_plot_of_channels(days):
    fit = quick().fit(np.stack([days, 2 * make_days(seed=1)], axis=1))
    figure, axes = plt.subplots(2)
    assert [ax.get_ylabel() for ax in fit.plot(axes)] == ["dim1", "dim2"]
    assert tuple(2 * make_days(seed=1)[1]) in {tuple(line.get_ydata()) for line in axes[1].lines}
    with pytest.raises(InputError, match="each channel"):
        fit.plot(axes[0])
    plt.close(figure)


def test_a_notebook_shows_the_report(fit, tmp_path):
    fit.save_report(tmp_path / "report.html")
    body = (tmp_path / "report.html").read_text(encoding="utf-8").partition("<body")[2]
    shown = fit._repr_mimebundle_(include=None, exclude=None)
    assert body and html.escape(body) in shown["text/html"]
    assert "curvesweep-data" not in body
    assert shown["text/plain"] == fit.summary()
    assert CurveSweep(k=2)._repr_mimebundle_() == {"text/plain": "CurveSweep(k=2)"}


def test_a_fit_leaves_no_files(days, temporary_files):
    quick().fit(days).choose().predict(days)
    with pytest.raises(InputError):
        quick(nbasis=99).fit(days)
    assert not list(temporary_files.iterdir())


def test_a_folder_is_reused_and_says_what_it_remembers(days, tmp_path):
    first = quick(out=tmp_path / "out", transform="log").fit(days)
    with pytest.warns(SweepWarning, match=r"remembers `transform` \(log\)"):
        second = quick(out=tmp_path / "out").fit(days)
    assert first.details_["new_fits"] > second.details_["new_fits"] == 0
    with pytest.raises(InputError, match="`out`"):
        quick(out=tmp_path / "out").fit(days[1:])
