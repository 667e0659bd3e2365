"""Rewords the coordinator's messages, so that they name arguments and the user's data instead of flags and files."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

from ._flags import SWITCHES

_FLAG = re.compile(r"""
    (?<![\w-])--(?P<name>[a-z][a-z0-9]*(?:-[a-z0-9]+)*)
    (?:(?P<joint>[ =])(?P<value>"(?:[^"\\]|\\.)*"|'[^']*'|(?!--)[^\s`()]*[^\s`().,:;]))?
""", re.VERBOSE)
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
_CHOICES = frozenset("""
    auto stable none yes no rows columns long point comma dmy mdy bspline fourier log log1p sqrt center zscore
    plain detail main shape slope bend timing rhythm rfc funhddc funclust
""".split())
# Any other word after a flag that takes a column is a column's name.
_PROSE = frozenset("a and are as for if in is must needs of on or that the to with".split())
_COMMANDS = (
    (r"`?coordinator report \S+ --setting (\w[\w.]*\w)`?", r'`.choose("\1")`'),
    (r"(?<!`)\bworker --nats", "python -m curvesweep worker --nats"),
    (r"\.? See: coordinator \w+ --help", ""),
    (r"`coordinator (?!predict`)", "`python -m curvesweep coordinator "),
    (r"\bthe same command\b", "the same fit"),
    (r"\bThe same command\b", "The same fit"),
    (r"\b(no|that|this) flag(s?)\b", r"\1 argument\2"),
    (r"\b(assignments|clusters|winners|cells)\.csv\b", r"`\1_`"),
)


@dataclass(frozen=True)
class Wording:
    """scratch is the folder of the files that stand for data in memory."""

    scratch: Path

    def __call__(self, message: str) -> str:
        message = self._without_files(message)
        for pattern, replacement in _COMMANDS:
            message = re.sub(rf"(?<![\w/\\]){pattern}" if "csv" in pattern else pattern, replacement, message)
        # A command for a shell keeps its flags.
        parts = re.split(r"(python -m curvesweep [^`\n]*)", message)
        return "".join(part if odd % 2 else _FLAG.sub(_as_argument, part) for odd, part in enumerate(parts))

    def without_scratch_in_json(self, text: str) -> str:
        return text.replace(json.dumps(f"{self.scratch}{os.sep}", ensure_ascii=False)[1:-1], "")

    def _without_files(self, message: str) -> str:
        folder = re.escape(f"{self.scratch}{os.sep}")
        if re.search(folder, message):
            message = re.sub(r"\blines (\d+) and (\d+)", lambda m: f"rows {_row(m[1])} and {_row(m[2])}", message)
            message = re.sub(r"\bline (\d+)(, column \d+)?", lambda m: _place(m[1]), message)
        return re.sub(folder, "", message)


def _row(line: str) -> int:
    """Rows count from 0, below one line of header."""
    return int(line) - 2


def _place(line: str) -> str:
    return "column names" if _row(line) < 0 else f"row {_row(line)}"


def _as_argument(match: re.Match[str]) -> str:
    name, value = match["name"].replace("-", "_"), match["value"]
    following = match[0][2 + len(name):]
    if name in SWITCHES:
        return f"{name}=True{following}"
    if value is None or not (match["joint"] == "=" or _is_value(name, value)):
        return f"`{name}`{following}"
    items = value.split(",")
    if value[0] in "\"'" or _NUMBER.fullmatch(value):
        return f"{name}={value}"
    if all(_NUMBER.fullmatch(item) for item in items):
        return f"{name}=[{', '.join(items)}]"
    return f'{name}="{value}"'


def _is_value(name: str, word: str) -> bool:
    if name.endswith("_column"):
        return word not in _PROSE
    return word in _CHOICES or re.search(r"""[\d"'/\\.,]""", word) is not None
