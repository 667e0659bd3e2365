"""Interrupts, time limits and workers, with a Python process of their own where a signal is sent."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import numpy as np
import pytest
from conftest import QUICK, assert_same_numbers, program, quick

from curvesweep import SweepError
from curvesweep._programs import find_program

ENDLESS = {**QUICK, "starts": 10**8}


@contextmanager
def started(command, **options):
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True,
                          **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def fitting(days, tmp_path, arguments):
    np.save(tmp_path / "days.npy", days)
    script = f"""
import signal, numpy, curvesweep
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
try:
    fit = curvesweep.CurveSweep(**{arguments!r}).fit(numpy.load("days.npy"))
    print(fit.labels_.tolist(), fit.summary())
except curvesweep.SweepInterrupted as stop:
    print(stop.folder, stop, sep="\\n")
"""
    return started([sys.executable, "-c", script], cwd=tmp_path)


def wait_for(stream, pattern):
    for line in stream:
        if match := re.search(pattern, line):
            return match
    pytest.fail(f"the process ended without printing {pattern}")


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to Python", "from a terminal"])
def test_an_interrupt_leaves_a_folder_to_resume(days, tmp_path, send):
    with fitting(days, tmp_path, ENDLESS) as process:
        wait_for(process.stderr, r"\d%")
        send(process.pid, signal.SIGINT)
        folder, message = process.communicate()[0].splitlines()
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, 0)
    assert f"out={folder!r}" in message
    with open(f"{folder}/summary.json") as summary:
        assert '"partial"' in summary.read()
    resumed = quick(out=folder, starts=32).fit(days)
    assert resumed.details_["new_fits"] < 32
    assert_same_numbers(resumed.assignments_, quick(starts=32).fit(days).assignments_)


def test_max_time_without_an_answer_says_how_to_go_on(days, temporary_files):
    with pytest.raises(SweepError, match="stopped early.*out=") as raised:
        quick(max_time="200ms", listen="127.0.0.1:0", local_workers=0).fit(days)
    [folder] = temporary_files.iterdir()
    assert str(folder) in str(raised.value)
    assert len(quick(out=folder).fit(days).labels_) == 60


def test_a_token_that_the_program_makes_is_shown_and_not_kept(days, tmp_path, monkeypatch, capsys):
    # The program makes one only for an address that other machines can reach, so a script says its lines.
    invitation = "To add a machine, run on it:\n  worker --nats nats://head:4222 --token made-up\nEach run makes one."
    wrapper = tmp_path / "wrapper"
    wrapper.write_text(f'#!/bin/sh\n[ "$1" != run ] || echo "{invitation}"\nexec "{find_program("coordinator")}" "$@"')
    wrapper.chmod(0o755)
    monkeypatch.setenv("CURVESWEEP_COORDINATOR", str(wrapper))
    fit = quick(verbose=False).fit(days)
    assert "python -m curvesweep worker --nats nats://head:4222 --token made-up" in capsys.readouterr().err
    assert not re.search("made-up|Each run", fit.summary())


def test_a_worker_does_the_fits(days, tmp_path):
    arguments = {**QUICK, "listen": "127.0.0.1:0", "local_workers": 0, "token": "hush-hush"}
    with fitting(days, tmp_path, arguments) as head:
        address = wait_for(head.stderr, r"python -m curvesweep worker --nats (nats://127\.0\.0\.1:\d+)")[1]
        stranger = subprocess.run(program("worker", "--nats", address, "--token", "wrong"), capture_output=True)
        assert stranger.returncode == 2
        with started(program("worker", "--nats", address, "--token", "hush-hush")):
            printed = head.communicate()[0]
    assert printed.startswith(str(quick().fit(days).labels_.tolist()))
    assert "hush" not in printed
