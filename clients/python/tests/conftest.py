"""Data and fits for the tests, which use the installed package and its real programs."""

import io
import subprocess
import sys
import tempfile

import matplotlib
import numpy as np
import pandas as pd
import pytest

from curvesweep import CurveSweep
from curvesweep._programs import find_program

matplotlib.use("agg")

QUICK = {"k": 2, "alpha": 0.1, "d": 10, "dims": 2, "starts": 5, "no_refine": True}
QUICK_FLAGS = ["--k=2", "--alpha=0.1", "--d=10", "--dims=2", "--starts=5", "--no-refine"]
SPIKED = 7


def quick(**arguments):
    return CurveSweep(**{**QUICK, **arguments})


def program(name, *words):
    return [sys.executable, "-m", "curvesweep", name, *map(str, words)]


def command(*words):
    """Run the installed coordinator without the package's help."""
    return subprocess.run([find_program("coordinator"), *map(str, words)], check=True, capture_output=True,
                          text=True).stdout


def command_table(text):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def assert_same_numbers(ours, theirs):
    for name in ("cluster", "log_density", "p1", "outlier_score", "outlier"):
        np.testing.assert_array_equal(ours[name].to_numpy(float, na_value=np.nan), theirs[name].to_numpy(float), name)


def make_days(count=60, seed=0):
    """Every third day peaks in the evening and the others in the morning. One day has a spike at 03:00."""
    random, hours = np.random.default_rng(seed), np.arange(24)
    peaks = np.where(np.arange(count) % 3 == 0, 18, 9)[:, np.newaxis]
    days = 10 + 8 * np.exp(-((hours - peaks) / 3) ** 2) + random.normal(0, 0.4, (count, 1))
    days += random.normal(0, 0.2, days.shape)
    days[SPIKED, 3] += 9
    return days


@pytest.fixture(autouse=True)
def temporary_files(tmp_path, monkeypatch):
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder


@pytest.fixture
def days():
    return make_days()


@pytest.fixture
def wide(days):
    return pd.DataFrame(days, index=pd.Index([f"day{n}" for n in range(len(days))], name="day"))


@pytest.fixture
def series(days):
    return pd.Series(days.ravel(), pd.date_range("2024-03-01", periods=days.size, freq="60min"), name="load")


@pytest.fixture(scope="session")
def fit():
    """A fit with no arguments. Tests must not change it."""
    days = make_days()
    return CurveSweep().fit(pd.DataFrame(days, index=[f"day{n}" for n in range(len(days))]))


@pytest.fixture
def by_command(tmp_path):
    def run(file, *flags):
        command("run", file, "--out", tmp_path / "by-command", *QUICK_FLAGS, *flags)
        return command_table((tmp_path / "by-command" / "assignments.csv").read_text())
    return run
