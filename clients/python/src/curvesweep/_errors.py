"""What the package raises, and how it warns."""

import inspect
import warnings
from pathlib import Path


class SweepError(RuntimeError):
    """The sweep failed, or has no answer."""


class InputError(ValueError):
    """The data or an argument cannot be used. The message says what to change."""


class SweepInterrupted(KeyboardInterrupt):
    """The sweep was interrupted. A fit of the same data with ``out=folder`` goes on from there."""

    def __init__(self, message: str, folder: Path | None = None) -> None:
        super().__init__(message)
        self.folder = folder


class SweepWarning(UserWarning):
    """A caution about the data or the search."""


def warn(message: str) -> None:
    """Warn at the line from which the package was called."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SweepWarning, stacklevel=level)
