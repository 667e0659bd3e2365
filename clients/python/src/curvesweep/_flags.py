"""Turns Python arguments into the coordinator's flags."""

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Real

import numpy as np

from ._errors import InputError

# The name of an argument, and the text of each use of its flag. A switch has one empty text.
Flags = dict[str, list[str]]

SWITCHES = frozenset({"align", "average_repeats", "crop", "dry_run", "no_refine", "refine", "stack"})
READING = frozenset({
    "align", "argument_column", "average_repeats", "block", "channel_column", "dates", "decimal", "encoding", "header",
    "id_column", "ignore_column", "label_column", "layout", "missing", "period", "period_start", "sheet", "skip",
    "stack", "timezone", "value_column",
})
_REPEATABLE = frozenset({"block", "ignore_column", "missing", "value_column"})
_PATHS = frozenset({"config", "creds", "like", "out", "tls_ca", "tls_cert", "tls_key"})
# Other users can read a command line, and a broker's address may hold a password.
_SECRETS = frozenset({"nats", "token"})


def to_flags(arguments: Mapping[str, object]) -> Flags:
    """Keep only what was given, since even a default changes the search once it is passed."""
    return {
        name: _texts(name, value) for name, value in arguments.items()
        if value is not None and not (name in SWITCHES and isinstance(value, (bool, np.bool_)) and not value)
    }


def reading_flags(flags: Flags) -> Flags:
    return {name: texts for name, texts in flags.items() if name in READING}


def command_words(flags: Flags) -> list[str]:
    return [
        f"--{name.replace('_', '-')}" + ("" if name in SWITCHES else f"={text}")
        for name, texts in flags.items() if name not in _SECRETS for text in texts
    ]


def environment(flags: Flags) -> dict[str, str]:
    return {**os.environ, **{f"CURVESWEEP_{name.upper()}": flags[name][0] for name in _SECRETS & flags.keys()}}


def _texts(name: str, value: object) -> list[str]:
    if name in SWITCHES:
        if not isinstance(value, (bool, np.bool_)):
            raise InputError(f"{name}={value!r}: give True or False")
        return [""]
    if name in _PATHS:
        if not isinstance(value, (str, os.PathLike)):
            raise InputError(f"{name} must be a path, and is a {type(value).__name__}")
        return [os.path.expanduser(value)]
    items = _items(value)
    if not items:
        raise InputError(f"{name} is empty: give it a value, or None for the default")
    if name in _REPEATABLE:
        return [_text(name, item) for item in items]
    if name == "q" and any(_is_list(item) for item in items):
        return [";".join(_texts(name, vector)[0] for vector in items)]
    return [",".join(_text(name, item) for item in items)]


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def _items(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and _is_list(value) else [value]


def _text(name: str, value: object) -> str:
    if isinstance(value, timedelta):
        seconds = value.total_seconds()
        return f"{_number(seconds / 3600)}h" if seconds % 3600 == 0 else f"{_number(seconds)}s"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if name in ("d", "d1", "d2", "cattell") and (value is None or value == np.inf):
        return "none"
    if name == "max_time" and isinstance(value, Real):
        return f"{float(value):f}s"
    return _number(value) if isinstance(value, float) else str(value)


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
