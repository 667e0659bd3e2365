"""Reads a sweep's folder into memory, so that nothing depends on it afterwards."""

import json
import shlex
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ._flags import READING, Flags
from ._index import KeyLabels, RowLabels
from ._tables import read_assignments, read_clusters, read_table
from ._wording import Wording


@dataclass(frozen=True)
class Results:
    assignments: pd.DataFrame
    # What the report calls each row.
    ids: list[str]
    clusters: pd.DataFrame
    means: pd.DataFrame
    winners: pd.DataFrame
    cells: pd.DataFrame
    alternatives: pd.DataFrame
    setting: str
    picked: bool
    structure: str | None
    details: dict[str, object]
    # Those in force, wherever they came from.
    reading: Flags
    channels: list[str]
    axis_title: str
    screen: str
    model: bytes
    report: str


def has_answer(folder: Path) -> bool:
    summary = folder / "summary.json"
    return summary.exists() and json.loads(summary.read_bytes())["recommended"] is not None


def read_results(folder: Path, labels: RowLabels | KeyLabels, screen: str, wording: Wording) -> Results:
    details = json.loads((folder / "summary.json").read_bytes())
    details["warnings"] = [wording(warning) for warning in details["warnings"]]
    model = (folder / "model.json").read_bytes()
    described = json.loads(model)
    channels = [channel.get("name", "") for channel in described["channels"]]
    assignments, ids = read_assignments(folder / "assignments.csv", labels)
    clusters, means = read_clusters(folder / "clusters.csv", channels)
    places = {text: place for place, text in enumerate(ids)}
    clusters["typical"] = [assignments.index[places[text]] if text in places else None for text in clusters["typical"]]
    if "reason" in assignments:
        assignments["reason"] = assignments["reason"].map(wording, na_action="ignore")
    return Results(
        assignments=assignments,
        ids=ids,
        clusters=clusters,
        means=means,
        winners=read_table(folder / "winners.csv").set_index("setting"),
        cells=read_table(folder / "cells.csv"),
        alternatives=pd.DataFrame(details["answer"]["solutions"]).set_index("setting"),
        setting=details["recommended"],
        picked=details["answer"]["picked"],
        structure=details["answer"].get("structure"),
        details=details,
        reading=_reading_flags(details["command"]),
        channels=channels,
        axis_title=_axis_title(described.get("axis") or {}),
        screen=wording(_without_list_of_files(screen)),
        model=model,
        report=wording.without_scratch_in_json((folder / "report.html").read_text(encoding="utf-8")),
    )


def _reading_flags(command: str) -> Flags:
    flags: Flags = {}
    for word in shlex.split(command):
        flag, _, text = word.partition("=")
        name = flag.removeprefix("--").replace("-", "_")
        if flag.startswith("--") and name in READING and text != "false":
            flags.setdefault(name, []).append(text)
    return flags


def _axis_title(axis: dict[str, str]) -> str:
    if axis.get("kind") == "clock":
        return "hour of the day"
    name, unit = axis.get("name", ""), axis.get("unit", "")
    return f"{name} ({unit})" if name and unit else name or unit


def _without_list_of_files(screen: str) -> str:
    return "\n\n".join(part for part in screen.rstrip().split("\n\n") if "model.json" not in part)
