"""Arguments become flags, and messages about flags name arguments."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import command, quick

from curvesweep import CurveSweep, InputError, SweepError, SweepWarning
from curvesweep._flags import READING, SWITCHES
from curvesweep._programs import find_program
from curvesweep._wording import Wording

# The package reads the logs, so their format is not the user's to choose.
NOT_ARGUMENTS = {"help", "version", "log_format"}


def flags_of(subcommand):
    """Give each flag of the help, and whether it takes a value."""
    found = re.findall(r"^ {2,6}(?:-\w, )?--([a-z0-9-]+)(=| {2}|$)", command(subcommand, "--help"), re.MULTILINE)
    flags = {name.replace("-", "_"): end == "=" for name, end in found}
    return {name: takes_value for name, takes_value in flags.items() if name not in NOT_ARGUMENTS}


def test_every_flag_is_an_argument():
    run, predict = flags_of("run"), flags_of("predict")
    assert set(CurveSweep().get_params()) == {*run, "argvals", "verbose"}
    assert set(predict) == {*READING, "crop", "log_level"}
    assert SWITCHES == {name for name, takes_value in {**run, **predict}.items() if not takes_value}


def test_lists_and_numbers_reach_the_program(days):
    fit = quick(
        k=range(1, 3), alpha=np.array([0.05, 0.1]), d=[1, np.inf], max_iter=np.int64(7), tol=1e-7, range=(1, 24),
        missing=[-999, "n/a, really"], min_group="5%", view=["plain"], max_time=600, transform="log",
    ).fit(days)
    expected = {"k": "1,2", "alpha": "0.05,0.1", "d": "1,none", "max-iter": "7", "tol": "1e-07", "range": "1,24",
                "missing": "-999,n/a, really", "min-group": "5%", "view": "plain", "transform": "log"}
    assert {name: fit.details_["options"][name] for name in expected} == expected


@pytest.mark.parametrize("q, cells", [((1, 2), ["1|2"]), ([(1, 2), (2, 2)], ["1|2", "2|2"])])
def test_vectors_of_dimensions(days, q, cells):
    fit = quick(k=None, dims=None, q=q).fit(days)
    assert list(fit.cells_["q"]) == cells
    assert fit.structure_ is None


def test_config_can_say_how_to_read(series, tmp_path):
    (tmp_path / "sweep.yaml").write_text("period: 24h\n")
    fit = quick(config=tmp_path / "sweep.yaml").fit(series)
    assert list(fit.predict(series)) == list(fit.labels_)
    assert len(fit.labels_) == 60


def test_dry_run(days, capsys):
    estimator = quick(dry_run=True).fit(days)
    assert re.search(r"\b5 fits", capsys.readouterr().out)
    assert not hasattr(estimator, "labels_")


@pytest.mark.parametrize("arguments, named", [
    ({"max_iter": -1}, "max_iter=-1"),
    ({"alpha": 2}, "`alpha`"),
    ({"q": (1, 2)}, "`q`"),
    ({"nbasis": 99}, "nbasis"),
    ({"local_workers": 0}, "`listen`"),
    ({"align": "no"}, "True or False"),
    ({"k": []}, "k is empty"),
    ({"like": 3}, "must be a path"),
    ({"argvals": [1, 2, 3]}, "24 points"),
])
def test_errors_name_arguments(days, arguments, named):
    with pytest.raises(InputError) as raised:
        quick(**arguments).fit(days)
    assert named in str(raised.value)
    assert not re.search("--|curvesweep-|coordinator", str(raised.value))


def test_errors_name_the_row(days):
    days[4, 2] = np.inf
    with pytest.raises(InputError, match="^X, row 4"):
        quick().fit(days)


def test_warnings_name_arguments_and_the_callers_line(days):
    days[4, 2] = -999
    with pytest.warns(SweepWarning, match="missing=-999") as caught:
        quick().fit(days)
    assert caught[0].filename == __file__
    assert not re.search("--|curvesweep-", str(caught[0].message))


@pytest.mark.parametrize("message, reworded", [
    ("set --layout rows or --layout columns.", 'set layout="rows" or layout="columns".'),
    ("Lower --k, --dims or --max-iter.", "Lower `k`, `dims` or `max_iter`."),
    ("give --align --crop", "give align=True crop=True"),
    ("with --alpha 0,0.1, or --period 24h", 'with alpha=[0, 0.1], or period="24h"'),
    ('set --id-column site or --ignore-column "a b"', 'set id_column="site" or ignore_column="a b"'),
    ("the curve a--b", "the curve a--b"),
    ("`coordinator report DIR --setting k2_alpha0.1_d1`", '`.choose("k2_alpha0.1_d1")`'),
    ("see assignments.csv, not my/assignments.csv", "see `assignments_`, not my/assignments.csv"),
])
def test_wording(message, reworded):
    assert Wording(Path("scratch"))(message) == reworded


def test_verbose(days, capsys):
    quick().fit(days)
    assert "60 curves" in capsys.readouterr().err
    quick(verbose=False).fit(days)
    assert capsys.readouterr() == ("", "")


def test_a_variable_names_another_program(days, monkeypatch, tmp_path):
    wrapper = tmp_path / "wrapper"
    wrapper.write_text(f'#!/bin/sh\necho "$@" >>"$0.log"\nexec "{find_program("coordinator")}" "$@"\n')
    wrapper.chmod(0o755)
    monkeypatch.setenv("CURVESWEEP_COORDINATOR", str(wrapper))
    quick(listen="127.0.0.1:0", token="hush-hush").fit(days)
    words = (tmp_path / "wrapper.log").read_text()
    assert "--listen=127.0.0.1:0" in words and "hush" not in words and "--seed" not in words.splitlines()[0]
    wrapper.unlink()
    with pytest.raises(SweepError, match="CURVESWEEP_COORDINATOR"):
        quick().fit(days)
